"""A probability distribution as a state of length 1."""

from __future__ import annotations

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

    def landmarks(self) -> list[int]:
        return self.roots.landmarks()

    def describe(self) -> str:
        # A `SquareRoot` describes the function under it, and so do the roots of given values.
        weights = self.roots.describe().removeprefix("a state of ")
        return f"a state of sqrt(p/sum(p)), with p from {weights}"

    def to_json(self) -> dict[str, Any]:
        return {"roots": to_json(self.roots)}
