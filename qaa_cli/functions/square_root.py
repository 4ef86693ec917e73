"""The square root of a probability density."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from qaa_cli.errors import QaaError
from qaa_cli.expressions.bounds.enclosures import Enclosure
from qaa_cli.expressions.bounds.real_rules import RULES
from qaa_cli.expressions.evaluation import Point
from qaa_cli.expressions.operations import describe_point
from qaa_cli.expressions.parser import Floats
from qaa_cli.functions.base import Function


@dataclass(frozen=True)
class SquareRoot(Function):
    """√density. A value within `slack` of a non-negative one is put down to rounding."""

    density: Function
    slack: float

    def __call__(self, *point: Floats) -> Any:
        values = self.density(*point)
        is_wrong = (values.real < -self.slack) | (abs(values.imag) > self.slack)
        if is_wrong.any():
            bad = int(np.argmax(is_wrong))
            raise QaaError(
                f"a density must be real and not negative, and this one is {values[bad]:.3g} at "
                f"{describe_point([x[bad] for x in point])}"
            )
        return np.sqrt(np.maximum(values.real, 0.0))

    @property
    def variables(self) -> int:
        return self.density.variables

    @property
    def knots(self) -> Floats | None:
        return self.density.knots

    @property
    def has_bounds(self) -> bool:
        return self.density.has_bounds

    def enclose(self, lows: Point, highs: Point) -> list[Enclosure]:
        return [RULES["sqrt"](self.density.enclose(lows, highs)[0])]

    def describe(self) -> str:
        """The density itself, which is what the user gave."""
        return self.density.describe()

    def to_json(self) -> dict[str, Any]:
        return {**self.density.to_json(), "root": True}
