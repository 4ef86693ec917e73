"""What one circuit costs, whoever made it."""

from typing import NamedTuple

COLUMNS = ("Qubits", "Toffolis", "Rotations", "CX", "η", "CX/η")
JUDGED = tuple(column for column in COLUMNS if column != "η")  # less is better


class Cost(NamedTuple):
    qubits: int
    toffolis: int | None  # None where the transpiler makes them out of sight
    rotations: int
    cx: int
    eta: float

    @property
    def price(self) -> float:
        return self.cx / self.eta

    def figures(self) -> dict[str, int | None]:
        counts = self.qubits, self.toffolis, self.rotations, self.cx, round(self.price)
        return dict(zip(JUDGED, counts, strict=True))

    def cells(self) -> list[str]:
        *counts, price = ("–" if x is None else f"{x:,}" for x in self.figures().values())
        return [*counts, f"{self.eta:.3f}", price]
