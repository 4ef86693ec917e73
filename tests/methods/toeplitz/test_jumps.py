"""A function of a matrix that jumps exactly at one of its eigenvalues."""

import numpy as np
import pytest
import reference
from shell import ok

import qaa_cli as qaa
from qaa_cli.problems.boundaries import boundary_named
from qaa_cli.problems.matrices import GridMatrix


@pytest.mark.parametrize(
    "options, trace",
    [
        ('-n 3 -y 1 --boundary periodic --apply "x<2"', 3),
        ('-n 3 -y 1 --boundary periodic --apply "x<=2"', 5),
        ('--size 5 -y 1 --apply "floor(x)"', 0 + 1 + 2 + 3 + 3),
        ('--size 6 -y 1 --boundary neumann --apply "x==3"', 1),
        ('--size 5 --diagonal 0.3 --off-diagonal -0.1 --apply "x<=0.2"', 2),
        ('--size 4,4 -y 1 --apply "x<4"', 6),
    ],
)
def test_the_trace_counts_an_eigenvalue_on_its_own_side(options, trace):
    held = reference.block(ok(f"toeplitz {options}").out)
    rows = qaa.read(ok(f"toeplitz {options}").out).problem.rows.indices()
    assert np.diag(held)[rows].sum() == pytest.approx(trace, abs=1e-4)


@pytest.mark.parametrize("name", ["dirichlet", "periodic", "neumann", "dirichlet-cell"])
@pytest.mark.parametrize("sizes", [[11], [12], [60], [9, 9], [10, 10], [14, 15], [5, 6, 4]])
def test_every_rational_eigenvalue_is_exact(name, sizes):
    for diagonal, entries in [(6, [-1, -1, -1]), (0.7, [0.1, 0.1, -0.3]), (-9.5, [0.25, 1, 2])]:
        boundaries = [boundary_named(name)] * len(sizes)
        matrix = GridMatrix.of(diagonal, sizes, entries[: len(sizes)], boundaries)
        found = matrix.eigenvalue_grid().ravel()
        rounded = np.array([round(value, 2) for value in found.tolist()])
        rational = np.abs(found - rounded) < 1e-12
        assert found[rational].tolist() == rounded[rational].tolist()
        assert found.mean() == pytest.approx(sum(np.diag(a.dense()).mean() for a in matrix.axes))


def test_an_eigenvalue_beside_the_end_of_a_long_spectrum_stays_there():
    matrix = qaa.toeplitz(26, 1).problem.matrix
    assert matrix.eigenvalue((1,)) > 0 and matrix.eigenvalue((2**26 - 1,)) < 4
