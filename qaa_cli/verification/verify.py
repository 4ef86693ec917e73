"""Verifying files, with their runs spread over an executor.

Workers get a file's text and nothing else, so the results are the same wherever they run.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from qaa_cli import limits, progress
from qaa_cli.errors import QaaError
from qaa_cli.problems.on_input import check_input
from qaa_cli.qasm.document import Document, parse
from qaa_cli.qasm.header import Header
from qaa_cli.qasm.qiskit_reader import parse_with_qiskit
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.verification.checkers.engines import FULL_MPS, Engine, checker, engines
from qaa_cli.verification.checkers.probes import Checker, Probe, ProbePlan, in_words, padding_inputs
from qaa_cli.verification.comparison import Comparison
from qaa_cli.verification.executors import Inline
from qaa_cli.verification.subject import Subject, promised_error
from qaa_cli.verification.verdict import TARGET_TOO_SMALL, Verdict, judge

T = TypeVar("T")
Progress = Callable[[int, int], None]  # runs done, runs in all

READERS = {"qaa": parse, "qiskit": parse_with_qiskit}
_BATCH = 8  # quick runs in a task; more would save messages, and share the work less evenly
_LONG_SECONDS = 10  # a check that should take longer says so before it starts
# Inputs in the padding run one by one: many if a run is quick, and else only its edges.
_MOST_PADDING, _LEAST_PADDING, _QUICK_SECONDS = 32, 4, 0.1


@dataclass(frozen=True)
class Settings:
    input: int | None = None  # the one input to run
    inputs: int | Literal["all"] | None = None  # how many to run on a wide circuit
    seed: int = 0
    tolerance: float | None = None
    reader: str = "qaa"


class _Attempt(NamedTuple):
    engine: Engine
    plan: ProbePlan
    fallbacks: list[Engine]  # the engines to try if a run is too large for this one
    fault: str  # what is wrong with the file's measurements or its padding, if anything


@lru_cache(maxsize=2)
def read(text: str, reader: str) -> Document:
    return READERS[reader](text)


@lru_cache(maxsize=2)
def _subject(text: str, reader: str) -> Subject:
    return Subject(read(text, reader))


@lru_cache(maxsize=4)
def _checker(text: str, reader: str, engine: Engine) -> Checker:
    return checker(_subject(text, reader), engine)


def _attempt(text: str, settings: Settings, among: list[Engine] | None = None) -> _Attempt:
    subject = _subject(text, settings.reader)
    # One input runs on Aer, which makes it a second opinion on the sum over paths.
    usable = (
        each for each in among or engines(subject) if settings.input is None or not each.by_paths
    )
    engine, *fallbacks = usable
    fault = subject.corrections.fault
    if settings.input is not None:
        problem = check_input(subject.header.problem, settings.input)
        column = problem.column(settings.input) if engine.name == FULL_MPS.name else None
        how = f"input {settings.input} only"
        if column and not column.complete:
            how += f", at the {len(column.indices):,} nearest rows"
        plan = ProbePlan([Probe("only", settings.input)], 1, how)
    else:
        try:
            chosen = _checker(text, settings.reader, engine)
            plan = _plan(subject, chosen, engine, settings)
            if subject.header.padded and subject.inputs:
                plan, leak = _with_padding(plan, subject.header, chosen, settings)
                fault = fault or leak
        except TooLargeError:
            if not fallbacks:
                raise
            return _attempt(text, settings, fallbacks)
        plan = _with_caveats(plan, subject.header)
    if not engine.unamplified:  # which has no measurements left
        plan = _with_outcomes(plan, subject, settings.seed, engine)
    return _Attempt(engine, plan, fallbacks, fault)


def _plan(subject: Subject, chosen: Checker, engine: Engine, settings: Settings) -> ProbePlan:
    if settings.inputs != "all":
        return chosen.plan(settings.seed, settings.inputs)
    problem = subject.header.problem
    is_state = problem.acts_as == "state"
    total = 2**problem.bits if is_state else problem.rows.count
    one_by_one = engine.name == FULL_MPS.name or engine.by_column
    if total <= (limits.INPUTS if one_by_one else limits.ALL_AMPLITUDES) or is_state:
        plan = chosen.plan(settings.seed, total if engine.by_paths or not is_state else None)
        if plan.is_complete if is_state else plan.inputs == total:
            return plan
    raise TooLargeError(
        f"no engine can run all {in_words(total)} {'amplitudes' if is_state else 'inputs'} of "
        "this circuit; give --inputs a number, or leave it out"
    )


def _with_padding(
    plan: ProbePlan, header: Header, chosen: Checker, settings: Settings
) -> tuple[ProbePlan, str]:
    """Run inputs that are no rows, and say if one gives more than 0. They count in no figure."""
    rows, unit = header.problem.rows, header.problem.unit
    total = 2**rows.bits - rows.count
    count = _MOST_PADDING if plan.seconds < _QUICK_SECONDS else _LEAST_PADDING
    inputs = padding_inputs(rows, total if settings.inputs == "all" else count, settings.seed)
    which = "all" if len(inputs) == total else f"{len(inputs)} of the"
    how = f"; {which} {in_words(total)} inputs in the padding"
    plan = plan._replace(coverage=plan.coverage + how)
    for index in inputs:
        with np.errstate(all="ignore"):
            (run,) = chosen.run(Probe("basis", index), settings.tolerance)
        allowed = promised_error(header) + run.resolution
        if not run.error <= min(allowed, (settings.tolerance or math.inf) * unit):
            return plan, f"input {index} is in the padding, and the circuit does not give 0 for it"
    return plan, ""


def _with_caveats(plan: ProbePlan, header: Header) -> ProbePlan:
    """Say what rests on samples: a state's norm, or the choice of a function's inputs."""
    parts = [plan.coverage]
    if plan.by_amplitude and header.problem.norm_is_known:
        parts.append("the norm is inferred from those amplitudes")
    elif plan.by_amplitude:
        parts.append("the norm and the success rate are rough estimates, from even draws")
    # A check of every input misses only what the copy of a callable has missed already.
    parts.append(header.problem.blind_spot(math.inf if plan.is_complete else header.epsilon))
    return plan._replace(coverage="; ".join(filter(None, parts)))


def _with_outcomes(plan: ProbePlan, subject: Subject, seed: int, engine: Engine) -> ProbePlan:
    """Run a few probes on every string of outcomes, and let many take the strings in turn.

    Unless every correction is proved, the probes that cover all inputs run on every string.
    """
    strings, measurements = subject.strings(seed), len(subject.fused.outcomes)
    if not measurements:
        return plan
    unproved = len(subject.corrections.unproved)
    one_by_one = sum(p.kind == "basis" for p in plan.probes) == subject.header.problem.rows.count
    in_turn = len(plan.probes) >= 2 * len(strings) and not (unproved and one_by_one)
    runs: list[Probe] = []
    for i, probe in enumerate(plan.probes):
        once = in_turn and not (unproved and probe.kind == "superposition")
        own = [strings[i % len(strings)]] if once else strings
        runs += [probe._replace(string=string) for string in own]
    which = "each on one of" if in_turn else "on"
    noun = "measurement" if measurements == 1 else "measurements"
    how = f"; {which} {len(strings)} strings of outcomes of its {measurements:,} midway {noun}"
    if unproved:
        how += f", {unproved:,} of them checked only by these runs"
    elif engine.by_paths:
        how += ", all but the first string on a sample, as every correction is proved"
    return plan._replace(probes=runs, coverage=plan.coverage + how)


def _as_run(plan: ProbePlan, *, skipped: int) -> ProbePlan:
    """The plan, less the eigenvectors or waves that were too entangled to run."""
    if 2 * skipped > len(plan.probes):
        raise TooLargeError("the state is too entangled to simulate on most inputs")
    if not skipped:
        return plan
    kind = "waves" if any(probe.kind == "wave" for probe in plan.probes) else "eigenvectors"
    note = f"; {skipped} of the {kind} could not be run, being too entangled"
    return plan._replace(inputs=max(plan.inputs - skipped, 1), coverage=plan.coverage + note)


def _run(
    text: str, settings: Settings, engine: Engine, probes: Sequence[Probe], *, quiet: bool
) -> list[list[Comparison]]:
    chosen = _checker(text, settings.reader, engine)
    # A wild scale overflows, and `size` makes that a failure.
    with np.errstate(all="ignore"), progress.listening(lambda *_: None) if quiet else nullcontext():
        runs = [chosen.run(probe, settings.tolerance) for probe in probes]
    if settings.inputs == "all" and probes[0].kind == "basis":  # whole columns would fill memory
        return [[each.thinned() for each in run] for run in runs]
    return runs


def verify(
    texts: Sequence[str], settings: Settings, executor: Executor, report: Progress
) -> list[Verdict | QaaError]:
    """For each text, its verdict, or why it could not be checked."""

    def start(text: str, planning: Future[_Attempt]) -> Callable[[], Verdict]:
        """Submit the runs, and return what waits for them."""
        attempt = planning.result()
        runs, seconds = attempt.plan.probes, attempt.plan.seconds
        if seconds * len(runs) > _LONG_SECONDS:
            progress.announce(f"Simulating may take {progress.duration(seconds * len(runs))}")
        many = len(runs) > _BATCH  # then progress is counted in runs, and otherwise in gates
        step = _BATCH if many and seconds < 0.5 else 1
        run = partial(_run, text, settings, attempt.engine, quiet=many)
        futures = {i: executor.submit(run, runs[i : i + step]) for i in range(0, len(runs), step)}
        return lambda: finish(text, attempt, futures)

    def finish(
        text: str, attempt: _Attempt, futures: dict[int, Future[list[list[Comparison]]]]
    ) -> Verdict:
        comparisons: list[list[Comparison]] = []
        began = time.monotonic()
        try:
            for done, future in futures.items():
                report(done, len(attempt.plan.probes))
                comparisons += future.result()
            plan = _as_run(attempt.plan, skipped=comparisons.count([]))
        except TooLargeError:
            for future in futures.values():
                future.cancel()
            if not attempt.fallbacks:
                raise
            if time.monotonic() - began > _LONG_SECONDS / 4:
                progress.announce("The state is large, so simulating may take a few minutes")
            return start(text, executor.submit(_attempt, text, settings, attempt.fallbacks))()
        verdict = judge(
            read(text, settings.reader).require_header(),
            [comparison for each in comparisons for comparison in each],
            plan,
            engine=attempt.engine.name,
            reader=settings.reader,
            tolerance=settings.tolerance,
            one_input=settings.input is not None,
            fault=attempt.fault,
        )
        if verdict.reason != TARGET_TOO_SMALL or settings.input is None:
            return verdict
        # The one input is within the tolerance but shows nothing, so the whole file decides.
        (whole,) = verify([text], replace(settings, input=None), executor, report)
        if isinstance(whole, QaaError) or not whole.passed:
            return verdict
        note = f"; its target is below the tolerance, so also {whole.coverage}"
        return replace(verdict, passed=True, reason="", coverage=verdict.coverage + note)

    attempts = [executor.submit(_attempt, text, settings) for text in texts]
    started = (_or_error(partial(start, *pair)) for pair in zip(texts, attempts, strict=True))
    # Workers need every run submitted at once. Alone, one file at a time keeps the caches warm.
    waits = started if isinstance(executor, Inline) else list(started)
    return [wait if isinstance(wait, QaaError) else _or_error(wait) for wait in waits]


def _or_error(work: Callable[[], T]) -> T | QaaError:
    try:
        return work()
    except QaaError as error:
        return error
