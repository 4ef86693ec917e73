"""Verifying files, with their runs spread over an executor.

Workers get a file's text and nothing else, so the results are the same wherever they run.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from qaa_cli.errors import QaaError
from qaa_cli.problems.on_input import check_input
from qaa_cli.qasm.document import Document, parse
from qaa_cli.verification.checker import Checker, checker
from qaa_cli.verification.mps import TooEntangledError
from qaa_cli.verification.outcome import Outcome
from qaa_cli.verification.probes import Probe
from qaa_cli.verification.verdict import Verdict, judge

Progress = Callable[[int, int], None]  # runs done, runs in all

_BATCH = 8  # runs a task


@dataclass(frozen=True)
class Settings:
    input: int | None = None  # the one input to run
    inputs: int | None = None  # how many to run on a wide circuit
    seed: int = 0
    tolerance: float | None = None


class Plan(NamedTuple):
    engine: str
    probes: list[Probe]
    inputs: int
    coverage: str


@lru_cache(maxsize=2)
def read(text: str) -> Document:
    return parse(text)


@lru_cache(maxsize=4)
def _checker(text: str, vector: bool) -> Checker:
    return checker(read(text), vector=vector)


def _plan(text: str, settings: Settings, vector: bool) -> Plan:
    chosen = _checker(text, vector)
    if settings.input is None:
        try:
            return Plan(chosen.engine, *chosen.plan(settings.seed, settings.inputs))
        except TooEntangledError:
            if vector:
                raise
            return _plan(text, settings, vector=True)
    check_input(chosen.problem, settings.input)
    return Plan(chosen.engine, [Probe("basis", settings.input)], 1, f"input {settings.input} only")


def _run(text: str, vector: bool, probes: Sequence[Probe]) -> list[Outcome]:
    return [_checker(text, vector).run(probe) for probe in probes]


def verify(
    texts: Sequence[str], settings: Settings, executor: Executor, progress: Progress
) -> Iterator[Verdict | QaaError]:
    """For each text in turn, its verdict, or why it could not be checked."""
    plans = [executor.submit(_plan, text, settings, False) for text in texts]
    started: list[Callable[[], Verdict] | QaaError] = []
    for text, plan in zip(texts, plans, strict=True):
        try:
            started.append(_start(text, plan.result(), settings, executor, progress))
        except QaaError as error:
            started.append(error)
    for text, finish in zip(texts, started, strict=True):
        try:
            try:
                yield finish if isinstance(finish, QaaError) else finish()
            except TooEntangledError:
                plan = executor.submit(_plan, text, settings, True)
                if plan.result().engine != "statevector":
                    raise
                yield _start(text, plan.result(), settings, executor, progress)()
        except QaaError as error:
            yield error


def _start(
    text: str, plan: Plan, settings: Settings, executor: Executor, progress: Progress
) -> Callable[[], Verdict]:
    vector = plan.engine == "statevector"
    batches = [plan.probes[i : i + _BATCH] for i in range(0, len(plan.probes), _BATCH)]
    futures = [executor.submit(_run, text, vector, batch) for batch in batches]

    def finish() -> Verdict:
        outcomes: list[Outcome] = []
        try:
            for future in futures:
                progress(len(outcomes), len(plan.probes))
                outcomes += future.result()
        finally:
            for future in futures:
                future.cancel()
        return judge(
            read(text).require_header(),
            outcomes,
            engine=plan.engine,
            inputs=plan.inputs,
            coverage=plan.coverage,
            tolerance=settings.tolerance,
        )

    return finish
