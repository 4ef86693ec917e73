"""Comparisons of a register with constants, by the textbook chain from the lowest bit up.

With g_i for "the bits up to i are at least the bound's", g_i = x_i AND g_(i-1) where the bound has
a 1, and x_i OR g_(i-1) where it has a 0. Each g_i takes one scratch qubit.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from qaa_cli.circuit import Circuit, Qubits


def trailing_zeros(number: int) -> int:
    return (number & -number).bit_length() - 1


def chain_length(bits: int, bound: int) -> int:
    """The Toffolis that `at_least` takes. The bound's trailing zeros take none."""
    return bits - 1 - trailing_zeros(bound)


def at_least(circuit: Circuit, register: Qubits, bound: int, chain: Qubits) -> int:
    """Return a qubit that holds register ≥ bound, for 0 < bound < 2^len(register).

    `chain` is `chain_length` qubits in 0. Call it inside `compute`: it leaves phases behind.
    """
    low = len(register) - len(chain)
    result = register[low - 1]
    for i, following in enumerate(chain, low):
        if bound >> i & 1:
            circuit.add("and", result, register[i], following)
        else:  # an OR is the complement of the AND of the complements
            circuit.each("x", [result, register[i]])
            circuit.add("and", result, register[i], following)
            circuit.each("x", [result, register[i], following])
        result = following
    return result


def flip_if_at_least(circuit: Circuit, register: Qubits, bound: int, targets: Qubits) -> None:
    with circuit.scratch(chain_length(len(register), bound)) as chain:
        with circuit.compute() as comparison:
            result = at_least(circuit, register, bound, chain)
        circuit.each("cx", targets, result)
        circuit.uncompute(comparison)


def keep_rows(circuit: Circuit, register: Qubits, first: int, last: int) -> None:
    """Post-select first ≤ register ≤ last, so that the circuit fails on every other basis state."""
    bounds = [bound for bound in (first, last + 1) if 0 < bound < 2 ** len(register)]
    if bounds:
        circuit.note(f"Keep only the basis states {first} to {last}")
        (outside,) = circuit.register("outside", 1, "flag", "the input is no row of the matrix")
        if first:
            circuit.add("x", outside)
        for bound in bounds:
            flip_if_at_least(circuit, register, bound, [outside])


def top_bits(bits: int, borders: Sequence[int]) -> int | None:
    """p if the borders cut the grid into 2^p equal pieces, which the top p bits then name."""
    count = len(borders) + 1
    equal = [i * 2**bits // count for i in range(1, count)]
    return count.bit_length() - 1 if count.bit_count() == 1 and list(borders) == equal else None


def piece_cx(bits: int, borders: Sequence[int], kept: int) -> int:
    """About the CX that `piece_index` takes."""
    if top_bits(bits, borders) is not None:
        return 0
    lengths = sorted((chain_length(bits, border) for border in borders), reverse=True)
    # A Toffoli takes 3 CX. A kept chain runs twice, and any other four times.
    copies = 4 * len(borders) if len(borders) > 1 else 0
    return 6 * sum(lengths[:kept]) + 12 * sum(lengths[kept:]) + copies


@contextmanager
def piece_index(
    circuit: Circuit, register: Qubits, borders: Sequence[int], kept: int = 1
) -> Iterator[Qubits]:
    """Hold the number of borders ≤ register in new qubits, which may be used only as controls.

    The `kept` longest comparisons are not undone until the `with` ends, which halves their gates
    and takes a qubit for each of their bits. `pieces.piece_flags` gives a qubit for each piece
    instead. It takes more CX for one or two borders, and fewer gates for many that crowd together.
    """
    top = top_bits(len(register), borders)
    if top is not None:
        yield register[len(register) - top :]
        return
    circuit.note("Find the piece that the input is in")
    is_one_comparison = len(borders) == 1 and kept > 0
    size = 0 if is_one_comparison else len(borders).bit_length()
    index = circuit.register("piece", size, "work", "which piece the input is in")
    ranked = sorted(enumerate(borders, 1), key=lambda pair: chain_length(len(register), pair[1]))
    with ExitStack() as chains:
        with circuit.compute() as search:
            for rank, (piece, border) in enumerate(ranked):
                changed = index[: trailing_zeros(piece) + 1]  # the bits that differ from piece - 1
                if rank < len(borders) - kept:
                    flip_if_at_least(circuit, register, border, changed)
                else:
                    length = chain_length(len(register), border)
                    chain = chains.enter_context(circuit.scratch(length))
                    result = at_least(circuit, register, border, chain)
                    circuit.each("cx", changed, result)
        yield [result] if is_one_comparison else index
        circuit.uncompute(search, "Forget the piece")
