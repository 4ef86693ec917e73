import grids
import numpy as np
import pytest
import reference

import qaa_cli as qaa
from qaa_cli.block import Block, identity, start
from qaa_cli.gates.windowed import LEAKS
from qaa_cli.methods.toeplitz.separable.frequencies import ByFrequency
from qaa_cli.methods.toeplitz.separable.terms import Factor, Ladder
from qaa_cli.problems.matrices import Axis, boundary_named

WALLS = [("dirichlet", 1), ("dirichlet", 0), ("periodic", 0), ("neumann", 0), ("dirichlet-cell", 0)]


def low_pass_error(wall, first, size, copies, passed, from_middle):
    """The spectral error of a filter that keeps the `passed` modes at one end of the spectrum."""
    axis = Axis(size, 0.0, 1.0 if from_middle else -1.0, boundary_named(wall, first))
    factor = Factor(lambda steps, _: (steps < passed) * 1.0, passed)
    way = ByFrequency(Ladder(axis, from_middle), [factor], np.ones(1), 0.0, 2 * LEAKS[copies])
    circuit, data = start(axis.bits)
    way.approximate(0.0).append(circuit, data, [])
    held = reference.block(qaa.to_qasm(Block(circuit, identity(axis.bits).problem, "table", 1.0)))
    values, vectors = np.linalg.eigh(grids.matrix(size, 0.0, axis.off_diagonal, wall))
    kept = vectors[:, np.unique(values.round(9), return_inverse=True)[1] < passed]
    held[first : first + size, first : first + size] -= kept @ kept.T
    return np.linalg.norm(held, 2)


@pytest.mark.parametrize("copies", LEAKS)
@pytest.mark.parametrize(("wall", "first"), WALLS)
def test_a_sharp_filter_leaks_no_more_than_the_bound(wall, first, copies):
    rng = np.random.default_rng([copies, first, len(wall)])
    size = int(rng.choice([4, 5, 6] if wall == "dirichlet" else [3, 5, 6]))
    error = low_pass_error(wall, first, size, copies, rng.integers(1, 3), bool(rng.integers(2)))
    assert error <= 2 * LEAKS[copies]  # the filter has two steps
