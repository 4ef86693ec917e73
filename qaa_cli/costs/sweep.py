"""The result of a sweep."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Sweep:
    """The costs of one job over a range of sizes, errors and methods. `plot` draws it.

    Attributes:
        rows: For each circuit its `n`, `epsilon` and `scale`, and the keys of `Resources.to_json`.
        skipped: For each one that could not be built, its `n`, `epsilon`, `method` and `reason`.
    """

    rows: list[dict[str, Any]]
    skipped: list[dict[str, Any]]

    def to_json(self) -> dict[str, Any]:
        """The attributes, as `qaa sweep --json` prints them."""
        return asdict(self)
