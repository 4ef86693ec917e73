"""Every mutant whose block is off by more than the tolerance must fail, and no other may.

Which is which is decided by `reference`, on the whole matrix. `pytest -s` prints the tally.
"""

import random
import re
from collections import Counter
from pathlib import Path

import grids
import numpy as np
import pytest
import reference
from scipy.linalg import expm
from shell import ok

import qaa_cli as qaa
from qaa_cli.verification import verify
from qaa_cli.verification.checkers.engines import PATHS, SPARSE, Engine

METHODS = ["gradient", "table", "paper", "paper-basic", "paper-unary", "cascade", "bernstein"]
CIRCUITS = [
    *[f"stateprep -n {5 if m == 'gradient' else 3} --signed --method {m}" for m in METHODS],
    "toeplitz -n 3 -y 2 --method kernel --epsilon 1e-3",
    "toeplitz --size 5 -y -3 --method kernel --epsilon 1e-2",
    "toeplitz -n 3 -y 1 --method poisson",
    "toeplitz -n 2 -y 1 --method green",
    "toeplitz -n 3 -y 0.3 --method green",
    "toeplitz -n 3 -y 2 --method dense",
    "toeplitz -n 3 -y 0.3 --method table",
    "toeplitz -n 2 -y 2 --method paper --epsilon 1e-2",
    "toeplitz -n 2 -y 2 --method qsvt --epsilon 1e-2",
    "combine inverse(A) A=toeplitz.qasm --epsilon 1e-2",
    "combine 'apply(\"exp(-2*i*x)\", A)' A=toeplitz.qasm --epsilon 1e-2",
    "toeplitz -n 2,2 -y 1 --method separable --epsilon 1e-2",
    "toeplitz -n 2,1 -y 2 --method stencil --epsilon 1e-3",
    "polyeval -n 4 --function tanh --domain -1 2 --method fourier --epsilon 1e-3",
    "polyeval -n 4 --function tanh --domain -1 2 --method table --dialect braket",
    "polyeval -n 3 --function tanh --domain -1 2 --method paper --epsilon 8e-2",
    "polyeval -n 3 --function tanh --domain -1 2 --method bernstein --epsilon 5e-3",
    "polyeval -n 3 --function tanh --domain -1 2 --state --amplify --method fourier",
    "polyeval -n 3 --function exp(3i*sin(x)) --domain -1 2 --amplify --method fourier",
    "polyeval -n 6 --function tanh --domain -1 2 --state --method mps --epsilon 1e-4",
    "polyeval -n 3 --function tanh --domain -1 2 --method table --dialect clifford-t "
    "--epsilon 1e-2",
]


def target(problem):
    """The target, the rows that count, and the unit of error, worked out from the header."""
    if problem["kind"] in ("inverse-of", "function-of"):
        operand, rows, _ = target(problem["of"])
        inverted = problem["kind"] == "inverse-of"
        return np.linalg.pinv(operand) if inverted else expm(-2j * operand), rows, 1
    if problem["kind"] == "function":
        k, ((lower, upper),) = np.arange(8), problem["domain"]
        return np.diag(np.exp(3j * np.sin(lower + (upper - lower) * k / 8))), k, 1
    k = np.arange(2 ** problem.get("n", 3))
    if problem["kind"] == "stateprep":
        return (
            np.diag(
                (2 * k - 2 * len(k) * (k >= len(k) / 2)) / len(k)
                if problem["signed"]
                else k / len(k)
            ),
            k,
            1,
        )
    if problem["kind"] == "polyeval":
        lower, upper = problem["domain"]
        values = np.tanh(lower + (upper - lower) * k / len(k))
        return values if problem["state"] else np.diag(values), k, 1
    if problem["kind"] == "matrix-function":
        sizes = [2 ** axis["n"] - 1 for axis in problem["axes"]]
        rows, inverse = grids.rows(sizes), np.linalg.inv(grids.matrix(sizes, problem["diagonal"]))
        whole = np.zeros((rows[-1] + 1,) * 2)
        whole[np.ix_(rows, rows)] = inverse
        return whole, rows, np.linalg.norm(inverse, 2)
    size = problem.get("size", len(k) - 1)
    inverse = np.linalg.inv(reference.tridiagonal(size, problem["diagonal"]))
    return np.pad(inverse, (1, len(k) - 1 - size)), k[1 : size + 1], np.linalg.norm(inverse, 2)


def true_error(text):
    expected, rows, unit = target(reference.header_of(text)["problem"])
    difference = reference.block(text) - expected
    return (
        np.abs(difference).max()
        if difference.ndim == 1
        else np.linalg.norm(difference[:, rows], 2) / unit
    )


def mutants(text, rng, each):
    lines, header = text.splitlines(), reference.header_of(text)
    gates = [
        i for i, line in enumerate(lines) if re.match(r"(?!gate|qubit)\w+(\(.*\))? \w+\[", line)
    ]
    turns = [i for i in gates if "(" in lines[i]]
    pairs = [i for i in gates if "," in lines[i]]
    sizes = re.findall(r"qubit\[(\d+)\] (\w+);", text)
    qubits = [f"{name}[{i}]" for size, name in sizes for i in range(int(size))]

    def changed(among, change):
        at = rng.choice(among)
        return "\n".join([*lines[:at], change(lines[at]), *lines[at + 1 :], ""])

    def angle(change):
        return lambda line: re.sub(r"\((.*)\)", lambda m: f"({change(float(m[1])):.17e})", line)

    for _ in range(each):
        nudge = 10 ** rng.uniform(-9, -1)
        ancilla = qubits[int(rng.choice(list(header["postselect"]) or header["data"][1:]))]
        yield "drop a gate", changed(gates, lambda line: "")
        yield (
            "swap operands",
            changed(pairs, lambda line: re.sub(r"(\S+), (\S+);", r"\2, \1;", line)),
        )
        yield (
            "dirty an ancilla",
            changed(gates, lambda line, a=ancilla: f"{line}\ncx {qubits[0]}, {a};"),
        )
        yield "alter the scale", reference.with_header(text, scale=header["scale"] * (1 + nudge))
        if turns:
            yield "flip a sign", changed(turns, angle(lambda value: -value))
            yield "nudge an angle", changed(turns, angle(lambda value, by=nudge: value + by))
        elif eighths := [i for i in gates if lines[i].startswith("t ")]:
            yield "flip a sign", changed(eighths, lambda line: "tdg" + line[1:])
        problem = header["problem"]
        operand = problem.get("of", {})
        moved = {"of": operand | {"diagonal": operand.get("diagonal", 0) * (1 + nudge)}}
        altered = {
            "inverse-of": moved,
            "function-of": moved,
            "stateprep": {"signed": False},
            "toeplitz": {"diagonal": problem.get("diagonal", 0) * (1 + nudge)},
            "matrix-function": {"diagonal": problem.get("diagonal", 0) * (1 + nudge)},
            "polyeval": {"domain": [-1, 2 + nudge]},
            "function": {"domain": [[-1, 2 + nudge]]},
        }
        yield (
            "alter the problem",
            reference.with_header(text, problem=problem | altered[problem["kind"]]),
        )
    yield "flip a sign", text + f"rz({2 * np.pi!r}) {qubits[0]};\n"


@pytest.mark.parametrize(
    "engine, each", [("statevector", 4), ("matrix_product_state", 2), ("sparse", 2)]
)
@pytest.mark.parametrize("command", CIRCUITS)
@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the header's spare_epsilon")  # A mutant may use it up.
def test_mutants(command, engine, each, monkeypatch):
    monkeypatch.setattr(verify, "engines", lambda subject: [Engine(engine)])
    if command.startswith("combine"):
        ok("toeplitz -n 2 -y 2 --method dense -o toeplitz.qasm")
    ok(command, "-o", "c.qasm")
    tally = Counter()
    for kind, text in mutants(Path("c.qasm").read_text(), random.Random(command + engine), each):
        verdict = qaa.simulate(text)
        error = true_error(text)
        if error > verdict.tolerance:
            assert not verdict.passed, f"{kind}: off by {error}, and passed\n{text}"
            tally["harmful, failed"] += 1
        else:
            assert verdict.passed, f"{kind}: off by only {error}, and failed\n{text}"
            tally["harmless, passed"] += 1
    print(f"\n{engine}: {dict(tally)}")
    assert tally["harmful, failed"] >= 3 * each


@pytest.mark.parametrize(
    "command", ["stateprep -n 3", "toeplitz -n 3 -y 2", "polyeval -n 3 --function tanh --state"]
)
@pytest.mark.parametrize(
    "statement",
    [
        "reset data[1];",
        "bit[1] seen; seen[0] = measure data[1];",
        "bit[1] seen; seen[0] = measure data[1]; reset data[1];",
        "bit[1] seen; h data[1]; seen[0] = measure data[1]; h data[1];",
        "bit[1] seen; seen[0] = measure data[1]; if (seen == 1) z data[1];",
        "bit[1] seen; if (seen == 0) x data[1];",
    ],
)
def test_an_inserted_statement_that_is_not_unitary_never_passes(command, statement):
    lines = ok(command).out.splitlines()
    uses = [i for i, line in enumerate(lines) if re.match(r"\S+ .*data\[1\].*;", line)]
    # Before a state's first gate the qubit is in 0, and a reset is harmless.
    for at in uses[-1:] if "--state" in command else (uses[0], uses[-1]):
        (verdict,) = qaa.simulate_many(["\n".join([*lines[:at], statement, *lines[at:], ""])])
        assert isinstance(verdict, qaa.QaaError) or not verdict.passed


@pytest.mark.parametrize(
    "command", [c for c in CIRCUITS if "toeplitz" not in c and "paper" not in c]
)
@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the header's spare_epsilon")
def test_mutants_along_paths(command, monkeypatch):
    # A mutant that only leaks to other rows goes on to another engine.
    monkeypatch.setattr(verify, "engines", lambda subject: [PATHS, SPARSE])
    ok(command, "-o", "c.qasm")
    for kind, text in mutants(Path("c.qasm").read_text(), random.Random(command), 2):
        verdict, error = qaa.simulate(text), true_error(text)
        assert verdict.passed == (error <= verdict.tolerance), f"{kind}: off by {error}\n{text}"


def on_one_input(bits, index, gate, target=0):
    """`gate` on one data qubit, when all the others are as in `index`."""
    others = [f"data[{i}]" for i in range(bits) if i != target]
    flips = "".join(f"x data[{i}];" for i in range(bits) if not index >> i & 1)
    return f"{flips} ctrl({bits - 1}) @ {gate} {', '.join(others)}, data[{target}]; {flips}"


@pytest.mark.parametrize("engine", ["statevector", "sparse"])
@pytest.mark.parametrize(
    "command, fault",
    [
        ("toeplitz -n 10 -y 2 --boundary periodic --method table", "p(0.0025)"),
        ("toeplitz -n 10 -y 2 --boundary periodic --method table", "ry(0.005)"),
        ("polyeval -n 10 --function cos(x) --method table", "p(0.0025)"),
        ("polyeval -n 10 --function cos(x) --method table", "ry(0.005)"),
    ],
)
def test_a_small_error_on_one_input_of_a_large_operator(command, fault, engine, monkeypatch):
    monkeypatch.setattr(verify, "engines", lambda subject: [Engine(engine)])
    text = ok(command, "--epsilon", "1e-3").out
    assert qaa.simulate(text).passed
    mutant = re.sub(r"(qubit.*;\n)\n", rf"\1{on_one_input(10, 677, fault)}\n", text, count=1)
    alone, together = qaa.simulate(mutant, input=677), qaa.simulate(mutant)
    assert alone.tolerance < alone.max_error < 3 * alone.tolerance
    assert (together.passed, together.inputs_checked) == (False, 1024)


def test_a_diagonal_that_leaks_one_input_thinly_over_all_rows():
    text = ok("polyeval -n 10 --function 1 --epsilon 1e-3").out
    # Near the identity, A·B·A†·B† is a small rotation from row 1023 to the uniform state.
    mark = on_one_input(10, 1023, "p({0})")
    spread = f"h data; {mark} h data;"
    angle = 0.3
    leak = "".join(part.format(sign * angle) for sign in (1, -1) for part in (mark, spread))
    alone = qaa.simulate(text + leak, input=1023)
    assert alone.tolerance < alone.max_error < 4 * alone.tolerance
    assert not qaa.simulate(text + leak).passed
