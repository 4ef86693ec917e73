"""A phase on one basis state of many qubits."""

from __future__ import annotations

from collections.abc import Container

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.arithmetic.adders import all_ones


def mark(circuit: Circuit, qubits: Qubits, ones: Container[int], phase: float) -> None:
    """e^(i·phase) where, of `qubits`, just `ones` are set. 6 CX a qubit, and one of scratch.

    Once a pair is known to be 11, its two qubits can hold other results: if it is not, nothing
    else matters (the conditionally clean ancillas of Khattar and Gidney, arXiv:2407.17966).
    """

    def store(a: int, b: int, known_one: int) -> int:
        circuit.add("rccx", a, b, known_one)
        circuit.add("x", known_one)
        return known_one

    with circuit.scratch(int(len(qubits) > 2)) as scratch:
        with circuit.compute() as conjunction:
            circuit.each("x", [qubit for qubit in qubits if qubit not in ones])
            tested = list(qubits)
            if scratch:
                circuit.add("rccx", qubits[0], qubits[1], scratch[0])
                # Each further pair's AND goes on the second qubit of the pair before it.
                starts = range(2, len(qubits) - 1, 2)
                results = [store(qubits[i], qubits[i + 1], qubits[i - 1]) for i in starts]
                rest = qubits[-1] if len(qubits) % 2 else results.pop()
                # Those results are then gathered, from last to first, on the pairs' first qubits.
                for pair in reversed(range(len(results))):
                    rest = store(results[pair], rest, qubits[2 * pair])
                tested = [scratch[0], rest]
        if tested:
            circuit.add("cp" if len(tested) == 2 else "p", *tested, angle=phase)
        else:
            circuit.phase += phase
        circuit.uncompute(conjunction)


def mark_by_ands(circuit: Circuit, qubits: Qubits, ones: Container[int], phase: float) -> None:
    """The same with a scratch qubit for each. Measuring those undoes them, for half the T gates."""
    with circuit.compute() as flips:
        circuit.each("x", [qubit for qubit in qubits if qubit not in ones])
    with all_ones(circuit, qubits) as all_set:
        circuit.add("p", all_set, angle=phase)
    circuit.uncompute(flips)
