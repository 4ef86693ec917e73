"""The speed tables: the installed command against its targets."""

import json
import sys
import sysconfig
import tempfile
import timeit
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

import qaa_cli as qaa
from benchmarks import stopwatch
from benchmarks.page import Table, setup
from benchmarks.stopwatch import Run

COLUMNS = ("Command", "Seconds", "× import", "Peak MB", "× import", "Target", "Met")
SIMULATION_COLUMNS = ("Circuit", *COLUMNS[1:], "Engine", "Inputs", "Resolution")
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
QUICKLY_SIMULATED = "toeplitz -n 32 -y 2"
SIMULATION_IMPORTS = 6  # the target for that circuit and for the paper's three
FEWEST_T = tuple(
    f"{job} --minimize t --dialect clifford-t"
    for job in (
        "polyeval -n 16 --function gaussian --domain -4 4",
        "polyeval -n 16 --function tanh --domain -4 4",
        "polyeval -n 16 --function sigmoid --domain -8 8 --uncompute measure",
        "toeplitz -n 12 -y 2",
    )
)
SOLVERS = (
    "toeplitz --size 7 -y 2",
    "toeplitz --size 1024 -y 2",
    "toeplitz -n 12 -y 1",
    "toeplitz -n 16 -y 0.3",
    "toeplitz --size 1024 -y 1",
    "toeplitz --size 1000000 -y 1",
    "toeplitz --size 255,255 -y 1",
    "toeplitz --size 4095,4095 -y 1",
    "toeplitz --size 63,63,63 -y 1",
)


@dataclass(frozen=True)
class Bench:
    folder: Path
    baseline: Run

    def run(self, arguments: str, *, once: bool = False) -> Run:
        script = Path(sysconfig.get_path("scripts")) / "qaa"
        measure = stopwatch.once if once else stopwatch.best
        return measure([str(script), *arguments.split()], self.folder)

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

    def within_imports(self, label: str, run: Run, imports: float) -> list[str]:
        met = run.seconds < imports * self.baseline.seconds
        return self.row(label, run, f"{imports} × import", met)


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
        yield Table("Wide simulations", SIMULATION_COLUMNS, list(_simulations(bench)))
        yield from _generate_and_verify(bench, "for T gates", FEWEST_T, imports=4, seconds=60)
        yield from _generate_and_verify(bench, "solvers", SOLVERS, imports=20, seconds=120)
    yield setup("Setup for speed", ("qaa-cli", "qiskit", "qiskit-aer", "numpy", "scipy"))


def _start(bench: Bench) -> Iterator[list[str]]:
    yield bench.row('`python -c "import qiskit"`', bench.baseline, "", None)
    for command, multiple in START:
        yield bench.within_imports(f"`qaa {command}`", bench.run(command), multiple)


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
    yield bench.within_imports(f"`qaa {narrow}`", first, 10)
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
    values = np.random.default_rng(0).normal(size=LONG_FILE // 2)
    block = qaa.stateprep(values=values, method="table")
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
    for file, command in PAPER.items():
        yield bench.within(f"`qaa {command} -o {file}`", bench.run(f"{command} -o {file}"), 30, 2)
    run = bench.run(f"simulate {files}")
    yield bench.within_imports(f"`qaa simulate {files}`", run, SIMULATION_IMPORTS)
    for command in (f"resources {files}", "resources --claims"):
        yield bench.within(f"`qaa {command}`", bench.run(command), 30, 2)


def _simulations(bench: Bench) -> Iterator[list[str]]:
    for command in WIDE:
        bench.run(f"{command} -o wide.qasm", once=True)
        run, label = bench.run("simulate wide.qasm --json"), f"`{command}`"
        if command == QUICKLY_SIMULATED:
            yield [*bench.within_imports(label, run, SIMULATION_IMPORTS), *_coverage(run)]
        else:
            yield [*bench.within(label, run, 60, 4), *_coverage(run)]


def _generate_and_verify(
    bench: Bench, name: str, commands: Sequence[str], *, imports: int, seconds: int
) -> Iterator[Table]:
    """One table for generating each circuit within `imports`, and one for verifying it."""
    generated, verified = [], []
    for command in commands:
        run = bench.run(f"{command} -o job.qasm", once=True)
        generated.append(bench.within_imports(f"`qaa {command}`", run, imports))
        run = bench.run("simulate job.qasm --json", once=True)
        verified.append([*bench.within(f"`{command}`", run, seconds, 4), *_coverage(run)])
    yield Table(f"Generating {name}", COLUMNS, generated)
    yield Table(f"Verifying {name}", SIMULATION_COLUMNS, verified)


def _coverage(simulation: Run) -> list[str]:
    verdict = json.loads(simulation.output)
    return [verdict["engine"], f"{verdict['inputs_checked']:,}", f"{verdict['resolution']:.1e}"]


def _verdict(met: bool) -> str:
    return "yes" if met else "**no**"
