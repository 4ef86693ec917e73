"""Blocks in Cirq, PennyLane and Qualtran, each judged by that framework's own simulator."""

from functools import cache

import cirq
import numpy as np
import pennylane as qml
import pytest
from pages import run_page
from qualtran import CtrlSpec
from qualtran.bloqs.basic_gates import Hadamard
from qualtran.bloqs.block_encoding import (
    BlockEncoding,
    LinearCombination,
    Product,
    TensorProduct,
    Unitary,
)
from qualtran.bloqs.mcmt import And
from qualtran.resource_counting import QECGatesCost, get_cost_value
from scipy.linalg import block_diag
from shell import ROOT

import qaa_cli as qaa

X = np.diag(np.arange(4) / 4)
BAND = 2 * np.eye(4) - 1.3 * np.eye(4, k=-1) - 0.7 * np.eye(4, k=1)
DENSE = np.array([[1, 2j], [-0.5, 0.3 - 1j]])
PHASES = np.diag(np.exp(1j * (0.4 + np.arange(4) / 4)))
UNITARY = np.exp(0.4j) * np.fft.fft(np.eye(4)) / 2
VALUES = np.array([3, -1, 4j, 2])
SOLVED = np.linalg.inv(4 * np.eye(4) - np.roll(np.eye(4), 1, 0) - np.roll(np.eye(4), -1, 0))


def band():
    return qaa.toeplitz(2, diagonals=[-1.3, 2, -0.7], apply="x", method="band")


def through_a_file(block, **options):
    qaa.write(block, "block.qasm", **options)
    return qaa.read("block.qasm")


CASES = {
    "real": (lambda: qaa.stateprep(2), X),
    "ones": (lambda: qaa.stateprep(2, method="paper"), X),
    "not Hermitian": (band, BAND),
    "complex": (lambda: qaa.matrix(DENSE), DENSE),
    "phases": (lambda: qaa.polyeval(2, "exp(i*(0.4+x))"), PHASES),
    "no ancilla": (lambda: qaa.matrix(UNITARY), UNITARY),
    "ANDs on flags": (lambda: qaa.stateprep(2, method="cascade"), X),
    "only a phase": (lambda: 1j * qaa.identity(2), 1j * np.eye(4)),
    "idle": (lambda: qaa.tensor(qaa.identity(1), qaa.matrix(DENSE)), np.kron(DENSE, np.eye(2))),
    "solver": (lambda: qaa.toeplitz(2, diagonal=4, off_diagonal=-1, boundary="periodic"), SOLVED),
    "state": (lambda: qaa.stateprep(values=VALUES), VALUES),
    "amplified": (lambda: qaa.amplify(qaa.stateprep(2) @ qaa.stateprep(values=VALUES)), X @ VALUES),
    "sum": (lambda: qaa.stateprep(2) - 0.5j, X - 0.5j * np.eye(4)),
    "product": (lambda: band() @ qaa.stateprep(2), BAND @ X),
    "file": (lambda: through_a_file(-1j * band()), -1j * BAND),
    "flat file": (lambda: through_a_file(-1j * band(), dialect="qasm2"), -1j * BAND),
    "measuring file": (lambda: through_a_file(band(), uncompute="measure"), BAND),
}
every_case = pytest.mark.parametrize("name", CASES)


@cache
def case(name):
    """The block, and scale × target with a state as one column."""
    make, target = CASES[name]
    block = make()
    return block, block.scale * np.reshape(target, (len(target), -1))


def assert_top_left(matrix, name):
    block, target = case(name)
    rows, columns = target.shape
    error = np.linalg.norm(matrix[:rows, :columns] - target, 2)
    assert error <= block.scale * block.error + 1e-12


def test_the_cases_are_what_they_say():
    assert case("ones")[0].ones
    assert case("no ancilla")[0].num_qubits == 2
    assert "measure" in qaa.to_qasm(band(), uncompute="measure")


@every_case
def test_cirq(name):
    block, _ = case(name)
    circuit = block.to_cirq()
    assert sorted(circuit.all_qubits()) == cirq.LineQubit.range(block.num_qubits)
    unitary = cirq.unitary(circuit)
    assert_top_left(unitary, name)
    assert np.allclose(cirq.unitary(cirq.inverse(circuit)), unitary.conj().T, atol=1e-12, rtol=0)


@every_case
def test_cirq_under_a_control(name):
    block, target = case(name)
    control = cirq.LineQubit(-1)
    on = cirq.CircuitOperation(block.to_cirq().freeze()).controlled_by(control)
    simulator = cirq.Simulator(dtype=np.complex128)
    state = simulator.simulate(cirq.Circuit(cirq.H(control), on)).final_state_vector
    off, on = np.sqrt(2) * state.reshape(2, -1)
    assert np.allclose(off, np.eye(len(off))[0], atol=1e-12, rtol=0)
    assert np.linalg.norm(on[: len(target)] - target[:, 0]) <= block.scale * block.error + 1e-12


@every_case
def test_pennylane(name):
    assert_top_left(qml.matrix(case(name)[0].to_pennylane()), name)


@every_case
@pytest.mark.parametrize("device", ["default.qubit", "lightning.qubit"])
def test_pennylane_in_a_qnode_with_control_and_inverse(name, device):
    block, target = case(name)
    wires = [f"w{i}" for i in range(block.num_qubits)]
    column = target.shape[1] - 1

    @qml.qnode(qml.device(device, wires=["control", *wires]))
    def run():
        qml.BasisState(column, wires)
        qml.Hadamard("control")
        block.to_pennylane(wires)
        qml.ctrl(qml.adjoint(block.to_pennylane(wires)), "control")
        return qml.state()

    applied, undone = np.sqrt(2) * run().reshape(2, -1)
    assert np.allclose(undone, np.eye(len(undone))[column], atol=1e-12, rtol=0)
    error = np.linalg.norm(applied[: len(target)] - target[:, column])
    assert error <= block.scale * block.error + 1e-12


def test_pennylane_transforms_singular_values():
    block, target = case("complex")
    wires = range(block.num_qubits)
    angles = qml.poly_to_angles([0, -0.5, 0, 1], "QSVT")
    qsvt = qml.QSVT(block.to_pennylane(), [qml.PCPhase(a, dim=2, wires=wires) for a in angles])
    left, _, right = np.linalg.svd(target)
    singular = np.linalg.svd(target, compute_uv=False)
    found = left.conj().T @ qml.matrix(qsvt, wire_order=wires)[:2, :2] @ right.conj().T
    assert np.allclose(found.real, np.diag(singular**3 - 0.5 * singular), atol=1e-5)


@pytest.mark.parametrize("wires", [[0], [0, 1, 1], range(9)])
def test_pennylane_refuses_the_wrong_wires(wires):
    with pytest.raises(qaa.QaaError, match="3 qubits once"):
        case("idle")[0].to_pennylane(wires)


def encoded(bloq):
    """The matrix that a `BlockEncoding` holds, with its other registers from 0 to 0."""
    step = 2 ** (bloq.ancilla_bitsize + bloq.resource_bitsize)
    return bloq.alpha * bloq.tensor_contract()[::step, ::step]


def t_gates(bloq, **options):
    return get_cost_value(bloq, QECGatesCost()).total_t_count(**options)


@every_case
def test_qualtran_with_rotations(name):
    block, _ = case(name)
    bloq = block.to_qualtran(synthesise=False)
    assert isinstance(bloq, BlockEncoding)
    assert (bloq.alpha, bloq.system_bitsize) == (1 / block.scale, block.data_qubits)
    unitary = bloq.tensor_contract()
    step = 2**bloq.ancilla_bitsize
    assert_top_left(unitary[::step, ::step], name)
    # An AND that held only for flags in 0 would lose amplitude here.
    assert np.allclose(unitary @ unitary.conj().T, np.eye(len(unitary)), atol=1e-12, rtol=0)


@pytest.mark.parametrize("name", ["ones", "not Hermitian", "phases", "state", "measuring file"])
def test_qualtran_in_clifford_t(name):
    block, target = case(name)
    bloq = block.to_qualtran()
    found = encoded(bloq)[:, : target.shape[1]]
    assert np.linalg.norm(found - target / block.scale, 2) <= bloq.epsilon + 1e-12 < 1e-4


@every_case
def test_qualtran_counts_the_t_gates_of_our_file(name):
    text = qaa.to_qasm(case(name)[0], uncompute="measure", dialect="clifford-t")
    ours = sum(line.startswith(("t ", "tdg ")) for line in text.splitlines())
    assert t_gates(case(name)[0].to_qualtran()) == ours


@pytest.mark.parametrize(
    "make",
    [
        lambda **t: qaa.polyeval(16, "gaussian", domain=(-4, 4), **t),
        lambda **t: qaa.polyeval(8, "gaussian", domain=(-4, 4), state=True, amplify=True, **t),
        lambda **t: qaa.toeplitz(8, y=2, **t),
        lambda **t: qaa.toeplitz(6, diagonal=2, off_diagonal=-1, **t),
    ],
    ids=["Gaussian", "amplified Gaussian", "solver", "Poisson"],
)
def test_qualtran_counts_the_cheapest_blocks_as_we_do(make):
    block = make(minimize="t", uncompute="measure")
    ours, bloq = qaa.resources(block, clifford_t=True).to_json(), block.to_qualtran()
    assert t_gates(bloq) == bloq.t_complexity().t == ours["t_count"]
    assert bloq.bloq_counts()[And().adjoint()] > 0

    bloq = block.to_qualtran(synthesise=False)
    assert t_gates(bloq, ts_per_rotation=0) == ours["t_exact"]
    shares = [
        each.eps * n
        for each, n in bloq.bloq_counts().items()
        if each.signature.n_qubits() == 1 and hasattr(each, "eps")
    ]
    assert not shares or sum(shares) == pytest.approx(ours["synthesis_epsilon"])


def test_qualtran_counts_what_it_simulates():
    bloq = band().to_qualtran()
    for each in (bloq, bloq.adjoint(), case("ones")[0].to_qualtran(synthesise=False).controlled()):
        assert t_gates(each.decompose_bloq()) == t_gates(each) > 0


def test_qualtran_combines_blocks():
    a, x, phases, dense = (
        case(name)[0].to_qualtran(synthesise=False)
        for name in ("not Hermitian", "real", "phases", "complex")
    )
    assert len({a, x, band().to_qualtran(synthesise=False), a.adjoint().adjoint()}) == 2
    assert np.allclose(encoded(Product((a.adjoint(), phases, x))), BAND.T @ PHASES @ X, atol=1e-5)
    bare = case("no ancilla")[0].to_qualtran(synthesise=False)
    assert np.allclose(encoded(Product((bare, x))), UNITARY @ X, atol=1e-5)
    hadamard = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    both = TensorProduct((dense, Unitary(Hadamard())))
    assert np.allclose(encoded(both), np.kron(DENSE, hadamard), atol=1e-5)
    # Equal weights over alpha need no precision from Qualtran's own preparation.
    weights = (1 / x.alpha, -1 / phases.alpha)
    total = LinearCombination((x, phases), weights, lambd_bits=1)
    assert np.allclose(encoded(total), weights[0] * X + weights[1] * PHASES, atol=1e-5)


@pytest.mark.parametrize("name", ["not Hermitian", "complex", "only a phase", "ANDs on flags"])
def test_qualtran_under_a_control(name):
    bloq = case(name)[0].to_qualtran(synthesise=False)
    unitary = bloq.tensor_contract()
    idle = np.eye(len(unitary))
    found = bloq.controlled().tensor_contract()
    assert np.allclose(found, block_diag(idle, unitary), atol=1e-12, rtol=0)
    found = bloq.adjoint().controlled(CtrlSpec(cvs=0)).tensor_contract()
    assert np.allclose(found, block_diag(unitary.conj().T, idle), atol=1e-12, rtol=0)


def test_every_recipe_runs():
    assert run_page(ROOT / "docs" / "frameworks.md")
