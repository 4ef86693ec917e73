"""Runs a job's commands as a user would, and holds the result against NumPy's answer."""

import json
import math
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

COLUMNS = ("Job", "Tool", "Answer", "NumPy", "Qubits", "CX", "Qubits for T", "T")
FOR_T = ("--minimize", "t", "--uncompute", "measure")


class Run(NamedTuple):
    """One tool's answer to a job, and what all of its shots cost."""

    tool: str
    estimate: float
    qubits: int
    cx: int
    t_qubits: int  # of the circuits whose T gates are counted
    t: int


class Job(NamedTuple):
    name: str
    commands: tuple[str, ...]  # The last is `qaa estimate`, less the precision and the confidence.
    answer: Callable[[], float]  # by NumPy or SciPy alone
    precision: float
    confidence: float = 0.95
    write_files: Callable[[Path], None] | None = None  # makes the inputs, in the given folder
    peer: Callable[["Job"], Run] | None = None
    simulates_t: bool = True  # If not, the circuits for T are too wide, and are only priced.

    def lines(self) -> list[str]:
        *making, asking = self.commands
        return [*making, f"{asking} --precision {self.precision:g} --confidence {self.confidence}"]

    def script(self) -> str:
        return "\n".join([f"# {self.name}", *self.lines()])


def rows(job: Job) -> list[list[str]]:
    answer = job.answer()
    default, for_t = (estimate(job, options) for options in ((), FOR_T))
    for found in (default, for_t) if job.simulates_t else (default,):
        low, high = found["interval"]
        rounding = job.precision * 1e-9  # A quantile's interval may be a single point.
        if not low - rounding <= answer <= high + rounding:
            raise SystemExit(f"{job.name}: NumPy's {answer} is outside {low} to {high}")
    costs = default["qubits"], default["cx_total"], for_t["qubits"], for_t["t_total"]
    ours = _cells(Run("qaa", default["estimate"], *costs), answer, job.precision)
    if job.peer is None:
        return [[job.name, *ours]]
    return [[job.name, *ours], ["", *_cells(job.peer(job), answer, job.precision)]]


def estimate(job: Job, options: tuple[str, ...] = ()) -> dict[str, Any]:
    """What the job's last command prints as JSON. The others are given `options`."""
    *making, asking = job.lines()
    with tempfile.TemporaryDirectory() as folder:
        if job.write_files:
            job.write_files(Path(folder))
        for line in making:
            _run(line, options, folder)
        shots = ("--cost-only",) if options and not job.simulates_t else ("--seed", "1")
        return json.loads(_run(asking, (*shots, "--json"), folder))


def _run(line: str, options: tuple[str, ...], folder: str) -> str:
    _, *arguments = shlex.split(line)
    command = [sys.executable, "-m", "qaa_cli", *arguments, *options]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{line} {shlex.join(options)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def _cells(run: Run, answer: float, precision: float) -> list[str]:
    digits = max(1 - math.floor(math.log10(precision)), 0)
    found = f"{run.estimate:.{digits}f} ± {precision:g}"
    costs = run.qubits, run.cx, run.t_qubits, run.t
    return [run.tool, found, f"{answer:.{digits}f}", *(f"{cost:,}" for cost in costs)]
