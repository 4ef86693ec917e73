import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.stats import special_ortho_group
from unitaries import cx_count, on_data

from qaa_cli.block import start
from qaa_cli.gates.amplitudes import orthogonal

TINY = 1e-9
ROTATIONS = [
    *special_ortho_group.rvs(4, size=3, random_state=0),
    np.eye(4),
    -np.eye(4),
    np.diag([1.0, -1.0, -1.0, 1.0]),
    np.eye(4)[[1, 2, 0, 3]],
    block_diag([[1, -TINY], [TINY, 1]], np.eye(2)),
]


@pytest.mark.parametrize("index", range(len(ROTATIONS)))
def test_a_rotation_of_two_qubits_is_exact(index):
    circuit, pair = start(2)
    orthogonal.rotate_pair(circuit, pair, ROTATIONS[index])
    assert np.allclose(on_data(circuit), ROTATIONS[index], atol=1e-14, rtol=0)
    assert cx_count(circuit.gates) == 2


@pytest.mark.parametrize("index", range(len(ROTATIONS)))
def test_a_choice_of_two_rotations_is_exact(index):
    for other in (ROTATIONS[0], np.eye(4)):
        circuit, qubits = start(3)
        orthogonal.rotate_pair_by_case(circuit, qubits[2], qubits[:2], other, ROTATIONS[index])
        expected = block_diag(other, ROTATIONS[index])
        assert np.allclose(on_data(circuit), expected, atol=1e-14, rtol=0)
        assert cx_count(circuit.gates) <= 6


@pytest.mark.parametrize("count", [1, 2, 3])
def test_columns_are_completed_to_a_rotation(count):
    columns = -ROTATIONS[1][:, :count]
    rotation = orthogonal.completed(columns)
    assert np.array_equal(rotation[:, :count], columns)
    assert np.allclose(rotation.T @ rotation, np.eye(4))
    assert np.linalg.det(rotation) == pytest.approx(1)
