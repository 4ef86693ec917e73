"""A phase on one basis state of many qubits."""

from __future__ import annotations

from collections.abc import Container

from qaa_cli.circuit import Circuit, Qubits


def mark(circuit: Circuit, qubits: Qubits, ones: Container[int], phase: float) -> None:
    """e^(i·phase) where, of `qubits`, just `ones` are set. 6 CX a qubit, and one of scratch."""
    with circuit.scratch(int(len(qubits) > 2)) as scratch:
        with circuit.compute() as conjunction:
            circuit.each("x", [qubit for qubit in qubits if qubit not in ones])
            tested = _down_to_two(circuit, qubits, scratch)
        _phase_if(circuit, tested, phase)
        circuit.uncompute(conjunction)


def mark_on(
    circuit: Circuit, qubits: Qubits, ones: Container[int], phase: float, spare: Qubits
) -> None:
    """The same by a tree of ANDs on these qubits in 0, as far as they reach. One is enough.

    A measurement can undo each AND of the tree, which halves the T gates.
    """
    count = len(qubits) if len(spare) >= len(qubits) - 1 else len(spare)
    tree = list(qubits[:count])
    with circuit.compute() as conjunction:
        circuit.each("x", [qubit for qubit in qubits if qubit not in ones])
        for result in spare[: max(count - 1, 0)]:
            circuit.add("and", tree.pop(0), tree.pop(0), result)
            tree.append(result)
        tested = _down_to_two(circuit, [*tree, *qubits[count:]], spare[-1:])
    _phase_if(circuit, tested, phase)
    circuit.uncompute(conjunction)


def _down_to_two(circuit: Circuit, qubits: Qubits, scratch: Qubits) -> Qubits:
    """At most two qubits that are set just when all of `qubits` were.

    Once a pair is known to be 11, its two qubits can hold other results: if it is not, nothing
    else matters (the conditionally clean ancillas of Khattar and Gidney, arXiv:2407.17966).
    """

    def store(a: int, b: int, known_one: int) -> int:
        circuit.add("rccx", a, b, known_one)
        circuit.add("x", known_one)
        return known_one

    if len(qubits) <= 2:
        return qubits
    circuit.add("rccx", qubits[0], qubits[1], scratch[0])
    # Each further pair's AND goes on the second qubit of the pair before it.
    starts = range(2, len(qubits) - 1, 2)
    results = [store(qubits[i], qubits[i + 1], qubits[i - 1]) for i in starts]
    rest = qubits[-1] if len(qubits) % 2 else results.pop()
    # Those results are then gathered, from last to first, on the pairs' first qubits.
    for pair in reversed(range(len(results))):
        rest = store(results[pair], rest, qubits[2 * pair])
    return [scratch[0], rest]


def _phase_if(circuit: Circuit, tested: Qubits, phase: float) -> None:
    if tested:
        circuit.add("cp" if len(tested) == 2 else "p", *tested, angle=phase)
    else:
        circuit.phase += phase
