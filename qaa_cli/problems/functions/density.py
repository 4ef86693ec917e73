"""A probability distribution as a state of length 1."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from qaa_cli.problems.base import Array, Column, State, to_json
from qaa_cli.problems.rows import Rows


@dataclass(frozen=True)
class Density(State):
    """The state √(p/Σp), given the state `roots` of √p. The error is a length."""

    roots: State

    kind = "density"

    @property
    def bits(self) -> int:
        return self.roots.bits

    @property
    def rows(self) -> Rows:
        return self.roots.rows

    @property
    def norm(self) -> float:
        return 1.0

    def entries(self, indices: Array) -> Array:
        return self.roots.entries(indices) / self.roots.norm

    def support(self) -> Column | None:
        support = self.roots.support()
        return support and support._replace(values=support.values / self.roots.norm)

    def features(self) -> list[int]:
        return self.roots.features()

    def checkpoints(self) -> Array:
        return self.roots.checkpoints()

    def blind_spot(self, epsilon: float) -> str:
        return self.roots.blind_spot(epsilon * self.roots.norm / math.sqrt(self.rows.count))

    def describe(self) -> str:
        # A `SquareRoot` describes the function under it, and so do the roots of given values.
        weights = self.roots.describe().removeprefix("a state of ")
        return f"a state of sqrt(p/sum(p)), with p from {weights}"

    def to_json(self) -> dict[str, Any]:
        return {"roots": to_json(self.roots)}
