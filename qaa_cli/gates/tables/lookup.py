"""A table lookup (QROM), which stands in for the paper's QRAM."""

from __future__ import annotations

from collections.abc import Sequence

from qaa_cli.circuit import Circuit, Gate, Qubits, inverse


def lookup(circuit: Circuit, address: Qubits, output: Qubits, words: Sequence[int]) -> None:
    """output ^= words[address], by unary iteration. Addresses past the end give 0.

    Call it inside `compute`: it leaves a phase on each address, which `uncompute` removes.
    """
    gates: list[Gate] = []

    def visit(start: int, level: int, active: int | None) -> None:
        """Load the 2^level words from `start`. `active` is set if the address is among them."""
        if level == 0:
            name, controls = ("x", ()) if active is None else ("cx", (active,))
            word = words[start]
            gates.extend(Gate(name, (*controls, q)) for i, q in enumerate(output) if word >> i & 1)
            return
        bit, half = address[level - 1], 1 << (level - 1)
        flip = Gate("x", (bit,))
        # `branch` is set for the lower half, then for the upper half, and is then restored.
        if active is None:
            branch, enter_lower, enter_upper, switch = bit, [flip], [], [flip]
        else:
            branch = path[level - 1]
            enter_upper = [Gate("and", (active, bit, branch))]
            enter_lower, switch = [flip, *enter_upper, flip], [Gate("cx", (active, branch))]
        has_lower, has_upper = (any(words[at : at + half]) for at in (start, start + half))
        gates.extend(enter_lower if has_lower else enter_upper)
        if has_lower:
            visit(start, level - 1, branch)
            gates.extend(switch if has_upper else inverse(enter_lower))
        if has_upper:
            visit(start + half, level - 1, branch)
            gates.extend(inverse(enter_upper))

    with circuit.scratch(len(address) - 1) as path:
        if any(words):
            visit(0, len(address), None)
        circuit.extend(gates)
