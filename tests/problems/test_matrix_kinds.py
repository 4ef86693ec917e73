"""A new kind of matrix is one class, and everything else takes it up."""

from dataclasses import dataclass

import numpy as np
import pytest
import reference
from scipy.linalg import expm

import qaa_cli as qaa
from qaa_cli.functions.base import Expression
from qaa_cli.methods.choice.job import Job
from qaa_cli.problems.decode import from_json
from qaa_cli.problems.fields import encode_number
from qaa_cli.problems.matrices import (
    Applied,
    Inverse,
    Matrix,
    MatrixFunction,
    PseudoInverse,
    RightHandSide,
    Solve,
)
from qaa_cli.problems.rows import Rows


@dataclass(frozen=True)
class Drift(Matrix):
    """A tridiagonal matrix whose three diagonals are any numbers."""

    size: int
    entries: tuple

    kind = "drift"

    @property
    def rows(self):
        return Rows.interval((self.size - 1).bit_length(), 0, self.size - 1)

    def multiply(self, vectors):
        below, middle, above = self.entries
        padded = np.pad(vectors, [(1, 1), (0, 0)])
        return below * padded[:-2] + middle * vectors + above * padded[2:]

    def adjoint(self):
        return Drift(self.size, tuple(entry.conjugate() for entry in self.entries[::-1]))

    def describe(self):
        return f"a drift on {self.size} rows"

    def to_json(self):
        return {"size": self.size, "entries": [encode_number(entry) for entry in self.entries]}

    @classmethod
    def from_json(cls, fields):
        return cls(fields.get("size", int), fields.numbers("entries"))


UNSYMMETRIC, COMPLEX = Drift(5, (-1.3, 2.0, -0.7)), Drift(4, (0.5j, 2 - 1j, -0.7))
HERMITIAN, SINGULAR = Drift(2, (1j, 0.5, -1j)), Drift(3, (0.0, 0.0, 2.0))


def array(drift):
    return sum(entry * np.eye(drift.size, k=k) for k, entry in enumerate(drift.entries, -1))


def checked_block(problem, **options):
    """What the written file holds, once it has been read back and verified."""
    text = qaa.to_qasm(Job("toeplitz", problem, options).build())
    header = reference.header_of(text)
    assert qaa.simulate(text).passed
    if "input" not in options:
        assert from_json(header["problem"]) == problem
    return reference.block(text)


@pytest.mark.parametrize(
    ("matrix", "function", "expected"),
    [
        (UNSYMMETRIC, Inverse(), np.linalg.inv),
        (COMPLEX, Inverse(), np.linalg.inv),
        (SINGULAR, PseudoInverse(), np.linalg.pinv),
        (HERMITIAN, Applied(Expression("exp(i*x)")), lambda a: expm(1j * a)),
        (COMPLEX, Applied(Expression("exp(i*x)")), lambda a: expm(1j * a)),
        (SINGULAR, Applied(Expression("exp(x)")), expm),
    ],
)
def test_a_function_of_it_is_built_written_read_and_verified(matrix, function, expected):
    problem, target = MatrixFunction(matrix, function), expected(array(matrix))
    held = checked_block(problem)[: matrix.size, : matrix.size]
    np.testing.assert_allclose(held, target, atol=1e-9)
    adjoint = problem.adjoint().apply(np.eye(2**problem.bits))[: matrix.size, : matrix.size]
    np.testing.assert_allclose(adjoint, target.conj().T, atol=1e-12)


@pytest.mark.parametrize("matrix", [UNSYMMETRIC, COMPLEX])
def test_it_is_solved_for_a_right_hand_side_and_run_on_an_input(matrix):
    inverse, x = np.linalg.inv(array(matrix)), np.arange(1, matrix.size + 1) / (matrix.size + 1)
    solve = Solve(matrix, Inverse(), RightHandSide(matrix, Expression("x - 0.3")))
    solution = checked_block(solve).ravel()[: matrix.size]
    np.testing.assert_allclose(solution, inverse @ (x - 0.3), atol=1e-9)
    column = checked_block(solve.operator, input=1).ravel()[: matrix.size]
    np.testing.assert_allclose(column, inverse[:, 1], atol=1e-9)


@pytest.mark.slow
def test_its_solution_is_estimated_and_plotted(tmp_path):
    b = (1.0, 2j, 0.0, -1.0)
    block = Job("toeplitz", Solve(COMPLEX, Inverse(), RightHandSide(COMPLEX, b))).build()
    length = np.linalg.norm(np.linalg.solve(array(COMPLEX), b))
    assert qaa.estimate(block, precision=0.02).estimate == pytest.approx(length, abs=0.02)
    qaa.plot(qaa.simulate(block), tmp_path / "solution.svg")
    assert "<svg" in (tmp_path / "solution.svg").read_text()


def test_a_file_for_its_transpose_fails():
    text = qaa.to_qasm(Job("toeplitz", MatrixFunction(UNSYMMETRIC, Inverse())).build())
    problem = reference.header_of(text)["problem"]
    problem["matrix"]["entries"].reverse()
    assert not qaa.simulate(reference.with_header(text, problem=problem)).passed


def test_the_methods_that_need_a_grid_say_so():
    outcomes = Job("toeplitz", MatrixFunction(COMPLEX, Inverse())).compare(lambda block: block.cost)
    assert [outcomes.pop(name).method for name in ("dense", "qsvt")] == ["dense", "qsvt"]
    reasons = {outcomes[name] for name in ("kernel", "poisson", "separable", "stencil", "paper")}
    assert reasons == {"it needs a symmetric tridiagonal matrix, or a grid of them"}
    assert all(isinstance(outcome, str) for outcome in outcomes.values())


def test_what_it_cannot_do_is_refused():
    with pytest.raises(qaa.QaaError, match="singular"):
        MatrixFunction(SINGULAR, Inverse())
    nearly_singular = MatrixFunction(Drift(2, (1.0, 1 + 1e-11, 1.0)), Inverse())
    with pytest.raises(qaa.QaaError, match="near singular"):
        Job("toeplitz", nearly_singular, {"method": "dense"}).build()
    with pytest.raises(qaa.QaaError, match="takes only real numbers"):
        MatrixFunction(COMPLEX, Applied(Expression("relu(x)")))
    with pytest.raises(qaa.QaaError, match="needs Dirichlet walls"):
        RightHandSide(COMPLEX, None, (1.0, 2.0))
