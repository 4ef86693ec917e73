"""The function that is applied to a matrix's eigenvalues: 1/λ, the pseudo-inverse's, or any g."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from qaa_cli.errors import QaaError
from qaa_cli.functions.base import Expression
from qaa_cli.functions.grid import FINEST_BITS
from qaa_cli.functions.survey import HINT_SLACK, survey
from qaa_cli.problems.base import Array
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.matrices.matrix import Matrix, Modes


class SpectralFunction(ABC):
    @abstractmethod
    def __call__(self, eigenvalues: Array) -> Array: ...

    @abstractmethod
    def peak_modes(self, matrix: Matrix) -> Modes:
        """The eigenvector on which the function is largest; a QaaError if it is infinite there."""

    @abstractmethod
    def conjugate(self) -> SpectralFunction: ...

    @abstractmethod
    def describe(self) -> str:
        """Words that "of" and the matrix can follow."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]: ...

    def sampled_modes(self, matrix: Matrix) -> list[Array]:
        """The modes of each axis on which to check an approximation of the function."""
        return matrix.sampled_modes()


@dataclass(frozen=True)
class Inverse(SpectralFunction):
    """1/λ."""

    def __call__(self, eigenvalues: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.asarray(1 / eigenvalues)

    def peak_modes(self, matrix: Matrix) -> Modes:
        modes = matrix.weakest_modes(nonzero=False)
        if abs(matrix.eigenvalue(modes)) > 1e-150:
            return modes
        name = f"eigenvalue {modes[0] if len(modes) == 1 else modes} of {matrix.describe()}"
        at_ends = (2 * j % axis.ring == 0 for axis, j in zip(matrix.axes, modes, strict=True))
        if matrix.dominant and not all(at_ends):
            raise QaaError(
                f"the matrix is too near singular: {name} is 0 to double precision; change the "
                "diagonal or the size"
            )
        raise QaaError(
            f"the matrix is singular: {name} is 0; change the diagonal or the size, or use "
            "--pseudo-inverse"
        )

    def conjugate(self) -> SpectralFunction:
        return self

    def describe(self) -> str:
        return "the inverse"

    def to_json(self) -> dict[str, Any]:
        return {"function": "inverse"}


@dataclass(frozen=True)
class PseudoInverse(SpectralFunction):
    """1/λ, and 0 where λ is 0."""

    def __call__(self, eigenvalues: Array) -> Array:
        return np.asarray(1 / np.where(eigenvalues == 0, np.inf, eigenvalues))

    def peak_modes(self, matrix: Matrix) -> Modes:
        modes = matrix.weakest_modes(nonzero=True)
        if abs(matrix.eigenvalue(modes)) <= 1e-150 or max(matrix.rows.shape) > 2**480:
            raise QaaError(
                f"{matrix.describe()} is 0, or has eigenvalues too small for double precision"
            )
        return modes

    def conjugate(self) -> SpectralFunction:
        return self

    def describe(self) -> str:
        return "the pseudo-inverse"

    def to_json(self) -> dict[str, Any]:
        return {"function": "pseudo-inverse"}


@dataclass(frozen=True)
class Applied(SpectralFunction):
    """A user's expression in x, or its complex conjugate."""

    expression: Expression
    conjugated: bool = False

    def __post_init__(self) -> None:
        if self.expression.variables > 1:
            raise QaaError("the function of --apply may use only x, which stands for the matrix")

    def __call__(self, eigenvalues: Array) -> Array:
        values = self.expression(eigenvalues.ravel()).reshape(eigenvalues.shape)
        return values.conj() if self.conjugated else values

    def sampled_modes(self, matrix: Matrix) -> list[Array]:
        ends = matrix.eigenvalue_grid([axis.end_modes(1) for axis in matrix.axes])
        return matrix.sampled_modes(_features(self.expression, ends.min(), ends.max()))

    def peak_modes(self, matrix: Matrix) -> Modes:
        modes = matrix.best_modes(self.sampled_modes(matrix), lambda values: np.abs(self(values)))
        eigenvalue = matrix.eigenvalue(modes)
        peak = abs(self(np.array([eigenvalue]))[0])
        if not peak < 1e100:
            cause = "is undefined" if np.isnan(peak) else "has a pole or overflows"
            raise QaaError(
                f"the function of --apply {cause} at x = {eigenvalue:.6g}, which is an "
                "eigenvalue of the matrix"
            )
        if peak < 1e-100:
            raise QaaError(
                "the function of --apply is 0 on every eigenvalue, so no run would ever succeed"
            )
        return modes

    def conjugate(self) -> SpectralFunction:
        return replace(self, conjugated=not self.conjugated)

    def describe(self) -> str:
        return f"{'the conjugate of ' * self.conjugated}the function {self.expression.describe()}"

    def to_json(self) -> dict[str, Any]:
        conjugated = {"conjugate": True} if self.conjugated else {}
        return {"function": "apply", "expression": self.expression.text, **conjugated}


def function_from_json(fields: Fields) -> SpectralFunction:
    name = fields.get("function", str)
    if name == "apply":
        expression = Expression(fields.get("expression", str))
        return Applied(expression, fields.get("conjugate", bool, False))
    if name not in ("inverse", "pseudo-inverse"):
        fields.fail("function", "inverse, pseudo-inverse or apply")
    return Inverse() if name == "inverse" else PseudoInverse()


@lru_cache(maxsize=4)
def _features(expression: Expression, lower: float, upper: float) -> list[float]:
    """The x of an expression's kinks, jumps and extremes, with the most prominent first."""

    def x(indices: Array) -> Array:
        return np.asarray(lower + (upper - lower) * indices / (2**FINEST_BITS - 1))

    found = survey(
        lambda at: expression(x(at)),
        lambda first, last: expression.enclose([x(first[0])], [x(last[0])]),
        [FINEST_BITS],
        smooth_slack=HINT_SLACK,
    )
    return list(x(found.features[0]))
