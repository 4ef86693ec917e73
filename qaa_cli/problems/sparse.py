"""A state that is given by its few non-zero values."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import Array, Column, check_count
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.rows import Rows, as_indices
from qaa_cli.problems.stateprep import GivenValues, Values


@dataclass(frozen=True, eq=False, kw_only=True)
class SparseValues(GivenValues):
    """values[i] on basis state indices[i], and 0 on the others below `length`."""

    indices: tuple[int, ...]
    length: int

    kind = "sparse"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("the length", self.length, 2**limits.SPARSE_BITS)
        if not len(self.indices) == len(set(self.indices)) == len(self.values):
            raise QaaError("a sparse vector needs one value for each index, and no index twice")
        for index in (min(self.indices), max(self.indices)):
            if not 0 <= index < self.length:
                raise QaaError(f"the index {index} is outside a vector of --length {self.length}")

    @property
    def rows(self) -> Rows:
        return Rows.interval(max((self.length - 1).bit_length(), 1), 0, self.length - 1)

    @cached_property
    def _sorted(self) -> tuple[Array, Array]:
        indices = np.array(self.indices, dtype=np.uint64)
        order = np.argsort(indices)
        return indices[order], self.values[order]

    def entries(self, indices: Array) -> Array:
        known, values = self._sorted
        wanted = indices.astype(np.uint64)
        nearest = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
        return np.where(known[nearest] == wanted, values[nearest], 0.0)

    def support(self) -> Column:
        indices, values = self._sorted
        return Column(
            as_indices(indices[values != 0].tolist(), self.bits), values[values != 0], True
        )

    def features(self) -> list[int]:
        """The basis states of the largest values."""
        return [self.indices[i] for i in np.argsort(-abs(self.values), kind="stable")[:256]]

    def dense(self) -> Values:
        """The same state with its zeros written out."""
        return Values(self.entries(self.rows.indices()), self.n, self.epsilon)

    def describe(self) -> str:
        return f"a state of {len(self.values):,} given values among {self.length:,}"

    def to_json(self) -> dict[str, Any]:
        return {"length": self.length, "indices": list(self.indices), **super().to_json()}

    @classmethod
    def from_json(cls, fields: Fields) -> SparseValues:
        return cls(
            *cls.common_from_json(fields),
            indices=fields.integers("indices"),
            length=fields.get("length", int),
        )
