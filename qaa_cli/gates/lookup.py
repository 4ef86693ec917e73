"""A table lookup (QROM), which stands in for the paper's QRAM."""

from __future__ import annotations

from collections.abc import Sequence

from qaa_cli.circuit import Circuit, Gate, Qubits


def lookup(circuit: Circuit, address: Qubits, output: Qubits, words: Sequence[int]) -> None:
    """output ^= words[address], by unary iteration; addresses past the end give 0.

    Call it inside `compute`: it leaves a phase on each address, which `uncompute` removes.
    """
    gates: list[Gate] = []

    def visit(start: int, level: int, active: int | None) -> None:
        """Load the 2^level words from `start`, where `active` is set."""
        if level == 0:
            name, controls = ("x", ()) if active is None else ("cx", (active,))
            word = words[start]
            gates.extend(Gate(name, (*controls, q)) for i, q in enumerate(output) if word >> i & 1)
            return
        bit, half = address[level - 1], 1 << (level - 1)
        flip = Gate("x", (bit,))
        if active is None:
            branch, enter, switch, leave = bit, [flip], [flip], []
        else:
            branch = path[level - 1]
            meet = Gate("rccx", (active, bit, branch))
            enter, switch, leave = [flip, meet, flip], [Gate("cx", (active, branch))], [meet]
        left, right = (any(words[at : at + half]) for at in (start, start + half))
        gates.extend(enter if left else leave)
        if left:
            visit(start, level - 1, branch)
            gates.extend(switch if right else enter)
        if right:
            visit(start + half, level - 1, branch)
            gates.extend(leave)

    with circuit.scratch(len(address) - 1) as path:
        if any(words):
            visit(0, len(address), None)
        circuit.extend(gates)
