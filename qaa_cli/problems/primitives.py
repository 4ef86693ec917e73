"""The target of a single rotation, from which the paper builds the others."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import Array, Diagonal, Eigensystem, as_indices, check_count
from qaa_cli.problems.fields import Fields


@dataclass(frozen=True)
class Cosine(Diagonal):
    """cos(offset + 2πk/period) on basis state k. With no period it is a constant."""

    n: int
    offset: float = 0.0
    period: int = 0

    kind = "cosine"

    def __post_init__(self) -> None:
        check_count("n", self.n, 2 * limits.BITS)
        check_count("the period", self.period, 2 ** (limits.BITS + 1), least=0)
        if not math.isfinite(self.offset):
            raise QaaError("the offset must be finite")

    @property
    def bits(self) -> int:
        return self.n

    @property
    def norm(self) -> float:
        """|cos| is largest at an end of the grid, or next to a multiple of π."""
        last = min(2**self.n, self.period or 1) - 1
        candidates = [0, last]
        start = math.atan2(math.sin(self.offset), math.cos(self.offset)) / math.tau
        for turns in (-start % 1, (0.5 - start) % 1):
            below = int(Fraction(turns) * self.period)
            candidates += [k for k in (below, below + 1) if k <= last]
        return float(np.abs(self.entries(as_indices(candidates, self.n))).max())

    def adjoint(self) -> Diagonal:
        return self

    @property
    def max_epsilon(self) -> float:
        return 0.0

    def entries(self, indices: Array) -> Array:
        if not self.period:
            return np.full(len(indices), math.cos(self.offset))
        turns = np.asarray(indices.astype(object) % self.period / self.period, dtype=float)
        return np.asarray(np.cos(self.offset + math.tau * turns))

    def spectrum(self) -> Eigensystem | None:
        return None if self.period else Eigensystem(np.asarray(math.cos(self.offset)))

    def describe(self) -> str:
        if not self.period:
            return f"{math.cos(self.offset):.6g}"
        return f"cos({f'{self.offset:.6g} + ' if self.offset else ''}2*pi*k/{self.period})"

    def to_json(self) -> dict[str, Any]:
        return {"n": self.n, "offset": self.offset, "period": self.period}

    @classmethod
    def from_json(cls, fields: Fields) -> Cosine:
        return cls(fields.get("n", int), fields.real("offset"), fields.get("period", int))
