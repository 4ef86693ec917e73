import re

import numpy as np
import pytest
import reference
from scipy.linalg import solve_banded

import qaa_cli as qaa
from qaa_cli.qasm.document import parse
from qaa_cli.simulation.paths.contraction import _Network, run_contracted
from qaa_cli.simulation.paths.path_sum import PathFactor, matrix_paths
from qaa_cli.verification import verify
from qaa_cli.verification.checkers.engines import BRIEF_MPS, FULL_MPS, SPARSE, engines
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


@pytest.mark.slow
def test_an_amplified_solution_of_4095_rows_is_cheap_and_is_checked_in_full(monkeypatch):
    inner = SPARSE._replace(contracted=True, unamplified=True)
    block = qaa.toeplitz(12, 1, rhs_function=SOURCE, amplify=True, **FOR_T)
    text = qaa.to_qasm(block, dialect="clifford-t")
    assert len(re.findall(r"^t(dg)? ", text, re.MULTILINE)) == 4530
    assert inner in engines(Subject(parse(text)))
    monkeypatch.setattr(verify, "engines", lambda subject: [inner])
    verdict = qaa.simulate(text)
    assert verdict.passed and verdict.success_probability > 0.999
    x = np.arange(1, 4096) / 4096
    solution = solve_banded((1, 1), np.outer([-1, 2, -1], x**0), np.exp(-50 * (x - 0.3) ** 2))
    assert verdict.result == pytest.approx(solution, abs=1e-6 * solution.max())


@pytest.mark.slow
@pytest.mark.parametrize("y", [1, 2])
def test_a_listed_source_is_read_from_a_table(y):
    b = np.random.default_rng(0).uniform(-1, 1, (127, 2)) @ [1, 1j] + 1
    block = qaa.toeplitz(7, y, rhs=b, epsilon=1e-3, **FOR_T)
    assert "envelope" in block.details[-1]
    inverse, verdict = np.linalg.inv(reference.tridiagonal(127, 2 * y)), qaa.simulate(block)
    error = np.linalg.norm(verdict.result - inverse @ b)
    assert verdict.passed and error <= 1e-3 * np.linalg.norm(inverse, 2) * np.linalg.norm(b)


def test_a_factor_that_reads_only_constants_is_kept():
    phase_on_a_set_qubit = PathFactor((1,), (1, 1j))
    paths, outputs = matrix_paths([], [0, 1], [0, 1])
    paths.terms.append(phase_on_a_set_qubit)
    assert _Network(paths, outputs).apply(np.arange(4)) == pytest.approx(1j * np.arange(4))


@pytest.mark.slow
def test_no_long_mps_run_is_tried_on_rounds_that_were_not_found():
    text = qaa.to_qasm(qaa.toeplitz(10, 1, rhs_function=SOURCE, amplify=True, minimize="t"))
    found = engines(Subject(parse(re.sub(r"^h link.*\n", "", text, count=1, flags=re.M))))
    assert BRIEF_MPS in found and FULL_MPS not in found
