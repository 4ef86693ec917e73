"""Verifying circuits on Aer."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from typing import Literal

from qaa_cli import limits
from qaa_cli.api import arguments
from qaa_cli.api.sources import Source, text_of
from qaa_cli.block import Block
from qaa_cli.errors import QaaError
from qaa_cli.verification.executors import executor
from qaa_cli.verification.verdict import Verdict
from qaa_cli.verification.verify import READERS, Progress, Settings, verify


def simulate(
    source: Source,
    *,
    input: int | None = None,
    inputs: int | Literal["all"] | None = None,
    seed: int = 0,
    tolerance: float | None = None,
    reader: str = "qaa",
) -> Verdict:
    """Run a circuit's own gates on Aer, and compare with the target worked out classically.

    The circuit passes if its post-selected amplitudes, divided by `scale`, are within epsilon of
    the target. Phases count, and so does amplitude that leaks to other basis states.

    Args:
        source: A block, OpenQASM text, or the path of a file.
        input: The one basis state to run an operator on. By default all are checked, or as many
            as take a few seconds.
        inputs: How many inputs to run, where the circuit is too wide to check them all.
            With "all", every input or amplitude is run however long that takes, or it is an error.
        seed: For the random inputs and phases, and the outcomes of midway measurements.
        tolerance: The most error to accept, whatever the file's header promises.
        reader: "qaa", or "qiskit" to run the gates as Qiskit reads them, which is slower.

    Returns:
        The verdict, which is true if the circuit passed.

    Example:
        >>> import qaa_cli as qaa
        >>> verdict = qaa.simulate(qaa.toeplitz(3, y=2))
        >>> verdict.passed, verdict.coverage
        (True, 'all 7 inputs, as the whole matrix')
    """
    (verdict,) = simulate_many(
        [source], input=input, inputs=inputs, seed=seed, tolerance=tolerance, reader=reader
    )
    if isinstance(verdict, QaaError):
        raise verdict
    return verdict


def simulate_many(
    sources: Iterable[Source],
    *,
    input: int | None = None,
    inputs: int | Literal["all"] | None = None,
    seed: int = 0,
    tolerance: float | None = None,
    reader: str = "qaa",
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = lambda done, total: None,
) -> list[Verdict | QaaError]:
    """`simulate` for several circuits, which may run in parallel.

    Args:
        sources: Blocks, OpenQASM texts, or paths of files.
        input: As for `simulate`.
        inputs: As for `simulate`.
        seed: As for `simulate`.
        tolerance: As for `simulate`.
        reader: As for `simulate`.
        jobs: The number of processes to share the files and their inputs among.
        scheduler: The address of a Dask cluster, to use in place of those processes.
        progress: Called with the runs that are done, and the runs in all, of the current file.

    Returns:
        For each source its verdict, or the error that kept it from one.

    Example:
        >>> import qaa_cli as qaa
        >>> [verdict.passed for verdict in qaa.simulate_many(map(qaa.stateprep, (2, 3)))]
        [True, True]
    """
    if isinstance(sources, str | bytes | os.PathLike | Block):
        raise QaaError("simulate_many takes a list of circuits; for one, call simulate")
    jobs = arguments.count(jobs, "the number of jobs", 256)
    if isinstance(inputs, str):
        arguments.choice(inputs, ["all"], "word for the number of inputs")
    elif inputs is not None:
        inputs = arguments.count(inputs, "the number of inputs", limits.INPUTS)
    if tolerance is not None:
        tolerance = arguments.real(tolerance, "the tolerance")
        if not 0 < tolerance < math.inf:
            raise QaaError(f"the tolerance must be a positive number, not {tolerance}")
    settings = Settings(
        input=check_index(input),
        inputs=inputs,
        seed=arguments.seed(seed),
        tolerance=tolerance,
        reader=check_reader(reader),
    )
    texts = [text_of(source) for source in sources]
    with executor(jobs, scheduler) as pool:
        return verify(texts, settings, pool, progress)


def check_index(input: object) -> int | None:
    return None if input is None else arguments.integer(input, "the input")


def check_reader(reader: str) -> str:
    return arguments.choice(reader, READERS, "reader")
