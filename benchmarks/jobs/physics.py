"""Differential equations, each read out as one number."""

from benchmarks.jobs.runner import Job

JOBS: tuple[Job, ...] = ()
