"""The circuit for a spline on boxes of steps: sort them, find the region, and read an entry.

The coins and the lookup are those of `methods.bernstein`. The work register `region` has the order
of the steps and a flag for each region.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.amplitudes.coins import Parity, add_bits, add_uniform, and_into
from qaa_cli.gates.arithmetic.adders import flip_if_below
from qaa_cli.gates.arithmetic.pieces import shifted
from qaa_cli.gates.tables.signed_table import SignedTable, TableShape, multiply_by_entry
from qaa_cli.methods.matrices.splines.regions import Coins, Reading, RegionLayout
from qaa_cli.problems.base import Array

RegionFlags = Sequence[int | None]  # None for the only region


def multiply_by_regions(
    circuit: Circuit,
    steps: Sequence[Qubits],
    layout: RegionLayout,
    words: Sequence[Array],
    *,
    links: int,
    shape: TableShape,
    in_place: bool,
) -> None:
    """Multiply the amplitude by the spline of each region's `words`, over 2^(links - 1)."""
    with circuit.compute() as choosing:
        flags, addresses = choose_entry(circuit, steps, layout, in_place=in_place)
    # The axes' bits take turns, so that the lowest ones split even a small table evenly.
    address = [q for bits in zip_longest(*addresses) for q in bits if q is not None]
    tables = []
    for flag, (_, readings), own in zip(flags, layout.regions, words, strict=True):
        cells = [
            np.array(range(2 ** len(bits)) if x.cell_bits is None else x.cells(layout.coins))
            for x, bits in zip(readings, addresses, strict=True)
        ]
        occurs = layout.occurs(readings, cells)
        places = np.zeros(occurs.shape, np.int64)
        for numbers, bits in zip(np.ix_(*cells), addresses, strict=True):
            for i, qubit in enumerate(bits):
                places += (numbers >> i & 1) << address.index(qubit)
        entries = np.broadcast_to(own, (*occurs.shape, own.shape[-1]))
        tables.append(SignedTable(flag, places[occurs], entries[occurs]))
    circuit.note("Give a cascade's outcomes the signs that add up to the table's entry")
    multiply_by_entry(circuit, address, tables, links=links, shape=shape)
    circuit.uncompute(choosing, "Forget the entry, which takes the mean over the coins")


def choose_entry(
    circuit: Circuit, steps: Sequence[Qubits], layout: RegionLayout, *, in_place: bool
) -> tuple[RegionFlags, list[list[int]]]:
    """The regions' flags, and for each axis the low bits of the number of a random entry."""
    for high, low in layout.ordered:
        circuit.note("Put the higher of two steps first")
        swapped = _new(circuit)
        flip_if_below(circuit, steps[high], steps[low], None, swapped)
        for first, second in zip(steps[high], steps[low], strict=True):
            circuit.add("cx", first, second)
            circuit.add("rccx", swapped, second, first)
            circuit.add("cx", first, second)
    flags = _find_region(circuit, steps, layout)
    readings = zip(*(region.readings for region in layout.regions), strict=True)
    return flags, [
        _address(circuit, step, dict(zip(flags, own, strict=True)), layout.coins, in_place)
        for step, own in zip(steps, readings, strict=True)
    ]


def _find_region(circuit: Circuit, steps: Sequence[Qubits], layout: RegionLayout) -> RegionFlags:
    tops = [steps[region.top[0]][region.top[1]] for region in layout.regions if region.top]
    if not tops:
        return [None]
    circuit.note("Find the region that the steps are in")
    *flags, rest = [_new(circuit) for _ in layout.regions]
    circuit.add("x", rest)
    for top, flag in zip(tops, flags, strict=True):
        if flag == flags[0]:
            circuit.add("cx", top, flag)
        else:
            circuit.add("and", rest, top, flag)
        circuit.add("cx", flag, rest)
    return [*flags, rest]


def _address(
    circuit: Circuit,
    step: Qubits,
    readings: dict[int | None, Reading],
    coins: Coins,
    in_place: bool,
) -> list[int]:
    cell_bits = {flag: x.cell_bits for flag, x in readings.items() if x.cell_bits is not None}
    size = (max(len(each.cells(coins)) for each in readings.values()) - 1).bit_length()
    if not size:
        return []

    def bit_at(place: int) -> Parity:
        return (step[place],) if 0 <= place < len(step) else ()

    degree, width = coins if any(cell_bits.values()) else (0, 0)
    shifts = [(flag, bits - width) for flag, bits in cell_bits.items()]
    circuit.note("Add uniform random fractions of the region's cell to a step")
    bits = shifted(circuit, bit_at, shifts, size=width + size, in_place=in_place)
    carries = add_uniform(circuit, bits[:width], [width] * degree)
    if not all(cell_bits.values()):  # With an entry for each step, the coins must not count.
        counting = tuple(flag for flag, bits in cell_bits.items() if bits and flag is not None)
        for i, carry in enumerate(carries):
            carries[i] = _new(circuit)
            and_into(circuit, carry, counting, carries[i])
    return add_bits(circuit, bits[width:], carries)


def _new(circuit: Circuit) -> int:
    return circuit.register("region", 1, "work", "where the steps are in the spectrum")[0]
