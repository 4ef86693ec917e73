"""Verifying circuits on Aer."""

from __future__ import annotations

import math
from collections.abc import Iterable

from qaa_cli.api.sources import Source, text_of
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import check_count
from qaa_cli.verification.executors import executor
from qaa_cli.verification.verdict import Verdict
from qaa_cli.verification.verify import Progress, Settings, verify


def simulate(
    source: Source,
    *,
    input: int | None = None,
    inputs: int | None = None,
    seed: int = 0,
    tolerance: float | None = None,
) -> Verdict:
    """Run the circuit's own gates on Aer, and compare with the target worked out classically.

    `input` checks one basis state of an operator. `inputs` is how many to run where the circuit
    is too wide for all. `tolerance` is the most error to accept, whatever the header promises.
    """
    (verdict,) = simulate_many([source], input=input, inputs=inputs, seed=seed, tolerance=tolerance)
    if isinstance(verdict, QaaError):
        raise verdict
    return verdict


def simulate_many(
    sources: Iterable[Source],
    *,
    input: int | None = None,
    inputs: int | None = None,
    seed: int = 0,
    tolerance: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = lambda done, total: None,
) -> list[Verdict | QaaError]:
    """For each source its verdict, or the error that kept it from one.

    The runs go to `jobs` processes, or to the Dask `scheduler` at that address.
    """
    check_count("the seed", seed, 2**32 - 1, least=0)
    check_count("the number of jobs", jobs, 256)
    if inputs is not None:
        check_count("the number of inputs", inputs, 100_000)
    if tolerance is not None and not 0 < tolerance < math.inf:
        raise QaaError(f"the tolerance must be a positive number, not {tolerance}")
    texts = [text_of(source) for source in sources]
    with executor(jobs, scheduler) as pool:
        return verify(texts, Settings(input, inputs, seed, tolerance), pool, progress)
