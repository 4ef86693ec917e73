"""Unary iteration, and a table lookup (QROM), which stands in for the paper's QRAM.

Unary iteration gives, for one key after another, a qubit that is set when an address holds that
key. It walks a tree that tests one address bit at each node. A node takes one scratch qubit and one
AND, which a CX switches from the lower branch to the upper (Babbush et al., arXiv:1805.03662).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from qaa_cli.circuit import Circuit, Gate, Qubits

Case = tuple[int, tuple[int, ...]]  # a key, and its control, if it needs one


def highest_difference(keys: Sequence[int]) -> int:
    """The highest bit in which sorted keys differ. A tree that tests it keeps them in order."""
    return (keys[0] ^ keys[-1]).bit_length() - 1


def iterate(
    circuit: Circuit,
    address: Qubits,
    keys: Sequence[int],
    telling_bit: Callable[[Sequence[int]], int] | None = None,
    *,
    in_any_order: bool = False,
) -> Iterator[Case]:
    """Yield each key with its control, while the caller adds the gates for that key.

    Without `telling_bit` the address may hold anything, and every bit is tested. Each key is then
    left with a phase, so this belongs inside `compute`.

    With it, the address must hold one of the keys. A node tests the bit that `telling_bit` picks to
    tell its keys apart, so K keys take at most K - 2 ANDs. No phase is left.

    The lower branch of each node comes first, unless `in_any_order` allows a cheaper order.
    """

    def add(name: str, *qubits: int) -> None:
        circuit.gates.append(Gate(name, qubits, 0.0, True))

    def visit(
        keys: Sequence[int], depth: int, active: tuple[int, ...], first: int
    ) -> Iterator[Case]:
        """The keys that agree in the bits tested so far. Those whose next bit is `first` lead."""
        if depth == len(address) or (telling_bit and len(keys) == 1):
            yield keys[0], active
            return
        place = telling_bit(keys) if telling_bit else len(address) - 1 - depth
        bit = address[place]
        halves = {side: [k for k in keys if k >> place & 1 == side] for side in (first, 1 - first)}
        sides = [side for side, half in halves.items() if half]

        def flip_if_lower(side: int) -> None:
            if side == 0:
                add("x", bit)

        def descend(side: int, control: int) -> Iterator[Case]:
            # If the second half starts as the first ended, parts of their ANDs cancel.
            is_reversed = in_any_order and side != first
            return visit(halves[side], depth + 1, (control,), int(is_reversed))

        if not active:  # At the root, the bit itself is the control.
            for side in sides:
                flip_if_lower(side)
                yield from descend(side, bit)
                flip_if_lower(side)
            return
        with circuit.scratch(1) as (branch,):
            flip_if_lower(sides[0])
            add("and", *active, bit, branch)
            flip_if_lower(sides[0])
            if telling_bit:  # An AND leaves the phase i on its 1, and undoing it takes that away.
                add("sdg", branch)
            yield from descend(sides[0], branch)
            if len(sides) == 2:
                add("cx", *active, branch)
                yield from descend(sides[1], branch)
            if telling_bit:
                add("s", branch)
            flip_if_lower(sides[-1])
            add("unand", *active, bit, branch)
            flip_if_lower(sides[-1])

    if keys:
        yield from visit(keys, 0, (), first=0)


def write_word(circuit: Circuit, output: Qubits, word: int, control: Qubits) -> None:
    """output ^= word, under one control or none."""
    ones = [qubit for i, qubit in enumerate(output) if word >> i & 1]
    circuit.each("cx" if control else "x", ones, *control)


def lookup(circuit: Circuit, address: Qubits, output: Qubits, words: Sequence[int]) -> None:
    """output ^= words[address]. Addresses past the end give 0. Call it inside `compute`."""
    keys = [key for key, word in enumerate(words) if word]
    for key, control in iterate(circuit, address, keys):
        write_word(circuit, output, words[key], control)
