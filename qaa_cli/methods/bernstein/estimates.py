"""What a spline's circuit will cost, before its table is known, and the best ways to build it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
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
        self._request, self._data_qubits, self._parts = request, data_qubits, 1 + is_complex
        self._known: dict[tuple[SplineLayout, int], list[SplineVariant]] = {}
        self._starts: dict[Hashable, _Found] = {}
        self._pair = {"note": 0.0}  # the weight of a gate and its inverse
        for name, operands in _OPERANDS.items():
            gate = Gate(name, tuple(range(operands)))
            cost = Cost.of([gate, gate.inverse()], uncompute=request.uncompute)
            self._pair[name] = request.weigh(cost)
        self._pair["unand"] = self._pair["and"]

    def weigh(self, layout: SplineLayout, links: int) -> float:
        return self.variants(layout, links)[0].weight

    def variants(self, layout: SplineLayout, links: int) -> list[SplineVariant]:
        """The ways to build a spline's circuit, cheapest first."""
        if (layout, links) not in self._known:
            self._known[layout, links] = sorted(self._variants(layout, links))
        return self._known[layout, links]

    def _variants(self, layout: SplineLayout, links: int) -> Iterator[SplineVariant]:
        least = Saving.NONE if self._request.uncompute == "measure" else Saving.SHIFTER
        for saving in [each for each in Saving if each >= least]:
            circuit, position, flags, finding = self._find_piece(layout, saving)
            circuit = circuit.with_gates([])
            address = choose_entry(circuit, position, layout, flags=flags, saving=saving)
            choosing = finding + self._with_inverse(circuit)
            spare = len(circuit.scratch_qubits)
            width = circuit.width - spare + bool(layout.offset)
            sizes, variants = Counter(layout.sizes), []
            for shape in table_shapes(len(address)):
                weight, own, scratch = self._table(sizes, len(address), links, shape)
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
        key = tuple(layout.borders), layout.mirror, saving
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
        """The weight of reading a table with no zero word, its own qubits, and its scratch."""
        cascades, group = self._parts << shape.split, 2**shape.kept
        kept = group - shape.kept - 1
        ands, turns, words = kept + max(cascades - 2, 0), 0, 0
        # With no piece's flag to multiply by, single address bits and the first group are free.
        is_whole = sizes.total() == 1
        for size, pieces in sizes.items():
            rows = -(-size >> shape.split)
            groups = -(-rows // group)
            sums = (groups - is_whole) * (group > 1 and rows > 1)
            ands += pieces * (groups - 1 + sums - is_whole * (groups - 1).bit_length())
            turns += pieces * max(rows - is_whole * group - 2 * sums, 0) * bool(sums)
            words += pieces * rows
        # The longest product. If the addresses run from 0, the top bit occurs only in short ones.
        depth = address_bits - shape.split - shape.kept
        depth = max(groups.bit_length() - 2, 0) if is_whole else depth
        pair = self._pair
        toss = 2 * pair["h"] + pair["t"] + pair["cx"] + pair["tdg"]
        weight = ands * pair["and"] + turns * pair["rccx"] / 2
        weight += (cascades * links - (cascades == 1)) * toss
        weight += words * cascades * (links + 1) / 2 * pair["cx"] / 2
        return weight, cascades * (links + 1) + self._parts - 1, kept + depth + 2 * (group > 1)
