"""Coins whose bias is a number in a register, and adders that add them up. No rotations.

A coin of bias t is the carry out of t plus a uniform random number. That number needs no register.
The carry out of a column equals the two bits that meet there if they agree, and is a fair coin if
they differ. So a column is one controlled Hadamard: 2 T gates, where a comparator takes 4.

The `coin` register is a flag, and `adder` is work. The construction is ours.
Everything here belongs inside `compute`, since it leaves phases and garbage behind.
"""

from __future__ import annotations

from collections.abc import Sequence

from qaa_cli.circuit import Circuit, Gate, Qubits
from qaa_cli.gates.amplitudes.cascade import toss_if

# A bit that is the sum modulo 2 of some qubits, which are only read. With no qubits it is 0.
Parity = tuple[int, ...]


def add_uniform(
    circuit: Circuit, fraction: Sequence[Parity], widths: Sequence[int], carry: Parity = ()
) -> list[int]:
    """Add uniform random fractions to `fraction`, and return the carries out of the top.

    Args:
        circuit: The circuit to add to.
        fraction: The bits of a number in [0, 1), lowest first.
        widths: How many bits each random fraction has, counted from the top.
        carry: A bit to add in the lowest column.

    Returns:
        Qubits of which as many are set as the whole part of the sum.
    """
    # An adder uses up the carries that it takes in, but a lone coin only reads its carry.
    is_only_read = len(carry) <= 1 and widths.count(len(fraction)) == 1
    carries = list(carry) if is_only_read or not carry else [_copy(circuit, carry)]
    for column, bit in enumerate(fraction):
        fair_bits = sum(width >= len(fraction) - column for width in widths)
        carries = _random_column(circuit, bit, carries, fair_bits)
    return carries


def add_bits(circuit: Circuit, number: Sequence[Parity], addends: Qubits) -> list[int]:
    """Qubits that hold `number` plus the count of `addends` that are set, modulo its size.

    The addends are used up.
    """
    out, carries = [], list(addends)
    for column, total in enumerate(number):
        waiting, carries = carries, []
        if not total and waiting:
            total = (waiting.pop(),)
        while waiting:
            if column == len(number) - 1:
                total = xor_into(circuit, total, waiting.pop())
            elif len(waiting) > 1:
                total = _full_adder(circuit, total, waiting.pop(), waiting.pop(), carries)
            else:
                carries.append(_work_qubit(circuit))
                and_into(circuit, waiting[0], total, carries[-1])
                total = xor_into(circuit, total, waiting.pop())
        out.append(total[0] if len(total) == 1 else _copy(circuit, total))
    return out


def xor_into(circuit: Circuit, bit: Parity, target: int) -> Parity:
    circuit.extend(Gate("cx", (qubit, target)) for qubit in bit)
    return (target,)


def and_into(circuit: Circuit, qubit: int, bit: Parity, target: int) -> None:
    """Set `target`, which is 0, to the AND of `qubit` and `bit`."""
    if len(bit) == 1:
        circuit.add("and", qubit, *bit, target)
        return
    with circuit.scratch(1) as (total,):
        xor_into(circuit, bit, total)
        circuit.add("and", qubit, total, target)
        xor_into(circuit, bit, total)


def _random_column(circuit: Circuit, total: Parity, waiting: Qubits, fair_bits: int) -> list[int]:
    """The carries out of a column that adds `total`, `waiting` and some fair bits."""
    carries: list[int] = []
    for _ in range((fair_bits - 1) // 2):
        # A full adder of `total` and two fair bits. If those agree, the carry is a fair coin.
        agree = _coin(circuit)
        carries += xor_into(circuit, total, _coin(circuit, only_if=(agree,)))
        circuit.add("x", agree)
        total = xor_into(circuit, total, agree)
    waiting = [*waiting, _coin(circuit)] if fair_bits % 2 == 0 else list(waiting)
    while len(waiting) > 1:
        total = _full_adder(circuit, total, waiting.pop(), waiting.pop(), carries)
    # The last fair bit. Its adder's sum is not needed, so the bit itself need not exist.
    last = _coin(circuit, only_if=(*total, *waiting))
    return [*carries, *xor_into(circuit, tuple(waiting), last)]


def _full_adder(circuit: Circuit, bit: Parity, a: int, b: int, carries: list[int]) -> Parity:
    """Append the carry to `carries` and return the sum. `a` and `b` are used up."""
    xor_into(circuit, bit, a)
    xor_into(circuit, bit, b)
    circuit.add("and", a, b, carry := _work_qubit(circuit))
    carries += xor_into(circuit, bit, carry)
    return xor_into(circuit, (a, *bit), b)


def _coin(circuit: Circuit, only_if: Parity | None = None) -> int:
    (coin,) = circuit.register("coin", 1, "flag", "random bits that choose a table's entry")
    if only_if is None:
        circuit.add("h", coin)
    else:
        toss_if(circuit, only_if, coin)
    return coin


def _copy(circuit: Circuit, bit: Parity) -> int:
    return xor_into(circuit, bit, _work_qubit(circuit))[0]


def _work_qubit(circuit: Circuit) -> int:
    return circuit.register("adder", 1, "work", "the carries of adding the coins up")[0]
