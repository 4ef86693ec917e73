import grids
import numpy as np
import pytest
import reference

import qaa_cli as qaa
from qaa_cli.block import Block, identity, start
from qaa_cli.gates.fourier.windowed import LEAKS, _harmonics
from qaa_cli.methods.matrices.separable import blocks
from qaa_cli.methods.matrices.separable.frequencies import ByFrequency
from qaa_cli.methods.matrices.separable.terms import Factor, Ladder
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
    error = low_pass_error(wall, first, size, copies, *rng.integers([1, 0], [3, 2]).tolist())
    assert error <= 2 * LEAKS[copies]  # the filter has two steps


@pytest.mark.parametrize("copies", LEAKS)
def test_the_bound_holds_wherever_the_frequencies_fall(copies):
    """A long ring, near one border between two peaks. Rounding may move that border by 1/32."""
    harmonics = _harmonics(copies) / np.linalg.norm(_harmonics(copies))
    places, peaks = np.arange(copies) - (copies - 1) / 2, np.arange(-5, 5) + 0.5
    worst = 0.0
    for spacing in np.array([1, 0.9, 0.7, 0.51]) / copies:
        for first in np.linspace(-1 / 32, spacing, 9):
            passed = np.arange(first, 16, spacing)
            waves = np.sinc(copies * (passed[:, None] - peaks)[..., None] - places) @ harmonics
            held = waves.T @ waves * spacing * copies
            worst = max(worst, np.linalg.norm(held - np.diag(peaks > 0), 2))
    assert worst <= LEAKS[copies]


@pytest.mark.slow
def test_a_mutant_of_the_transform_fails_just_when_its_block_is_wrong(monkeypatch):
    """Each mutant lacks one gate of the transform, on the way in or on the way back."""
    epsilon = 1e-2
    monkeypatch.setattr(blocks, "_cheapest", lambda bits, ways, *_: [each[0] for each in ways])
    block = qaa.toeplitz(size=2, y=2, apply="1/x", method="separable", epsilon=epsilon)
    assert "copy" in {register.name for register in block.circuit.registers}
    lines = qaa.to_qasm(block).splitlines()
    on_copies = [i for i, line in enumerate(lines) if line.endswith("];") and " copy[" in line]
    caught = 0
    for dropped in np.random.default_rng(0).choice(on_copies, 8, replace=False):
        mutant = "\n".join(lines[:dropped] + lines[dropped + 1 :])
        error = reference.inverse_error(mutant, reference.tridiagonal(2, 4.0))
        if error > 2 * epsilon:
            assert not qaa.simulate(mutant).passed, lines[dropped]
            caught += 1
        elif error < epsilon / 2:
            assert qaa.simulate(mutant).passed, lines[dropped]
    assert caught >= 5
