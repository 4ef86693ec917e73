"""A success probability is given only where the target's norm is known, and not just bounded."""

import numpy as np
import pytest

import qaa_cli as qaa


def laplacian(n, **options):
    return qaa.toeplitz(n, y=1, apply="x", **options)


@pytest.mark.parametrize("n", [10, 14])
def test_a_matrix_and_its_adjoint_add_without_loss(n):
    a = laplacian(n)
    block = a + 0.5 * a.adjoint()
    largest = 2 + 2 * np.cos(np.pi / 2**n)
    assert block.success_probability == pytest.approx((block.scale * 1.5 * largest) ** 2, rel=1e-12)
    assert qaa.resources(block).success_probability == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(
    "combine",
    [
        lambda a: a @ a - 3j * a,
        lambda a: (5 - a) * 0.5,  # largest on basis state 0, which is no row
        lambda a: a - laplacian(9, boundary="periodic"),
        lambda a: a @ qaa.stateprep(9) + a,
    ],
)
def test_a_known_norm_is_that_of_the_whole_matrix(combine):
    problem = combine(laplacian(9)).problem
    assert problem.norm_is_known
    assert problem.norm == pytest.approx(np.linalg.norm(problem.apply(np.eye(512)), 2), rel=1e-12)


def test_a_norm_that_can_only_be_bounded_gives_no_success():
    a, x = laplacian(11), qaa.stateprep(11)
    for block in (a + x, a @ x, qaa.tensor(a @ x, qaa.stateprep(1))):
        assert block.success_probability is None
        assert qaa.resources(block).success_probability is None
