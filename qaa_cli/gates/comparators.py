"""Comparisons of a register with constants."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from qaa_cli.circuit import Circuit, Qubits


def chain_length(width: int, bound: int) -> int:
    """The Toffolis that `at_least` takes: the bound's trailing zeros are free."""
    return width - (bound & -bound).bit_length()


def at_least(circuit: Circuit, bits: Qubits, bound: int, chain: Qubits) -> int:
    """Return a qubit that holds bits ≥ bound, for 0 < bound < 2^len(bits).

    `chain` is `chain_length` qubits in 0. Call it inside `compute`: it leaves phases behind.
    """
    low = len(bits) - len(chain)
    result = bits[low - 1]
    for i, following in enumerate(chain, low):
        either = [] if bound >> i & 1 else [result, bits[i], following]  # OR, by De Morgan
        circuit.each("x", either[:2])
        circuit.add("rccx", result, bits[i], following)
        circuit.each("x", either)
        result = following
    return result


def flip_if_at_least(circuit: Circuit, bits: Qubits, bound: int, targets: Qubits) -> None:
    with circuit.scratch(chain_length(len(bits), bound)) as chain:
        with circuit.compute() as comparison:
            result = at_least(circuit, bits, bound, chain)
        circuit.each("cx", targets, result)
        circuit.uncompute(comparison)


def keep_rows(circuit: Circuit, bits: Qubits, first: int, last: int) -> None:
    """Post-select first ≤ bits ≤ last, so that every other basis state goes to nothing."""
    bounds = [bound for bound in (first, last + 1) if 0 < bound < 2 ** len(bits)]
    if bounds:
        circuit.note(f"Keep only the basis states {first} to {last}")
        (outside,) = circuit.register("outside", 1, "flag", "the input is no row of the matrix")
        if first:
            circuit.add("x", outside)
        for bound in bounds:
            flip_if_at_least(circuit, bits, bound, [outside])


def top_bits(width: int, borders: Sequence[int]) -> int | None:
    """How many top bits name the piece, when the pieces are 2^p equal ones."""
    count = len(borders) + 1
    equal = [i * 2**width // count for i in range(1, count)]
    return count.bit_length() - 1 if count.bit_count() == 1 and list(borders) == equal else None


def piece_cx(width: int, borders: Sequence[int], kept: int) -> int:
    """About the CX that `piece_index` takes."""
    if top_bits(width, borders) is not None:
        return 0
    lengths = sorted((chain_length(width, border) for border in borders), reverse=True)
    copies = 4 * len(borders) if len(borders) > 1 else 0
    return 6 * sum(lengths[:kept]) + 12 * sum(lengths[kept:]) + copies


@contextmanager
def piece_index(
    circuit: Circuit, bits: Qubits, borders: Sequence[int], kept: int = 1
) -> Iterator[Qubits]:
    """Hold the number of borders ≤ bits in a register, which must be used only as a control.

    The `kept` longest comparisons stay computed meanwhile, which halves their gates and takes a
    qubit for each of their bits.
    """
    top = top_bits(len(bits), borders)
    if top is not None:
        yield bits[len(bits) - top :]
        return
    circuit.note("Find the piece that the input is in")
    alone = len(borders) == 1 and kept > 0
    size = 0 if alone else len(borders).bit_length()
    index = circuit.register("piece", size, "work", "which piece the input is in")
    ranked = sorted(enumerate(borders, 1), key=lambda pair: chain_length(len(bits), pair[1]))
    with ExitStack() as chains:
        with circuit.compute() as search:
            for rank, (piece, border) in enumerate(ranked):
                changed = [q for i, q in enumerate(index) if (piece ^ (piece - 1)) >> i & 1]
                if rank < len(borders) - kept:
                    flip_if_at_least(circuit, bits, border, changed)
                else:
                    chain = chains.enter_context(circuit.scratch(chain_length(len(bits), border)))
                    result = at_least(circuit, bits, border, chain)
                    circuit.each("cx", changed, result)
        yield [result] if alone else index
        circuit.uncompute(search, "Forget the piece")
