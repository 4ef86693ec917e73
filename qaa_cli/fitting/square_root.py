"""The square root of a probability density."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from qaa_cli.errors import QaaError
from qaa_cli.fitting.expression import Floats
from qaa_cli.fitting.functions import Function
from qaa_cli.fitting.operations import describe_point
from qaa_cli.fitting.removable import Box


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

    def landmarks(self, lower: float, upper: float) -> list[float]:
        return self.density.landmarks(lower, upper)

    def features(self, box: Box) -> Floats:
        return self.density.features(box)

    def describe(self) -> str:
        """The density itself, which is what the user gave."""
        return self.density.describe()

    def to_json(self) -> dict[str, Any]:
        return {**self.density.to_json(), "root": True}
