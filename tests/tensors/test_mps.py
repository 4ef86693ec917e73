"""Reading an MPS gives what its dense vector gives."""

import numpy as np
import pytest

from qaa_cli.tensors.chain import compress, in_order
from qaa_cli.tensors.mps import MPS

ORDER = [3, 0, 4, 1, 2]


@pytest.fixture
def state():
    rng, bonds = np.random.default_rng(0), [1, 2, 3, 3, 2, 1]
    shapes = [(bonds[i], 2, bonds[i + 1]) for i in range(5)]
    return MPS([rng.normal(size=s) + 1j * rng.normal(size=s) for s in shapes], ORDER)


def vector_of(state):
    def amplitude(index):
        matrices = [t[:, index >> q & 1] for t, q in zip(state.tensors, state.qubits, strict=True)]
        return np.linalg.multi_dot(matrices).item()

    return np.array([amplitude(index) for index in range(32)])


def test_amplitudes_lengths_and_order(state):
    vector, canonical, some = vector_of(state), state.keep(range(5)), np.array([3, 17, 30])
    assert np.allclose(state.dense(), vector)
    assert np.allclose(state.amplitudes(some), vector[some])
    assert np.allclose(state.keep([0, 1, 2]).dense(), vector[:8])
    assert state.length() == pytest.approx(np.linalg.norm(vector))
    held, rest, largest = canonical.split(some)
    assert np.allclose(held, vector[some])
    assert rest == pytest.approx(np.linalg.norm(np.delete(vector, some)))
    assert np.abs(np.delete(vector, some)).max() <= largest < rest
    ordered = in_order(canonical, cutoff=1e-12)
    assert ordered.qubits == [0, 1, 2, 3, 4]
    assert np.allclose(vector_of(ordered), vector)


def test_compression_finds_the_schmidt_weights_and_drops_what_is_repeated(state):
    tensors, bonds = compress(state.minus(state, -1).tensors, cutoff=1e-9)
    assert np.allclose(MPS(tensors, ORDER).dense(), 2 * vector_of(state))
    assert list(map(len, bonds)) == [2, 3, 3, 2]
    across = vector_of(MPS(tensors, [4, 3, 2, 1, 0])).reshape(4, 8)
    assert bonds[1] == pytest.approx(np.linalg.svd(across, compute_uv=False)[:3])


def test_draws_follow_the_squared_amplitudes(state):
    chances = np.abs(vector_of(state)) ** 2
    drawn = state.keep(range(5)).draw(20_000, np.random.default_rng(0))
    assert np.allclose(
        np.bincount(drawn, minlength=32) / 20_000, chances / chances.sum(), atol=0.01
    )
