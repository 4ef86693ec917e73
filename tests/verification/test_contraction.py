import re

import numpy as np
import pytest
import reference

import qaa_cli as qaa
from qaa_cli.qasm.document import parse
from qaa_cli.simulation.paths.contraction import run_contracted
from qaa_cli.verification.checkers.vector import schedule_of
from qaa_cli.verification.subject import Subject

FOR_T = {"minimize": "t", "uncompute": "measure"}
SOURCE = "exp(-50*(x-0.3)^2)"


@pytest.mark.parametrize(
    "job",
    [
        {"n": 3, "y": 1, "method": "green", "minimize": "t"},
        {"size": 6, "y": 0.3, "boundary": "periodic", "method": "green"},
        {"n": 3, "y": 2, "method": "kernel", "rhs": [1, 2j, -3, 4, 5, 6, 7]},
    ],
    ids=str,
)
def test_a_contraction_gives_what_the_gates_do(job):
    text = qaa.to_qasm(qaa.toeplitz(**job))
    subject, expected = Subject(parse(text)), reference.block(text).reshape(8, -1)
    schedule, inputs = schedule_of(subject), np.eye(expected.shape[1])
    assert run_contracted(schedule, inputs) / subject.header.scale == pytest.approx(expected)
    if subject.inputs:
        back = run_contracted(schedule.adjoint, inputs) / subject.header.scale
        assert back == pytest.approx(expected.conj().T)


@pytest.mark.slow
def test_every_input_of_a_long_poisson_solver_is_checked():
    text = qaa.to_qasm(qaa.toeplitz(10, 1, **FOR_T))
    verdict = qaa.simulate(text)
    assert verdict.passed and verdict.coverage.startswith("all 1,023 inputs")
    assert not qaa.simulate(re.sub(r"^cz .*link.*\n", "", text, count=1, flags=re.M)).passed
