"""The speed tables: the installed command against its targets."""

import json
import sys
import sysconfig
import tempfile
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

import qaa_cli as qaa
from benchmarks import stopwatch
from benchmarks.page import Table, setup
from benchmarks.stopwatch import Run

COLUMNS = ("Command", "Seconds", "× import", "Peak MB", "× import", "Target", "Met")
LINEAR = 15  # the most that ten times the work may cost and still count as about ten times
LONG_FILE = 20_000  # gates

START = (
    ("--help", 0.5),
    ("toeplitz -n 64 -y 2", 2),
    ("polyeval -n 16 --function tanh --domain -4 4", 4),
    ("stateprep -n 1024", 5),
)
PAPER = {
    "a.qasm": "stateprep -n 8 --method paper",
    "b.qasm": "toeplitz -n 3 -y 2 --method paper",
    "c.qasm": "polyeval -n 6 --function sigmoid --domain -4 4 --epsilon 1e-3 --method paper",
}
WIDE = (
    "stateprep -n 64",
    "toeplitz -n 32 -y 2",
    "polyeval -n 32 --function sigmoid --domain -8 8",
    "toeplitz -n 7 -y 2 --reciprocal --method paper",
)


@dataclass(frozen=True)
class Bench:
    folder: Path
    baseline: Run

    def run(self, arguments: str) -> Run:
        script = Path(sysconfig.get_path("scripts")) / "qaa"
        return stopwatch.best([str(script), *arguments.split()], self.folder)

    def row(self, label: str, run: Run, target: str, met: bool | None) -> list[str]:
        return [
            label,
            f"{run.seconds:.2f}",
            f"{run.seconds / self.baseline.seconds:.2f}",
            f"{run.megabytes:,.0f}",
            f"{run.megabytes / self.baseline.megabytes:.1f}",
            target,
            "" if met is None else _verdict(met),
        ]

    def within(self, label: str, run: Run, seconds: int, gigabytes: int) -> list[str]:
        met = run.seconds < seconds and run.megabytes < 1000 * gigabytes
        return self.row(label, run, f"{seconds} s, {gigabytes} GB", met)


def tables() -> Iterator[Table]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        bench = Bench(folder, stopwatch.best([sys.executable, "-c", "import qiskit"], folder))
        yield Table("Start-up", COLUMNS, list(_start(bench)))
        yield _growth()
        yield Table("Long vectors", COLUMNS, list(_vectors(bench)))
        yield Table("Fitting states", COLUMNS, list(_states(bench)))
        yield Table("Long files", COLUMNS, list(_files(bench)))
        yield Table("The paper's circuits", COLUMNS, list(_paper(bench)))
        columns = ["Circuit", *COLUMNS[1:], "Engine", "Inputs", "Resolution"]
        yield Table("Wide simulations", columns, list(_simulations(bench)))
    yield setup("Setup for speed", ("qaa-cli", "qiskit", "qiskit-aer", "numpy", "scipy"))


def _start(bench: Bench) -> Iterator[list[str]]:
    yield bench.row('`python -c "import qiskit"`', bench.baseline, "", None)
    for command, multiple in START:
        run = bench.run(command)
        met = run.seconds < multiple * bench.baseline.seconds
        yield bench.row(f"`qaa {command}`", run, f"{multiple} × import", met)


def _growth() -> Table:
    rows = []
    for method, generate in (("gradient", qaa.stateprep), ("kernel", partial(qaa.toeplitz, y=2))):
        small, large = (_footprint(partial(generate, n, method=method)) for n in (100, 1000))
        for what, before, after in zip(("ms", "MB"), small, large, strict=True):
            growth = after / before
            figures = [f"{before:,.2f}", f"{after:,.2f}", f"{growth:.1f} ×", f"{LINEAR} ×"]
            rows.append([f"`{method}`, {what}", *figures, _verdict(growth <= LINEAR)])
    return Table("Growth", ["Method", "n = 100", "n = 1,000", "Growth", "Target", "Met"], rows)


def _footprint(generate: Callable[[], qaa.Block]) -> tuple[float, float]:
    """Milliseconds and megabytes to build a block and write it."""

    def work() -> None:
        qaa.to_qasm(generate())

    seconds = min(timeit.repeat(work, "gc.enable()", number=1, repeat=5))
    # Tracing slows every allocation, so it has a pass of its own.
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return seconds * 1e3, peak / 1e6


def _vectors(bench: Bench) -> Iterator[list[str]]:
    for count in (4096, 40960):
        np.savetxt(bench.folder / f"{count}.csv", np.random.default_rng(0).normal(size=count))
    for method in ("auto", "gradient"):
        short, long = (f"stateprep --values {n}.csv --method {method}" for n in (4096, 40960))
        first, second = bench.run(short), bench.run(long)
        yield bench.within(f"`qaa {short}`", first, 10, 1)
        growth = max(second.seconds / first.seconds, second.megabytes / first.megabytes)
        yield bench.row(f"`qaa {long}`", second, f"{LINEAR} × the row above", growth <= LINEAR)


def _states(bench: Bench) -> Iterator[list[str]]:
    narrow, wide = (f"polyeval -n {n} --function gaussian --domain -4 4 --state" for n in (16, 48))
    first, second = bench.run(narrow), bench.run(wide)
    yield bench.row(
        f"`qaa {narrow}`", first, "10 × import", first.seconds < 10 * bench.baseline.seconds
    )
    yield bench.row(
        f"`qaa {wide}`", second, "3 × the row above", second.seconds < 3 * first.seconds
    )
    np.save(bench.folder / "smooth.npy", np.exp(-(np.linspace(-4, 4, 2**20) ** 2) / 2))
    for command in (
        "stateprep --values smooth.npy --epsilon 1e-6",
        "stateprep --values smooth.npy",
    ):
        yield bench.within(f"`qaa {command}`", bench.run(command), 60, 2)


def _files(bench: Bench) -> Iterator[list[str]]:
    block = qaa.stateprep(values=np.random.default_rng(0).normal(size=LONG_FILE // 2))
    for dialect in ("qasm3", "portable", "braket", "qasm2"):
        (bench.folder / "long.qasm").write_text(qaa.to_qasm(block, dialect=dialect), "utf-8")
        run = bench.run("resources long.qasm --json")
        gates = json.loads(run.output)["gates"]
        if gates < LONG_FILE:
            raise SystemExit(f"the long file has only {gates:,} gates")
        label = f"`qaa resources`, {gates:,} gates in `{dialect}`"
        yield bench.row(label, run, "5 s", run.seconds < 5)


def _paper(bench: Bench) -> Iterator[list[str]]:
    files = " ".join(PAPER)
    commands = [f"{command} -o {file}" for file, command in PAPER.items()]
    for command in (*commands, f"simulate {files}", f"resources {files}", "resources --claims"):
        yield bench.within(f"`qaa {command}`", bench.run(command), 30, 2)


def _simulations(bench: Bench) -> Iterator[list[str]]:
    for command in WIDE:
        bench.run(f"{command} -o wide.qasm")
        run = bench.run("simulate wide.qasm --json")
        verdict = json.loads(run.output)
        yield [
            *bench.within(f"`{command}`", run, 60, 4),
            verdict["engine"],
            f"{verdict['inputs_checked']:,}",
            f"{verdict['resolution']:.1e}",
        ]


def _verdict(met: bool) -> str:
    return "yes" if met else "**no**"
