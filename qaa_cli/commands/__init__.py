"""The command line: the only place for Click, Rich and exit codes.

Each module is the command of its name, and `common` has what they share. `stateprep`, `toeplitz`,
`matrix`, `polyeval` and `combine` make circuits. `simulate`, `estimate`, `resources` and `sweep`
run or count them, and `draw` and `export` show them in other forms.
"""

from __future__ import annotations

import gc
import io
import os
import signal
import sys
from typing import NoReturn

import click

from qaa_cli import QaaError, __version__
from qaa_cli.commands import (
    combine,
    draw,
    estimate,
    export,
    matrix,
    polyeval,
    resources,
    simulate,
    stateprep,
    sweep,
    toeplitz,
)
from qaa_cli.commands.common.help import GroupedCommand
from qaa_cli.commands.common.output import BAD_INPUT, complain, printing_warnings, remark
from qaa_cli.errors import IN_SHELL

_INTERNAL_ERROR = 70
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 80})
@click.version_option(__version__, prog_name="qaa")
def qaa() -> None:
    """Quantum amplitude arithmetic: write an OpenQASM circuit, check it, and count it.

    \b
    Examples:
      qaa toeplitz -n 4 -y 2 -o solver.qasm
      qaa simulate solver.qasm
      qaa resources solver.qasm

    Exit status: 0 done, 1 a check failed, 2 bad usage or input.
    """


_GENERATORS = (stateprep, toeplitz, matrix, polyeval, combine)
for _module in (*_GENERATORS, simulate, estimate, resources, sweep, export, draw):
    qaa.add_command(GroupedCommand.of(_module.command))


def run(arguments: list[str] | None = None) -> int:
    """Run a command line, and return its exit status."""
    token = IN_SHELL.set(True)
    try:
        with printing_warnings():
            return int(qaa.main(arguments, prog_name="qaa", standalone_mode=False) or 0)
    except click.ClickException as error:
        usage = io.StringIO()
        error.show(usage)
        remark(usage.getvalue().rstrip())
    except QaaError as error:
        complain(str(error))
    except MemoryError:
        complain("out of memory; try a smaller size")
    except click.Abort:
        complain("interrupted")
        return 128 + signal.SIGINT
    finally:
        IN_SHELL.reset(token)
    return BAD_INPUT


def main() -> NoReturn:
    # Our matrices are small: threads slow them down, and make the last digits vary.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Qiskit's allocator would reserve 1 GiB of addresses, and crash under a cap on memory.
    os.environ.setdefault("MIMALLOC_ARENA_RESERVE", "65536")
    # A circuit is many small objects with no cycles, which the collector would scan over and over.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # Being told to stop must clean up as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        status = run()
    except Exception as error:
        if os.environ.get("QAA_DEBUG"):
            raise
        complain(f"internal error, {type(error).__name__}: {error}; QAA_DEBUG=1 shows where")
        status = _INTERNAL_ERROR
    if status == 128 + signal.SIGINT:
        os._exit(status)  # Aer cannot be stopped midway, and a normal exit would wait for it
    gc.freeze()  # The collection at exit would take a tenth of a short run.
    sys.exit(status)
