"""What gates cost, as one record that adds."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import repeat

from qaa_cli.circuit import ROTATIONS, TOFFOLIS, Gate
from qaa_cli.circuit.basis import to_basis

# Synthesising a rotation takes about this many T gates for each bit of precision.
T_PER_BIT = 3.0
ANGLE_ROUNDING = 4e-15  # a few last digits of an angle near 2π, which a file's text may change
_NO_SPECIAL_ANGLE = 1.0
# A controlled rotation is written as this many plain rotations by half of its angle.
_HALF_ANGLE_ROTATIONS = {"cry": 2, "crz": 2, "cp": 3}


@dataclass(frozen=True)
class Cost:
    """Gate counts on all-to-all qubits. Costs add, and multiply by a number.

    Attributes:
        cx: CX gates, with Toffolis and controlled rotations written out.
        toffoli: Toffolis, Fredkins and relative-phase Toffolis.
        t: T gates that are there exactly, those inside Toffolis included.
        rotations: Rotations by no multiple of π/4, which Clifford+T can only approximate.
        depth: Layers of gates. A sum of depths is an upper bound.

    Example:
        >>> import qaa_cli as qaa
        >>> cost = qaa.stateprep(8).cost
        >>> cost.cx, (2 * cost).cx
        (47, 94)
    """

    cx: float = 0
    toffoli: float = 0
    t: float = 0
    rotations: float = 0
    depth: float = 0

    def __add__(self, other: Cost) -> Cost:
        return Cost(
            *(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )

    def __mul__(self, times: float) -> Cost:
        return Cost(*(times * count for count in vars(self).values()))

    __rmul__ = __mul__

    def t_estimate(self, error: float) -> float:
        """The T gates once the r rotations are synthesised: t + 3·r·log₂(r/error).

        Args:
            error: The error in amplitude that all the rotations share.

        Returns:
            The estimate. No rotation is really synthesised.
        """
        if not self.rotations:
            return self.t
        bits = math.log2(max(self.rotations / max(error, 1e-300), 2))
        return self.t + self.rotations * T_PER_BIT * bits

    @classmethod
    def of(cls, gates: Sequence[Gate], *, uncompute: str = "unitary") -> Cost:
        """The cost of gates as they stand, before any of them cancel.

        Args:
            gates: The gates of a circuit or of a part of one.
            uncompute: With "measure", undoing an AND is a measurement and one CZ.

        Returns:
            The counts. The depth is an upper bound unless the gates are all flat.
        """
        kinds = [(gate.name, len(gate.qubits)) for gate in gates]
        total, depths, t, rotations = cls(), {}, 0, 0
        for kind, count in Counter(kinds).items():
            each = _cost_of_one(*kind, uncompute)
            total, depths[kind] = total + count * each, int(each.depth)
        for gate in gates:
            if gate.angle and gate.name in ROTATIONS:
                parts = _HALF_ANGLE_ROTATIONS.get(gate.name, 1)
                turns = eighth_turns(gate.angle if parts == 1 else gate.angle / 2)
                if turns is None:
                    rotations += parts
                elif turns % 2:
                    t += parts
        layers = depth(gates, [depths[kind] for kind in kinds])
        return cls(total.cx, total.toffoli, total.t + t, rotations, layers)


@cache
def _cost_of_one(name: str, width: int, uncompute: str) -> Cost:
    """The cost of a gate, leaving out what depends on its angle."""
    if name == "note":
        return Cost()
    if name == "unand" and uncompute == "measure":
        return Cost(cx=1, depth=4)
    if name == "mcx":  # a ladder on borrowed qubits, of which two Toffolis are exact
        rungs = 4 * (width - 3) - 2
        return 2 * _cost_of_one("ccx", 3, uncompute) + rungs * _cost_of_one("rccx", 3, uncompute)
    angle = _NO_SPECIAL_ANGLE if name in ROTATIONS else 0.0
    flat, _ = to_basis([Gate(name, tuple(range(width)), angle)])
    return Cost(
        cx=sum(gate.name == "cx" for gate in flat),
        toffoli=int(name in TOFFOLIS),
        t=sum((eighth_turns(gate.angle) or 0) % 2 for gate in flat),
        depth=depth(flat),
    )


def eighth_turns(angle: float) -> int | None:
    """The angle in units of π/4, if it is a whole number of them. A tiny angle is not 0."""
    turns = round(angle / (math.pi / 4))
    allowed = ANGLE_ROUNDING if turns else 0.0
    return turns if abs(angle - turns * math.pi / 4) <= allowed else None


def depth(gates: Iterable[Gate], own_depths: Iterable[int] | None = None) -> int:
    """The layers of gates, where each gate takes one layer unless `own_depths` says how many."""
    levels: defaultdict[int, int] = defaultdict(int)
    for gate, own in zip(gates, own_depths or repeat(1), strict=False):
        qubits, start = gate.qubits, 0
        for qubit in qubits:  # A call of max for each gate would double the time.
            if levels[qubit] > start:
                start = levels[qubit]
        for qubit in qubits:
            levels[qubit] = start + own
    return max(levels.values(), default=0)
