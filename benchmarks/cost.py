"""What one circuit costs, whoever made it."""

import math
from typing import NamedTuple

import qaa_cli as qaa

COLUMNS = ("Qubits", "Toffolis", "Rotations", "T", "CX", "η", "CX/η")
JUDGED = tuple(column for column in COLUMNS if column != "η")  # less is better
SYNTHESIS_ERROR = 1e-6  # what the rotations of an exact circuit share


def t_count(block: qaa.Block) -> int:
    """The count that `qaa resources --clifford-t` prints."""
    counted = qaa.resources(block, clifford_t=True).clifford_t
    assert counted is not None
    return counted.t_count


class Cost(NamedTuple):
    qubits: int
    toffolis: int | None  # None where the transpiler makes them out of sight
    rotations: int
    cx: int
    eta: float
    t: int  # the estimate that `qaa resources` prints

    @classmethod
    def of_block(cls, block: qaa.Block) -> "Cost":
        counted = qaa.resources(block)
        assert counted.success_probability is not None
        eta = math.sqrt(counted.success_probability)
        t = counted.t_estimate
        return cls(counted.qubits, counted.toffoli, counted.rotations, counted.cx, eta, t)

    @property
    def price(self) -> float:
        return self.cx / self.eta

    def figures(self) -> dict[str, int | None]:
        counts = self.qubits, self.toffolis, self.rotations, self.t, self.cx, round(self.price)
        return dict(zip(JUDGED, counts, strict=True))

    def cells(self) -> list[str]:
        *counts, price = ("–" if x is None else f"{x:,}" for x in self.figures().values())
        return [*counts, f"{self.eta:.3f}", price]
