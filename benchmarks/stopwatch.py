"""The wall time and peak memory of a command."""

import json
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

_SHORT = 2.0  # seconds; a longer run is steady enough to take once
_PATIENCE = 300


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def best(command: list[str], folder: Path) -> Run:
    """The fastest of three runs if they are short. Exit if the command fails."""
    runs = [once(command, folder)]
    if runs[0].seconds < _SHORT:
        runs += [once(command, folder) for _ in range(2)]
    return min(runs)


def once(command: list[str], folder: Path) -> Run:
    """A single run. Exit if the command fails."""
    # A child's peak memory starts from its parent's, so a small process has to launch it.
    launcher = [sys.executable, "-I", "-S", __file__, *command]
    done = subprocess.run(launcher, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")
    return Run(*json.loads(done.stdout))


def _launch(command: list[str]) -> None:
    start = time.perf_counter()
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, timeout=_PATIENCE)
    seconds = time.perf_counter() - start
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit
    print(json.dumps([seconds, peak / 1e6, done.stdout]))
    sys.exit(done.returncode)


if __name__ == "__main__":
    _launch(sys.argv[1:])
