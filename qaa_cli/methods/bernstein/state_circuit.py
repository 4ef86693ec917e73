"""The circuit for a state: a rough envelope, a table that corrects it, and coins that smooth it.

    |0⟩  →  Σ e_j·|j⟩  →  Σ c_j·|j⟩  →  Σ_k Σ_j w_j(k)·c_j·|k⟩

The flags `step` are the coins that choose a step of the envelope e. The table's search for its
piece tells how they fell, which clears them. The last arrow spreads each entry c_j of a B-spline
over its cells, which hardly ever fails. Without it the table is a whole spline of the index. The
construction is ours.
"""

from __future__ import annotations

from collections.abc import Sequence

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.fitting.splines.envelope import EnvelopeStep
from qaa_cli.fitting.splines.spline import SplineLayout
from qaa_cli.gates.amplitudes.cascade import toss_if
from qaa_cli.gates.amplitudes.coins import add_bits, add_uniform, xor_into
from qaa_cli.gates.arithmetic.adders import add


def prepare_envelope(
    circuit: Circuit, index: Qubits, steps: Sequence[EnvelopeStep], layout: SplineLayout
) -> dict[int, list[int]]:
    """Prepare the envelope. Returns its coins, each with the pieces on which it is left set."""
    circuit.note("Toss coins for a step of the envelope, and take every point of that step")
    forks = sorted({step.path[:k] for step in steps for k in range(len(step.path))})
    flags = circuit.register("step", len(forks), "flag", "which step of the envelope")
    coins = dict(zip(forks, flags, strict=True))
    with circuit.scratch(2) as (one, total):
        reached: dict[tuple[int, ...], set[int]] = {(): {one}}  # each as a sum modulo 2

        def toss(where: set[int], coin: int) -> None:
            if where == {one}:
                circuit.add("h", coin)
            elif where:
                xor_into(circuit, tuple(sorted(where)), total)
                toss_if(circuit, [total], coin)
                circuit.add("sdg", coin)
                xor_into(circuit, tuple(sorted(where)), total)

        def on_any(chosen: Sequence[EnvelopeStep]) -> set[int]:
            where: set[int] = set()
            for step in chosen:
                where ^= reached[step.path]
            return where

        circuit.add("x", one)
        for fork, coin in coins.items():
            toss(reached[fork], coin)
            reached |= {(*fork, 0): reached[fork] ^ {coin}, (*fork, 1): {coin}}
        if layout.mirror:
            circuit.add("h", index[-1])
        for place, qubit in enumerate(index[:-1] if layout.mirror else index):
            free = on_any([step for step in steps if step.bits > place])
            toss(free, qubit)
            ones = on_any([step for step in steps if step.start >> place & 1])
            if layout.mirror and free != {one}:  # The lower half has its bits complemented.
                ones ^= {one, index[-1]}
            xor_into(circuit, tuple(sorted(ones)), total)
            circuit.each("cx", [qubit] if ones else [], total)
            xor_into(circuit, tuple(sorted(ones)), total)
        circuit.add("x", one)
    paths = [next(s.path for s in steps if piece.start < s.stop) for piece in layout.pieces]
    return {
        coin: [piece for piece, path in enumerate(paths) if path[: len(fork) + 1] == (*fork, 1)]
        for fork, coin in coins.items()
    }


def entry_qubits(
    circuit: Circuit, index: Qubits, layout: SplineLayout, steps: Sequence[EnvelopeStep]
) -> list[int]:
    """Those of the cell's number, and a flag above them if entries reach past the grid."""
    cell = list(index[layout.cell_bits[0] : len(index) - bool(layout.mirror)])
    reaches_past = steps[0].start < layout.reach or steps[-1].stop > 2 ** len(cell)
    return cell + circuit.register("beyond", int(reaches_past), "flag", "a cell past the grid")


def spread_entries(
    circuit: Circuit,
    index: Qubits,
    entry: Qubits,
    layout: SplineLayout,
    steps: Sequence[EnvelopeStep],
) -> None:
    """Take each entry to the points of its cells, with its weights as their amplitudes.

    The coins choose entry number cell + carries. So take every place in a cell, toss the coins for
    it, subtract the carries from the entry, and undo the coins.
    """
    circuit.note("Spread each entry over the cells around it")
    within = index[: layout.cell_bits[0]]
    lower = (index[-1],) if layout.mirror else ()
    circuit.each("h", [*within, *lower])
    fraction = [(qubit,) for qubit in within[-layout.fraction_bits :]]
    with circuit.compute() as tossing:
        carries = add_uniform(circuit, fraction, layout.coins, lower if layout.negates else ())
        count = add_bits(circuit, [()] * layout.reach.bit_length(), carries)
    lowest, highest = steps[0].start - layout.reach, steps[-1].stop - 1
    changing = entry if lowest < 0 else entry[: (lowest ^ highest).bit_length()]
    circuit.each("x", changing)
    add(circuit, changing, count)
    circuit.each("x", changing)
    circuit.uncompute(tossing)
    if layout.mirror:
        circuit.each("z", lower if layout.mirror.sign < 0 else ())
        circuit.each("cx", index[:-1], *lower)
        circuit.each("x", lower)
