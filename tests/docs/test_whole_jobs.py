"""The benchmark's runner of whole jobs."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.slow
def test_a_job_runs_and_fails_on_a_wrong_answer(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    from benchmarks.jobs.runner import Job, rows

    commands = (
        "qaa polyeval -n 2 --function x --domain 0 4 --density -o ramp.qasm",
        "qaa estimate ramp.qasm --expect x",
    )
    job = Job("A ramp", commands, lambda: 14 / 6, precision=0.1)
    [[name, tool, _, answer, *costs]] = rows(job)
    assert (name, tool, answer) == ("A ramp", "qaa", "2.33")
    assert all(int(cost.replace(",", "")) > 0 for cost in costs)
    with pytest.raises(SystemExit, match="outside"):
        rows(job._replace(answer=lambda: 2.0))
