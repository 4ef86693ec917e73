"""The function g that is applied to a matrix: the inverse, the pseudo-inverse, or a user's."""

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
from qaa_cli.problems.matrices.of_array import MatrixValue, eigensystem, on_matrix, on_numbers

_ROUNDING = 1e-14  # a singular value below this share of the largest is taken to be 0
_WORST_ERROR = 0.01  # a g(A) that is known no better than this is of no use at any epsilon


class SpectralFunction(ABC):
    @abstractmethod
    def __call__(self, eigenvalues: Array) -> Array: ...

    @abstractmethod
    def of_array(self, matrix: Array) -> Array:
        """The function of a whole matrix, or a QaaError if it has none."""

    @abstractmethod
    def describe(self) -> str:
        """Words that "of" and the matrix can follow."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]: ...

    def conjugate(self) -> SpectralFunction:
        """The h for which h(A†) is the adjoint of g(A)."""
        return self

    def features(self, lower: float, upper: float) -> list[float]:
        """The kinks, jumps and extremes between two eigenvalues, the most prominent first."""
        return []


@dataclass(frozen=True)
class Inverse(SpectralFunction):
    """1/λ."""

    def __call__(self, eigenvalues: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.asarray(1 / eigenvalues)

    def of_array(self, matrix: Array) -> Array:
        if np.linalg.cond(matrix) > 1 / _ROUNDING:
            raise QaaError("the matrix is singular; change it, or use --pseudo-inverse")
        return np.linalg.inv(matrix)

    def describe(self) -> str:
        return "the inverse"

    def to_json(self) -> dict[str, Any]:
        return {"function": "inverse"}


@dataclass(frozen=True)
class PseudoInverse(SpectralFunction):
    """1/λ, and 0 where λ is 0."""

    def __call__(self, eigenvalues: Array) -> Array:
        return np.asarray(1 / np.where(eigenvalues == 0, np.inf, eigenvalues))

    def of_array(self, matrix: Array) -> Array:
        return np.linalg.pinv(matrix, _ROUNDING)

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
        points = eigenvalues.conj() if self.conjugated else eigenvalues
        values = on_numbers(self.expression, points.ravel()).reshape(eigenvalues.shape)
        return values.conj() if self.conjugated else values

    def of_array(self, matrix: Array) -> Array:
        return self.with_error(matrix).array

    def with_error(self, matrix: Array) -> MatrixValue:
        """g(A) with an estimate of its error."""
        if not self.conjugated:
            return _value_at(self, matrix.tobytes(), matrix.dtype, len(matrix))
        array, error = replace(self, conjugated=False).with_error(matrix.conj().T)
        return MatrixValue(array.conj().T, error)

    def checked(self, eigenvalues: Array, *, may_vanish: bool = False) -> Array:
        """The values, once they are known to be finite, and not all 0 unless they `may_vanish`."""
        values = self(eigenvalues)
        at = np.argmax(np.abs(values))
        if not abs(values[at]) < 1e100:
            point = eigenvalues[at] if eigenvalues[at].imag else eigenvalues[at].real
            cause = "is undefined" if np.isnan(abs(values[at])) else "has a pole or overflows"
            raise QaaError(
                f"the function of --apply {cause} at x = {point:.6g}, which is an "
                "eigenvalue of the matrix"
            )
        if abs(values[at]) < 1e-100 and not may_vanish:
            raise QaaError(
                "the function of --apply is 0 on every eigenvalue, so no run would ever succeed"
            )
        return values

    def features(self, lower: float, upper: float) -> list[float]:
        return _features(self.expression, lower, upper)

    def conjugate(self) -> SpectralFunction:
        return replace(self, conjugated=not self.conjugated)

    def describe(self) -> str:
        text = f"the function {self.expression.describe()}"
        return f"the conjugate of {text}" if self.conjugated else text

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


@lru_cache(maxsize=2)
def _value_at(g: Applied, entries: bytes, dtype: np.dtype[Any], size: int) -> MatrixValue:
    """The matrix comes as bytes, which can be the key of a cache."""
    matrix = np.frombuffer(entries, dtype).reshape(size, size)
    if g.expression.text == "x":
        return MatrixValue(matrix, 0.0)
    eigenvalues, vectors = eigensystem(matrix)
    # A defective matrix takes g's derivatives too, so there g(A) need not be 0 if g(λ) is.
    g.checked(eigenvalues, may_vanish=np.linalg.cond(vectors) > 1e6)
    found = on_matrix(g.expression, matrix, eigenvalues, vectors)
    if not found.error <= _WORST_ERROR or not 1e-100 < np.abs(found.array).max() < 1e100:
        raise QaaError(
            "the function of --apply cannot be worked out for this matrix: it has a pole, a jump "
            "or a kink at an eigenvalue, or the result is 0, overflows or is lost in rounding"
        )
    return found


@lru_cache(maxsize=4)
def _features(expression: Expression, lower: float, upper: float) -> list[float]:
    def x(indices: Array) -> Array:
        return np.asarray(lower + (upper - lower) * indices / (2**FINEST_BITS - 1))

    found = survey(
        lambda at: expression(x(at)),
        lambda first, last: expression.enclose([x(first[0])], [x(last[0])]),
        [FINEST_BITS],
        smooth_slack=HINT_SLACK,
    )
    return list(x(found.features[0]))
