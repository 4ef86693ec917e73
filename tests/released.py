"""What programs can see of qaa: commands, JSON keys, Python names, and default circuits' costs.

`python tests/released.py > tests/release/VERSION.json`, run on a release, records that release.
"""

import dataclasses
import inspect
import json
import math
import os
import tempfile
import typing
from pathlib import Path

from shell import ROOT, ok, qaa

import qaa_cli
from qaa_cli import commands

_REACH = {"sigmoid": 8, "tanh": 4, "gaussian": 4, "relu": 1}
_ROD = "toeplitz --diagonal 2.25 --off-diagonal -1 --rhs DATA/rod.csv --column load"
MANUAL = [
    "polyeval -n 12 --function tanh --domain -4 4",
    "polyeval -n 12 --function tanh --domain -4 4 --epsilon 1e-4",
    "polyeval -n 10 --pieces DATA/pieces.csv --epsilon 1e-4",
    "polyeval -n 6 --samples DATA/samples.csv --interpolation cubic --epsilon 1e-3 --state",
    "polyeval -n 5 --function sin(pi*x) --state",
    "polyeval -n 4 --function cos(x) --domain 0 3 --state",
    "polyeval -n 8 --function sin(x)/(1+x) --domain 0 10",
    "polyeval -n 8 --function tanh --domain -2 2 --epsilon 1e-4",
    "polyeval -n 8 --function relu --domain -2 2 --epsilon 1e-4",
    "polyeval -n 8 --function exp(-x^2)*cos(5*x) --domain -3 3 --state",
    "polyeval -n 6 --function sigmoid --domain -4 4 --epsilon 1e-2 --method paper",
    "stateprep --oracle DATA/square.qasm --amplify",
    "stateprep --values DATA/vector.csv",
    "stateprep -n 6 --values DATA/vector.csv --method paper",
    "stateprep -n 1",
    "stateprep -n 3",
    "stateprep -n 6 --signed",
    "stateprep -n 8 --method paper",
    _ROD,
    f"{_ROD} --amplify",
    "toeplitz --diagonal 2.1 --off-diagonal -1 --rhs DATA/vector.csv",
    "toeplitz --size 20 -y 1.5 --rhs-function sin(pi*x) --amplify",
    "toeplitz -n 2 -y 2 --rhs-function x^2",
    "toeplitz -n 3 -y 2 --method paper --reciprocal",
    "toeplitz -n 3 -y 2 --method paper",
    "toeplitz -n 4 -y 1.5 --epsilon 1e-8",
    "toeplitz -n 5 -y 2 --max-qubits 10",
    *(f"toeplitz -n {n} -y 2" for n in (2, 3, 4, 5, 6, 10)),
    "polyeval -n 4 --function sin(pi*x) --state",
    "polyeval -n 8 --function lognormal(x,0.68986,0.13242) --domain 1 4 --density",
    "polyeval -n 8 --function max(x-1.896,0) --domain 1 4",
    "polyeval -n 2 --function 50*x-100 --domain 0 4",
    "polyeval -n 4 --function 1/15 --state",
    "polyeval -n 10 --function normal(x,0,1) --domain -4 4 --density --epsilon 1e-3",
    "polyeval -n 6 --function i0(8*sqrt(1-x^2))/i0(8) --domain -1,1 --grid closed --state",
    "polyeval -n 6 --function ndtri --grid midpoint",
    "polyeval -n 6 --function where(x==0,0,1/x) --domain -1 1",
    "polyeval -n 10 --function exp(-x^2+40*i*x) --domain -3 3",
    "polyeval -n 5,4 --function sin(x)*exp(-x*y) --domain 0 pi --domain 0 1 --state --epsilon 1e-3",
    "polyeval -n 6 --function lognormal(x,0,0.4) --domain 0 4 --density --epsilon 1e-4",
    "polyeval -n 3,3 --function cos(x-y) --domain 0 1 --domain -1 1",
    "stateprep -n 4",
    "stateprep --values days.json --density",
    "stateprep --values ghz.json",
    "stateprep --values far.json",
    "toeplitz -n 4 -y 1 --rhs-function 1/256",
    "toeplitz -n 4 -y 2 --method kernel",
    "toeplitz -n 2,2 -y 1 --boundary neumann --pseudo-inverse --rhs-function cos(pi*x)*y",
    "toeplitz -n 4,4 --diagonal 1024 --off-diagonal -256 --epsilon 1e-4"
    " --rhs-function 100*exp(-20*((x-0.3)^2+(y-0.7)^2))",
    "toeplitz -n 4 -y 1 --boundary neumann --apply exp(-2*x) --rhs-function x<0.25",
    "toeplitz -n 4 -y 1 --boundary neumann --apply exp(-0.5*x)",
    "toeplitz --diagonal 3 --off-diagonal -1 --rhs b.json",
    "toeplitz --diagonal 3 --off-diagonal -1 --rhs b.json --amplify",
]
# The small files that the lines above and below read.
DATA_FILES = {
    "days.json": [5, 20, 60, 15],
    "ghz.json": {"0": 1, "4095": 1},
    "far.json": {"3": 0.6, str(2**50): 0.8},
    "b.json": [1, 0, 2, -1, 0.5],
}
_SYSTEMS = [
    "--size 2 -y 2 --first-row 0",
    "--size 3 -y 2",
    "--size 7 -y 2",
    "--size 8 -y 2 --first-row 0",
    *(f"--size 1024 -y {y}{first}" for y in (1, 2) for first in ("", " --first-row 0")),
    *(f"--size 1000000 -y {y}" for y in (1, 0.3)),
    "-n 64 -y 1",
    "-n 12 -y 1 --boundary dirichlet-cell",
    "-n 12 -y 1 --boundary neumann --pseudo-inverse",
    *(f"-n 16 -y {y}" for y in (1.000000001, 1.0001, 0.3)),
    *(f"--size {sides} -y 1" for sides in ("15,15", "63,63", "255,255", "4095,4095", "63,63,63")),
    "--size 255,255 -y 1 --epsilon 1e-3",
    "--size 100,100 -y 1",
    "-n 8,8 -y 1 --first-row 0",
    "-n 8,8 -y 1 --boundary dirichlet-cell",
    "-n 8,8 -y 1 --boundary neumann --pseudo-inverse",
    "-n 8,8 -y 0.9998",
    "-n 12,12 -y 2",
    "-n 12,12 -y 1 --apply x",
    "-n 12,12 -y 1 --apply exp(-0.5*x)",
    "-n 8,8,8 -y 1 --apply exp(-500*x)",
]
_STATES = [
    ("12", "gaussian", "1e-3"),
    *(("16", name, epsilon) for name in ("gaussian", "tanh") for epsilon in ("1e-3", "1e-6")),
    ("16", "exp(-(90*(x-1.1))^2)", "1e-4"),
    ("16", "sqrt((x+4)/8)", "1e-4"),
    ("16", "exp(-x^2/2+5j*x)", "1e-4"),
    ("8,8", "exp(-x^2+x*y-y^2)", "1e-3"),
    ("40", "gaussian", "1e-4"),
]
BENCHMARK = [
    *(f"stateprep -n {n}" for n in (8, 16, 64, 1024)),
    *(
        f"toeplitz -n {n} -y {y} --epsilon {epsilon}"
        for y, epsilon in (("2", "1e-3"), ("2", "1e-6"), ("1", "1e-6"))
        for n in (2, 3, 5, 8, 12)
    ),
    *(f"toeplitz -y 2 {size}" for size in ("-n 32", "-n 64", "--size 1000000", "-n 20")),
    *(
        f"polyeval -n {n} --function {name} --domain -{reach} {reach} --epsilon {epsilon}"
        for n, epsilon in ((16, "1e-3"), (16, "1e-6"), (8, "1e-3"))
        for name, reach in _REACH.items()
    ),
    "polyeval -n 32 --function sigmoid --domain -8 8",
    *(
        f"polyeval -n 18 --epsilon 1e-4 --function {function} --domain {domain}"
        for function, domain in (
            ("abs(x-0.2)", "0 1"),
            ("relu", "-1 2"),
            ("sign(x-0.3)", "0 1"),
            ("1000+sin(x)", "0 1"),
            ("0.7", "0 1"),
            ("sin(50*x)", "0 1"),
            ("abs(sin(10*x))", "0 3"),
            ("sqrt(x)", "0 1"),
        )
    ),
    *(f"toeplitz {system}" for system in _SYSTEMS),
    *(
        f"polyeval -n {n} --function {function} --domain -4 4 --epsilon {epsilon} --state"
        for n, function, epsilon in _STATES
    ),
]
REPORTS = [
    "stateprep -n 2 --verify --json -o s.qasm",
    "toeplitz -n 3 -y 1 --compare --json",
    "stateprep -n 2 --input 3 --measure --json -o m.qasm",
    "simulate s.qasm --json",
    "simulate s.qasm m.qasm --json",
    "simulate m.qasm --shots 2000 --json",
    "simulate m.qasm --device manila --shots 20 --json",
    "simulate m.qasm --expected -",
    "simulate m.qasm --counts counts.json --bit-order little --json",
    "resources s.qasm --clifford-t --device manila --max-cx 100 --json",
    "resources s.qasm m.qasm --json",
    "resources --claims --json",
    "polyeval -n 2 --function x --state --verify --json -o state.qasm",
    "polyeval -n 2 --function x^2 --minimize t --uncompute measure --json -o b.qasm",
    "polyeval -n 2,2 --function x+y --density --dialect clifford-t --epsilon 0.01 --json -o d.qasm",
    "stateprep --values days.json --amplify --device manila --json -o days.qasm",
    "stateprep --oracle DATA/square.qasm --json -o oracle.qasm",
    "toeplitz -n 2,2 -y 1 --rhs-function x*y --verify --json -o grid.qasm",
    "simulate grid.qasm --json",
    "combine B@s B=b.qasm s=state.qasm --verify --json -o product.qasm",
    "estimate state.qasm --precision 0.05 --json",
    "estimate state.qasm --observable s.qasm --precision 0.05 --json",
    "estimate state.qasm --overlap state.qasm --precision 0.1 --write jobs --json",
    "sweep -n 2,3 --method cascade,table --clifford-t --json -- stateprep",
    "sweep -n 2 --json -- toeplitz -y 1",
]
# The keys under these are data, such as bit strings.
_TABLES = {"counts", "postselected_counts", "postselected", "probabilities"}


def _with_its_data(line):
    for name, numbers in DATA_FILES.items():
        Path(name).write_text(json.dumps(numbers))
    return line.replace("DATA", str(ROOT / "circuits/data"))


def budget(line):
    """The qubits and the CX over η of the circuit that a command writes."""
    ok(_with_its_data(line), "-q", "-o", "budget.qasm")
    counted = ok("resources budget.qasm --json").json
    price = counted["cx"] / math.sqrt(counted["success_probability"])
    return {"qubits": counted["qubits"], "cx_over_eta": price}


def flags():
    """For each command, its flags and arguments, with the choices that each accepts."""
    return {
        name: {
            flag: list(getattr(parameter.type, "choices", ()))
            for parameter in command.params
            for flag in parameter.opts
        }
        for name, command in commands.qaa.commands.items()
    }


def _keys(value, path=""):
    if isinstance(value, list):
        return {key for item in value for key in _keys(item, f"{path}[]")}
    if not isinstance(value, dict) or path.rpartition(".")[2] in _TABLES:
        return set()
    return {
        k for key, item in value.items() for k in {f"{path}.{key}", *_keys(item, f"{path}.{key}")}
    }


def json_keys():
    found = {}
    for line in REPORTS:
        report = qaa(_with_its_data(line)).json
        found[line] = sorted(_keys(report))
        if "counts" in report and "device" not in report:
            Path("counts.json").write_text(json.dumps(report["counts"]))
    return found


def _arguments(function):
    positional, keywords, required = [], [], []
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            hint = typing.get_type_hints(inspect.unwrap(function)).get(name)
            classes = [c for t in typing.get_args(hint) for c in getattr(t, "__mro__", ())]
            keywords += [k for c in classes for k in getattr(c, "__annotations__", ())]
        elif parameter.kind is not parameter.VAR_POSITIONAL:
            (keywords if parameter.kind is parameter.KEYWORD_ONLY else positional).append(name)
            required += [name] * (parameter.default is parameter.empty)
    return {"positional": positional, "keywords": keywords, "required": required}


def python_names():
    """The arguments of each public function and method; None for any other public name."""
    found = {}
    for name in qaa_cli.__all__:
        thing = getattr(qaa_cli, name)
        found[name] = _arguments(thing) if inspect.isfunction(thing) else None
        if dataclasses.is_dataclass(thing):
            found |= {f"{name}.{field.name}": None for field in dataclasses.fields(thing)}
            for member, value in inspect.getmembers(thing):
                is_operator = member.endswith("__") and member in vars(thing)
                if inspect.isfunction(value) and not member.startswith("_"):
                    found[f"{name}.{member}"] = _arguments(value)
                elif not member.startswith("_") or (is_operator and inspect.isfunction(value)):
                    found[f"{name}.{member}"] = None
    return found


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        record = {
            "flags": flags(),
            "json_keys": json_keys(),
            "python": python_names(),
            "budgets": {line: budget(line) for line in MANUAL + BENCHMARK},
        }
    # One entry a line keeps the file readable.
    parts = (
        f' "{part}": {{\n'
        + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        + "\n }"
        for part, entries in record.items()
    )
    print("{\n" + ",\n".join(parts) + "\n}")
