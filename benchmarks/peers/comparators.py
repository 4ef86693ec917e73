"""x/2^n as the share of a uniform register that lies below x."""

import cirq
import numpy as np
from qiskit import QuantumCircuit
from qiskit.synthesis import adder_ripple_c04
from qualtran.bloqs.arithmetic.comparison import LinearDepthGreaterThan
from qualtran.bloqs.mcmt import And

from benchmarks.peers.encoding import Encoding


def qiskit_adder(n: int) -> Encoding:
    """The carry out of x + r. The sum may stay in r, since the Hadamards add up all of it."""
    adder = adder_ripple_c04(n, kind="half").decompose(["MAJ", "UMA"])
    circuit = adder.copy_empty_like("adder_ripple_c04")
    for step in adder.data:
        if step.name == "ccx":
            # Each is undone on the same bits, so relative phases cancel, at half the CX.
            circuit.rccx(*step.qubits)
        else:
            circuit.append(step)
    return _against_uniform(circuit, n)


def qualtran_comparator(n: int, *, measured: bool) -> Encoding:
    """Qualtran's own decomposition, gate for gate, with the cheapest form of each AND."""
    wires = cirq.LineQubit.range(2 * n + 1)
    # Qualtran puts the high bit first.
    registers = {"a": wires[:n][::-1], "b": wires[n:-1][::-1], "target": wires[-1:]}
    source = LinearDepthGreaterThan(n).decompose_bloq().to_cirq_circuit(cirq_quregs=registers)
    wires += sorted(source.all_qubits() - set(wires))
    place = {wire: index for index, wire in enumerate(wires)}

    circuit = QuantumCircuit(len(wires), 1, name="LinearDepthGreaterThan")
    plain = {cirq.X: circuit.x, cirq.CNOT: circuit.cx}
    for operation in source.all_operations():
        qubits = [place[wire] for wire in operation.qubits]
        if operation.gate == And():
            circuit.rccx(*qubits)
            circuit.sdg(qubits[2])
        elif operation.gate != And(uncompute=True):
            plain[operation.gate](*qubits)
        elif measured:
            circuit.h(qubits[2])
            circuit.measure(qubits[2], 0)
            with circuit.if_test((circuit.clbits[0], 1)):
                circuit.cz(*qubits[:2])
                circuit.x(qubits[2])
        else:
            circuit.s(qubits[2])
            circuit.rccx(*qubits)
    return _against_uniform(circuit, n)


def _against_uniform(comparator: QuantumCircuit, n: int) -> Encoding:
    """`comparator` has x, then the other number, then its verdict."""
    circuit = comparator.copy_empty_like()
    circuit.h(range(n, 2 * n))
    circuit.compose(comparator, inplace=True)
    circuit.h(range(n, 2 * n))
    circuit.x(2 * n)
    return Encoding(circuit, 1.0, 1 - 2.0**-n, lambda: np.arange(2**n) / 2**n)
