"""The shared parts, each as a whole unitary against its definition."""

import numpy as np
import pytest
from qiskit.quantum_info import Statevector
from unitaries import cx_count, on_data, unitary

from qaa_cli.block import start
from qaa_cli.circuit import ROTATIONS, TOFFOLIS, Circuit, Gate
from qaa_cli.circuit.basis import BASIS, DEFINITIONS, PHASE_GATES, to_basis
from qaa_cli.circuit.cancel import cancel
from qaa_cli.circuit.control import add_controlled
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.gates.amplitudes import states
from qaa_cli.gates.amplitudes.reflection import mark
from qaa_cli.gates.arithmetic import comparators
from qaa_cli.gates.fourier import qft
from qaa_cli.gates.tables import multiplexer
from qaa_cli.gates.tables.lookup import lookup

ARITY = {"cx": 2, "cz": 2, "cry": 2, "crz": 2, "cp": 2, "swap": 2}
ARITY |= dict.fromkeys(TOFFOLIS, 3)
EVERY_GATE = [
    Gate(name, tuple(range(ARITY.get(name, 1)))[::-1], -0.37 * (name in ROTATIONS))
    for name in sorted(BASIS | set(DEFINITIONS) | set(PHASE_GATES))
]


@pytest.mark.parametrize("gate", EVERY_GATE, ids=lambda gate: gate.name)
def test_each_gate_in_the_basis_inverted_and_controlled(gate):
    expected = unitary(3, [gate])
    gates, phase = to_basis([gate])
    assert {each.name for each in gates} <= BASIS
    assert np.allclose(unitary(3, gates, phase), expected, atol=1e-14, rtol=0)
    assert cx_count([gate]) == sum(each.name == "cx" for each in gates)
    assert np.allclose(unitary(3, [gate.inverse()]), expected.conj().T)
    circuit, _ = start(4)
    add_controlled(circuit, 3, [gate], 0.5)
    both = np.kron(np.diag([1, 0]), np.eye(8)) + np.kron(np.diag([0, np.exp(0.5j)]), expected)
    assert np.allclose(on_data(circuit), both)


def test_an_unknown_gate_has_no_inverse():
    with pytest.raises(ValueError, match="'measure' has no known inverse"):
        Gate("measure", (0,)).inverse()


def test_a_marked_and_is_undone_by_its_partner_or_by_a_plain_one():
    first = Gate("and", (0, 1, 2))
    assert first.inverse().name == "unand"
    assert cancel([first, first.inverse()]) == cancel([first, Gate("rccx", (0, 1, 2))]) == []


@pytest.mark.parametrize("controls, idle", [(3, 0), (4, 0), (3, 1), (4, 1), (5, 1), (4, 2), (5, 3)])
def test_multi_controlled_x_borrows_qubits_in_any_state(controls, idle):
    circuit, _ = start(controls + 1 + idle)
    circuit.flip(range(controls), controls)
    assert np.allclose(on_data(circuit), unitary(circuit.width, circuit.gates))


def test_cancelling_keeps_the_unitary_and_tiny_angles():
    rng = np.random.default_rng(0)
    gates = [EVERY_GATE[i] for i in rng.integers(len(EVERY_GATE), size=60)]
    assert cancel(gates + [gate.inverse() for gate in reversed(gates)]) == []
    assert np.allclose(unitary(3, cancel(gates)), unitary(3, gates))
    assert cancel([Gate("ry", (0,), 1e-30)] * 2) == [Gate("ry", (0,), 2e-30)]


@pytest.mark.parametrize("kept", [0, 1, 2])
@pytest.mark.parametrize("borders", [(8,), (5,), (4, 8, 12), (1, 6, 15), (3, 8)])
def test_piece_index(borders, kept):
    circuit, bits = start(4)
    with comparators.piece_index(circuit, bits, borders, kept) as piece:
        for i, qubit in enumerate(piece):
            circuit.add("p", qubit, angle=2**i)
    run = to_qiskit(circuit.width, circuit.gates)
    state = Statevector(np.pad(np.ones(16) / 4, (0, 2**circuit.width - 16))).evolve(run)
    expected = np.exp(1j * np.searchsorted(borders, range(16), side="right"))
    assert np.allclose(state.data[:16] * 4, expected)


@pytest.mark.parametrize("words", [[3], [0, 2, 1], [1, 0, 0, 0, 0, 0, 3, 2], [0, 0, 0, 0, 0, 1]])
def test_lookup(words):
    circuit, address = start(3)
    output = circuit.register("out", 2, "work", "")
    with circuit.compute() as loading:
        lookup(circuit, address, output, words)
    for i, qubit in enumerate(output):
        circuit.add("p", qubit, angle=2**i)
    circuit.uncompute(loading)
    assert np.allclose(on_data(circuit), np.diag(np.exp(1j * np.pad(words, (0, 8 - len(words))))))


@pytest.mark.parametrize("decay", [0.0, 0.4])
@pytest.mark.parametrize("count", [1, 2, 3, 5, 7, 10, 11, 13, 16])
def test_geometric_state(count, decay):
    circuit, qubits = start(4)
    states.geometric(circuit, qubits, count, decay)
    weights = np.exp(-decay * np.arange(16)) * (np.arange(16) < count)
    assert np.allclose(on_data(circuit)[:, 0], np.sqrt(weights / weights.sum()))


@pytest.mark.parametrize("count", [1, 3, 11, 16])
def test_a_table_costs_one_cx_an_entry_whatever_its_length(count):
    values = np.random.default_rng(count).uniform(-1, 1, count)
    circuit, controls = start(4)
    multiplexer.amplitudes(circuit, controls, *circuit.register("flag", 1, "flag", ""), values)
    assert np.allclose(np.diag(on_data(circuit))[:count], values)
    assert cx_count(circuit.gates) <= count + 2


@pytest.mark.parametrize("n", [1, 2, 5, 7])
def test_fourier_transform(n):
    circuit, bits = start(n)
    order = qft.fourier_transform(circuit, bits)
    k = np.arange(2**n)
    placed = sum((k >> i & 1) << qubit for i, qubit in enumerate(order))
    assert np.allclose(on_data(circuit)[placed], np.fft.ifft(np.eye(2**n), norm="ortho"))


@pytest.mark.parametrize("width", range(1, 9))
def test_marking_one_pattern_takes_one_scratch_qubit(width):
    circuit, bits = start(width)
    mark(circuit, bits, bits[1::3], 0.7)
    pattern = sum(1 << bit for bit in bits[1::3])
    assert np.allclose(on_data(circuit), np.diag(np.exp(0.7j * (np.arange(2**width) == pattern))))
    assert circuit.width <= width + 1
    assert cx_count(circuit.gates) <= max(6 * width - 10, 0)


def test_scratch_is_reused():
    circuit = Circuit()
    with circuit.scratch(2) as first, circuit.scratch(1) as second:
        assert not set(first) & set(second)
    with circuit.scratch(3):
        assert circuit.width == 3
