import itertools

import numpy as np
import pytest
from qiskit.quantum_info import Statevector
from unitaries import cx_count

from qaa_cli.block import start
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.gates.arithmetic import adders

STYLES = [{}, {"save_qubits": True}, {"measures_ands": True}]


def styled(bits, style):
    circuit, qubits = start(bits)
    vars(circuit).update(style)
    return circuit, qubits


def assert_maps(circuit, function, inputs=None, phase=lambda x: 0.0):
    """Each input has its own amplitude, so one run shows where each goes, and with what phase."""
    inputs = range(2 ** len(circuit.qubits("data"))) if inputs is None else inputs
    given, expected = np.zeros((2, 2**circuit.width), complex)
    for x in inputs:
        given[x] = 1 + x
        expected[function(x)] = (1 + x) * np.exp(1j * phase(x))
    found = Statevector(given).evolve(to_qiskit(circuit.width, decompose(circuit), circuit.phase))
    assert np.allclose(found.data, expected, atol=1e-10, rtol=0)


@pytest.mark.parametrize("style", STYLES[:2], ids=str)
@pytest.mark.parametrize("controlled", [False, True])
def test_add_constant(controlled, style):
    for constant in range(16):
        circuit, qubits = styled(5, style)
        adders.add_constant(circuit, qubits[:4], constant, qubits[4] if controlled else None)
        steps = [0 if controlled else constant, constant]
        assert_maps(circuit, lambda x, steps=steps: x - x % 16 + (x + steps[x >> 4]) % 16)


def test_a_run_of_equal_digits_takes_seven_cx_a_bit():
    for constant in (1, -1):
        circuit, qubits = start(41)
        adders.add_constant(circuit, qubits[:40], constant, qubits[40])
        assert cx_count(circuit.gates) <= 7 * 40


@pytest.mark.parametrize("style", STYLES[:2], ids=str)
@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("bits", [1, 2, 4])
def test_align_to_top(bits, first, style):
    size = 2**bits
    for stop in range(first + 1, size + 1):
        circuit, qubits = styled(bits + 1, style)
        adders.align_to_top(circuit, qubits[:-1], range(first, stop), qubits[-1])

        def expected(x, stop=stop):
            return (x - stop) % size if x < size else size + (first - 1 - x) % size

        assert_maps(circuit, expected)


@pytest.mark.parametrize("style", STYLES, ids=str)
@pytest.mark.parametrize("width, addend", [(1, 0), (1, 1), (3, 0), (3, 2), (3, 3), (4, 1)])
def test_add(width, addend, style):
    for carried in (0, 1):
        circuit, qubits = styled(width + addend + 1, style)
        adders.add(circuit, qubits[:width], qubits[width:-1], qubits[-1] if carried else None)

        def expected(x, carried=carried):
            total = x + (x >> width) % 2**addend + (x >> (width + addend)) * carried
            return x - x % 2**width + total % 2**width

        assert_maps(circuit, expected)


def test_a_phase_on_the_carry_into_the_top_qubit():
    circuit, qubits = start(6)
    adders.add(circuit, qubits[:3], qubits[3:5], qubits[5], carry_phase=0.3)
    assert_maps(
        circuit,
        lambda x: x - x % 8 + (x + x // 8 % 4 + x // 32) % 8,
        phase=lambda x: 0.3 * (x % 4 + x // 8 % 4 + x // 32 > 3),
    )


@pytest.mark.parametrize("style", STYLES, ids=str)
def test_flip_if_below(style):
    for addend, carried in itertools.product((1, 3), (0, 1)):
        circuit, qubits = styled(addend + 5, style)
        carry_in = qubits[-2] if carried else None
        adders.flip_if_below(circuit, qubits[:3], qubits[3:-2], carry_in, qubits[-1])

        def expected(x, addend=addend, carried=carried):
            bound = x // 8 % 2**addend + (x >> addend + 3 & carried)
            return x ^ (x % 8 < bound) << addend + 4

        assert_maps(circuit, expected)


@pytest.mark.parametrize("width", [1, 2, 4])
def test_one_chain_tests_for_all_ones_and_increments(width):
    circuit, qubits = start(width + 2)
    with adders.all_ones(circuit, qubits[:width], increment_by=qubits[-2]) as full:
        circuit.add("cx", full, qubits[-1])
    size = 2**width

    def expected(x):
        return (x - x % size + (x + (x >> width & 1)) % size) ^ 2 * size * (x % size == size - 1)

    assert_maps(circuit, expected)
