"""Verifying files, with their runs spread over an executor.

Workers get a file's text and nothing else, so the results are the same wherever they run.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple, TypeVar

import numpy as np

from qaa_cli.errors import QaaError
from qaa_cli.problems.on_input import check_input
from qaa_cli.qasm.document import Document, parse
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.verification.checker import Checker, Engine, checker, engines
from qaa_cli.verification.executors import Inline
from qaa_cli.verification.outcome import Outcome
from qaa_cli.verification.probes import Probe
from qaa_cli.verification.verdict import Verdict, judge

T = TypeVar("T")
Progress = Callable[[int, int], None]  # runs done, runs in all

_BATCH = 8  # runs a task


@dataclass(frozen=True)
class Settings:
    input: int | None = None  # the one input to run
    inputs: int | None = None  # how many to run on a wide circuit
    seed: int = 0
    tolerance: float | None = None


class Plan(NamedTuple):
    engine: Engine
    probes: list[Probe]
    inputs: int
    coverage: str
    fallbacks: list[Engine]  # the engines to try if a run outgrows this one


@lru_cache(maxsize=2)
def _read(text: str) -> Document:
    return parse(text)


@lru_cache(maxsize=4)
def _checker(text: str, engine: Engine) -> Checker:
    return checker(_read(text), engine)


def _plan(text: str, settings: Settings, among: list[Engine] | None = None) -> Plan:
    engine, *fallbacks = among or engines(_read(text))
    chosen = _checker(text, engine)
    if settings.input is not None:
        check_input(chosen.problem, settings.input)
        only = f"input {settings.input} only"
        return Plan(engine, [Probe("basis", settings.input)], 1, only, fallbacks)
    try:
        return Plan(engine, *chosen.plan(settings.seed, settings.inputs), fallbacks)
    except TooLargeError:
        if not fallbacks:
            raise
        return _plan(text, settings, fallbacks)


def _run(text: str, engine: Engine, probes: Sequence[Probe]) -> list[Outcome]:
    with np.errstate(all="ignore"):  # a wild scale overflows, and `size` makes that a failure
        return [_checker(text, engine).run(probe) for probe in probes]


def verify(
    texts: Sequence[str], settings: Settings, executor: Executor, progress: Progress
) -> list[Verdict | QaaError]:
    """For each text, its verdict, or why it could not be checked."""

    def start(text: str, planning: Future[Plan]) -> Callable[[], Verdict]:
        """Submit the runs, and return what waits for them."""
        plan = planning.result()
        batches = [plan.probes[i : i + _BATCH] for i in range(0, len(plan.probes), _BATCH)]
        futures = [executor.submit(_run, text, plan.engine, batch) for batch in batches]
        return lambda: finish(text, plan, futures)

    def finish(text: str, plan: Plan, futures: list[Future[list[Outcome]]]) -> Verdict:
        outcomes: list[Outcome] = []
        try:
            for future in futures:
                progress(len(outcomes), len(plan.probes))
                outcomes += future.result()
        except TooLargeError:
            for future in futures:
                future.cancel()
            if not plan.fallbacks:
                raise
            return start(text, executor.submit(_plan, text, settings, plan.fallbacks))()
        return judge(
            _read(text).require_header(),
            outcomes,
            engine=plan.engine.name,
            inputs=plan.inputs,
            coverage=plan.coverage,
            tolerance=settings.tolerance,
            one_input=settings.input is not None,
        )

    plans = [executor.submit(_plan, text, settings) for text in texts]
    started = (_or_error(partial(start, *pair)) for pair in zip(texts, plans, strict=True))
    # Workers need every run submitted at once. Alone, one file at a time keeps the caches warm.
    waits = started if isinstance(executor, Inline) else list(started)
    return [wait if isinstance(wait, QaaError) else _or_error(wait) for wait in waits]


def _or_error(work: Callable[[], T]) -> T | QaaError:
    try:
        return work()
    except QaaError as error:
        return error
