"""Ripple-carry arithmetic, modulo 2^len(register).

A register is added as by Cuccaro et al. (arXiv:quant-ph/0410184) or Gidney (arXiv:1709.06648). A
constant is added by a chain of ANDs in scratch qubits, which is ours, or with no scratch by phases
as by Draper (arXiv:quant-ph/0008033).

Every carry is computed and uncomputed by relative-phase Toffolis on the same values, so the
phases cancel and the adders are exact.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.arithmetic.comparators import trailing_zeros
from qaa_cli.gates.fourier.qft import fourier_transform


def add_constant(
    circuit: Circuit, register: Qubits, constant: int, control: int | None = None
) -> None:
    """register += constant, when `control` is set.

    It takes 7 CX a bit, and under a control 2 more wherever neighbouring digits differ.
    """
    constant %= 2 ** len(register)
    if not constant:
        return
    zeros = trailing_zeros(constant)
    register, constant = register[zeros:], constant >> zeros
    if circuit.save_qubits and len(register) > 2:
        _add_by_phases(circuit, register, constant, control)
    elif control is None:
        # The lowest digit is 1, so the lowest qubit is the carry into the others.
        _add_digits(circuit, register[1:], constant >> 1, register[0], None)
        circuit.add("x", register[0])
    else:
        _add_digits(circuit, register, constant - 1, control, control)


def _add_by_phases(circuit: Circuit, register: Qubits, constant: int, control: int | None) -> None:
    """Draper's adder, which takes O(n²) gates and no qubits for carries."""
    with circuit.compute() as transform:
        frequency = fourier_transform(circuit, register)
    for i, qubit in enumerate(frequency):
        angle = math.tau * ((constant << i) % 2 ** len(register) / 2 ** len(register))
        if control is None:
            circuit.add("p", qubit, angle=angle)
        else:
            circuit.add("cp", control, qubit, angle=angle)
    circuit.uncompute(transform)


def _add_digits(
    circuit: Circuit, register: Qubits, constant: int, carry_in: int, control: int | None
) -> None:
    """Add carry_in + constant·control, where `carry_in` is set only if `control` is."""
    # With the control off there is no carry, so X can stand in for the XOR with a digit.
    ones = [qubit for i, qubit in enumerate(register) if constant >> i & 1]
    circuit.each("x", ones)
    _ripple(circuit, register, constant, carry_in, control)
    circuit.each("x", ones)


def _ripple(
    circuit: Circuit, register: Qubits, constant: int, carry_in: int, control: int | None
) -> None:
    """Add carry_in + constant·control to a register that is held XORed with constant·control.

    Each carry is held XORed with its digit too. The next carry is then the AND of two qubits,
    XORed with that digit.
    """
    top = len(register) - 1
    if top < 0:
        return
    changes = constant ^ (constant << 1)  # the places whose digit differs from the one below

    def change_digit(place: int, qubit: int) -> None:
        if changes >> place & 1:
            circuit.flip([] if control is None else [control], qubit)

    if top == 0:
        circuit.add("cx", carry_in, register[0])
    with circuit.scratch(top - 1) as chain:
        # The last carry goes straight onto the top qubit.
        carries = [carry_in, *chain, register[top]]
        for i in range(top):
            change_digit(i, carries[i])
            # With the flips between them left out, the ANDs undo each other and need no control.
            link, is_and = (carries[i], register[i], carries[i + 1]), i < top - 1
            circuit.add("and" if is_and else "ccx", *link, conjugating=is_and)
        change_digit(top, register[top])
        for i in reversed(range(top)):
            if i < top - 1:
                circuit.add("unand", carries[i], register[i], carries[i + 1], conjugating=True)
            circuit.add("cx", carries[i], register[i])
            change_digit(i, carries[i])


def decrement(circuit: Circuit, register: Qubits, control: int | None = None) -> None:
    """register -= 1, when `control` is set."""
    circuit.each("x", register)
    add_constant(circuit, register, 1, control)
    circuit.each("x", register)


def negate(circuit: Circuit, register: Qubits, control: int) -> None:
    """register = -register, when `control` is set."""
    decrement(circuit, register, control)
    circuit.each("cx", register, control)


def align_to_top(circuit: Circuit, register: Qubits, values: range, reverse: int) -> None:
    """Move `values`, which start at 0 or 1, to the top of the register's range.

    When the qubit `reverse` is set they arrive in reverse order, with the first one highest.
    """
    offset = 2 ** len(register) - values.stop
    if not values.start or circuit.save_qubits:
        circuit.each("cx", register, reverse)
        add_constant(circuit, register, values.start, reverse)
        circuit.add("x", reverse)
        add_constant(circuit, register, offset, reverse)
        circuit.add("x", reverse)
        return
    # One chain of carries adds the offset in one case, and 1 to the complement in the other.
    ones = [qubit for i, qubit in enumerate(register) if offset >> i & 1]
    circuit.each("cx", [qubit for i, qubit in enumerate(register) if not offset >> i & 1], reverse)
    circuit.each("x", ones)
    with circuit.scratch(1) as (carry_in,):
        circuit.add("cx", reverse, carry_in)
        circuit.add("x", reverse)
        _ripple(circuit, register, offset, carry_in, reverse)
        circuit.each("cx", ones, reverse)
        circuit.add("x", reverse)
        circuit.add("cx", reverse, carry_in)


@contextmanager
def carry_out(
    circuit: Circuit, register: Qubits, addend: Qubits, carry_in: int | None, *, keep_sum: bool
) -> Iterator[int]:
    """Hold the carry out of register + addend + carry_in, which have the same number of qubits.

    Each carry replaces a qubit of the addend. If ANDs are undone by measurement it takes a new
    qubit, which halves the T gates. On the way out the register takes the sum if `keep_sum` is set.
    """
    if carry_in is None:
        with circuit.scratch(1) as (first,):
            circuit.add("and", addend[0], register[0], first)
            with carry_out(circuit, register[1:], addend[1:], first, keep_sum=keep_sum) as carry:
                yield carry
            circuit.add("unand", addend[0], register[0], first)
        if keep_sum:
            circuit.add("cx", addend[0], register[0])
        return
    fresh = circuit.measures_ands and not circuit.save_qubits
    with circuit.scratch(len(addend) if fresh else 0) as chain:
        carries = [carry_in, *(chain if fresh else addend)]
        places = list(zip(carries, register, addend, carries[1:], strict=False))
        for carry, bit, digit, following in places:
            circuit.each("cx", [bit, carry], digit)
            circuit.add("and" if fresh else "rccx", carry, bit, following)
            if fresh:
                circuit.add("cx", digit, following)
        yield carries[-1]
        for carry, bit, digit, following in reversed(places):
            if fresh:
                circuit.add("cx", digit, following)
            circuit.add("unand" if fresh else "rccx", carry, bit, following)
            circuit.add("cx", digit, carry)
            circuit.add("cx", carry if keep_sum else digit, bit)


def add(
    circuit: Circuit,
    register: Qubits,
    addend: Qubits,
    carry_in: int | None = None,
    *,
    carry_phase: float = 0.0,
) -> None:
    """register += addend + carry_in. 10 CX for each bit of the addend, and 7 for each above it.

    `carry_phase` multiplies the state where there is a carry into the register's top qubit. It
    needs an addend that is just one qubit shorter than the register.
    """
    width = min(len(addend), len(register) - 1)
    assert not carry_phase or width == len(register) - 1
    if width or carry_in is not None:
        with carry_out(circuit, register[:width], addend[:width], carry_in, keep_sum=True) as carry:
            circuit.add("p", carry, angle=carry_phase)
            add_constant(circuit, register[width:], 1, carry)
    if len(addend) > width:
        circuit.add("cx", addend[width], register[width])


def flip_if_below(
    circuit: Circuit, register: Qubits, addend: Qubits, carry_in: int | None, flag: int
) -> None:
    """Flip `flag` when register < addend + carry_in."""
    low, high = register[: len(addend)], register[len(addend) :]
    circuit.each("x", register)
    with carry_out(circuit, low, addend, carry_in, keep_sum=False) as carry:
        if circuit.save_qubits:
            circuit.flip([carry, *high], flag)
        else:
            with all_ones(circuit, [carry, *high]) as below:
                circuit.add("cx", below, flag)
    circuit.each("x", register)


@contextmanager
def all_ones(circuit: Circuit, register: Qubits, increment_by: int | None = None) -> Iterator[int]:
    """Hold the AND of the register's qubits in one qubit. It takes 6 CX a bit.

    On the way out the same chain of ANDs adds the qubit `increment_by` to the register, for 3 CX
    a bit more.
    """
    with circuit.scratch(len(register) - 1) as chain:
        prefixes = [register[0], *chain]  # prefixes[i] is the AND of the lowest i + 1 qubits
        links = [(prefixes[i - 1], register[i], prefixes[i]) for i in range(1, len(register))]
        for link in links:
            circuit.add("and", *link)
        yield prefixes[-1]
        if increment_by is not None and links:
            # The relative-phase flip of a qubit below gives a factor of -1 if its prefix is set
            # and it acts, or if the next prefix is set and it does not. These gates cancel that.
            circuit.each("z", chain)
            circuit.each("cz", [prefixes[0], prefixes[-1]], increment_by)
        for below, qubit, through in reversed(links):
            circuit.add("unand", below, qubit, through)
            if increment_by is not None:
                circuit.add("sdg", qubit)
                circuit.add("rccx", below, increment_by, qubit)
                circuit.add("s", qubit)
        if increment_by is not None:
            circuit.add("cx", increment_by, register[0])
