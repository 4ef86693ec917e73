"""What a spline's circuit will cost, before its table is known, and the best ways to build it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterator
from itertools import product
from typing import NamedTuple

from qaa_cli.circuit import Circuit, Gate
from qaa_cli.circuit.cost import Cost
from qaa_cli.fitting.splines.spline import SplineLayout
from qaa_cli.gates.tables.signed_table import TableShape, table_shapes
from qaa_cli.methods.bernstein.circuit import Flags, Position, Saving, choose_entry, find_piece
from qaa_cli.methods.choice.request import Request

# A circuit that is too wide is still ranked, so that a refusal can name the least width.
_WEIGHT_OF_AN_EXCESS_QUBIT = 1e9
_OPERANDS = {"x": 1, "h": 1, "t": 1, "tdg": 1, "cx": 2, "and": 3, "rccx": 3}
Layouts = tuple[SplineLayout, ...]  # one for each variable
_Found = tuple[Circuit, Position, Flags, float]


class SplineVariant(NamedTuple):
    weight: float  # what the objective counts
    qubits: int
    saving: Saving
    shape: TableShape


class Estimates:
    """Weighs splines' circuits by a request's objective, and keeps them within its qubits.

    Args:
        request: The objective, the way to undo ANDs, and the limit on qubits.
        data_qubits: Those of the whole problem, which may be more than the spline reads.
        is_complex: Whether the entries are complex.
    """

    def __init__(self, request: Request, data_qubits: int, *, is_complex: bool) -> None:
        self._request, self._data_qubits = request, data_qubits
        self._parts = 2 if is_complex else 1
        self._known: dict[tuple[Layouts, int], list[SplineVariant]] = {}
        self._starts: dict[Hashable, _Found] = {}
        self._pair = {"note": 0.0}  # the weight of a gate and its inverse
        for name, operands in _OPERANDS.items():
            gate = Gate(name, tuple(range(operands)))
            cost = Cost.of([gate, gate.inverse()], uncompute=request.uncompute)
            self._pair[name] = request.weigh(cost)
        self._pair["unand"] = self._pair["and"]

    def weigh(self, layout: SplineLayout, links: int) -> float:
        return self.weigh_axes((layout,), links)

    def weigh_axes(self, layouts: Layouts, links: int) -> float:
        return self.variants(layouts, links)[0].weight

    def weigh_choosing(self, layout: SplineLayout) -> float:
        """The coins and adders of a spline of one piece."""
        circuit, position, flags, _ = self._find_piece(layout, Saving.NONE)
        circuit = circuit.with_gates([])
        choose_entry(circuit, position, layout, flags=flags, saving=Saving.NONE)
        return self._with_inverse(circuit)

    def variants(self, layouts: Layouts, links: int) -> list[SplineVariant]:
        """The ways to build a spline's circuit, cheapest first."""
        if (layouts, links) not in self._known:
            self._known[layouts, links] = sorted(self._variants(layouts, links))
        return self._known[layouts, links]

    def _variants(self, layouts: Layouts, links: int) -> Iterator[SplineVariant]:
        least = Saving.NONE if self._request.uncompute == "measure" else Saving.SHIFTER
        for saving in [each for each in Saving if each >= least]:
            choosing, spare, width, address_bits = 0.0, 0, self._data_qubits, 0
            for layout in layouts:
                circuit, position, flags, finding = self._find_piece(layout, saving)
                circuit = circuit.with_gates([])
                address = choose_entry(circuit, position, layout, flags=flags, saving=saving)
                address_bits += len(address)
                choosing += finding + self._with_inverse(circuit)
                spare = max(spare, len(circuit.scratch_qubits))
                ancillas = circuit.width - len(circuit.scratch_qubits) - self._data_qubits
                width += ancillas + bool(layout.offset)
            sizes, variants = Counter(map(math.prod, product(*(x.sizes for x in layouts)))), []
            for shape in table_shapes(address_bits):
                weight, own, scratch = self._table(sizes, address_bits, links, shape)
                qubits = width + own + max(scratch, spare)
                variants.append(SplineVariant(choosing + weight, qubits, saving, shape))
            limit = self._request.max_qubits
            for each in variants:
                penalty = max(each.qubits - limit, 0) * _WEIGHT_OF_AN_EXCESS_QUBIT
                yield each._replace(weight=each.weight + penalty)
            if min(variants).qubits <= limit:
                return

    def _find_piece(self, layout: SplineLayout, saving: Saving) -> _Found:
        """The start of the circuit, which many layouts share."""
        key = tuple(piece[:2] for piece in layout.pieces), layout.mirror, saving
        if key not in self._starts:
            circuit = Circuit()
            index = circuit.register("data", self._data_qubits, "data", "")[-layout.bits :]
            position = Position.of(circuit, index, layout)
            flags = find_piece(circuit, position, layout, saving)
            self._starts[key] = circuit, position, flags, self._with_inverse(circuit)
        return self._starts[key]

    def _with_inverse(self, circuit: Circuit) -> float:
        return sum(self._pair[gate.name] for gate in circuit.gates)

    def _table(
        self, sizes: Counter[int], address_bits: int, links: int, shape: TableShape
    ) -> tuple[float, int, int]:
        """The weight of reading a table with no zero word, its own qubits, and its scratch.

        It counts what `multiply_by_entry` does. `sizes` has the number of pieces of each size.
        """
        cascades, group = self._parts << shape.split, 2**shape.kept
        kept_products = group - shape.kept - 1
        has_flags = sizes.total() > 1
        ands, toffolis, words = kept_products + max(cascades - 2, 0), 0, 0
        for size, pieces in sizes.items():
            rows = math.ceil(size / 2**shape.split)
            own_ands, own_toffolis = _walk_gates(rows, group, has_flag=has_flags)
            ands += pieces * own_ands
            toffolis += pieces * own_toffolis
            words += pieces * rows * cascades
        # Each factor of the longest product takes a scratch qubit.
        if has_flags:
            scratch = address_bits - shape.split - shape.kept
        else:  # The addresses run from 0, so the top bit occurs only in short products.
            scratch = max(math.ceil(rows / group).bit_length() - 2, 0)
        if group > 1:
            scratch += kept_products + 2

        pair = self._pair
        tosses = cascades * links if cascades > 1 else links - 1  # A lone first link is free.
        weight = ands * pair["and"] + toffolis * pair["rccx"] / 2
        weight += tosses * (2 * pair["h"] + pair["t"] + pair["cx"] + pair["tdg"])
        set_bits = words * (links + 1) / 2  # Each takes one CZ.
        weight += set_bits * pair["cx"] / 2
        return weight, cascades * (links + 1) + self._parts - 1, scratch


def _walk_gates(rows: int, group: int, *, has_flag: bool) -> tuple[int, int]:
    """The ANDs that are done and undone, and the single Toffolis, to visit one piece's rows.

    Each group of rows takes an AND for its product of high address bits. Within a group, a running
    sum takes another, and a Toffoli for each row after the first two.
    """
    groups = math.ceil(rows / group)
    products, sums, summed_rows = groups - 1, groups, rows
    if not has_flag:  # With nothing to multiply by, single bits and the first group are free.
        products -= products.bit_length()
        sums, summed_rows = groups - 1, rows - group
    if group == 1 or rows == 1:
        return products, 0
    return products + sums, max(summed_rows - 2 * sums, 0)
