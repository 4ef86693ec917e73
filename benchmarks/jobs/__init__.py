"""Whole jobs, from a user's commands to a number with an error bar.

`runner` says what a job is and runs it. `finance` and `physics` hold the jobs.
"""

from collections.abc import Iterator

from benchmarks.jobs import finance, physics, runner
from benchmarks.page import Listing, Table

JOBS = (*finance.JOBS, *physics.JOBS)


def tables() -> Iterator[Table | Listing]:
    yield Table("Whole jobs", runner.COLUMNS, [row for job in JOBS for row in runner.rows(job)])
    yield Listing("The jobs' commands", "\n\n".join(job.script() for job in JOBS))
