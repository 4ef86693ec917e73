"""A function of any Hermitian operator, on that operator's rows."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qaa_cli.errors import QaaError
from qaa_cli.problems.base import Array, Diagonal, Operator, Problem, to_json
from qaa_cli.problems.composites.base import bracketed
from qaa_cli.problems.composites.inverses import OfOperator
from qaa_cli.problems.composites.spectra import RealSpectrum, on_rows, real_spectrum
from qaa_cli.problems.matrices.spectral import Applied

_NODES = 2**17  # for the function's series on a large operator; a circuit has far fewer terms
_NEGLIGIBLE = 1e-13  # a term below this share of the function's height ends the series


@dataclass(frozen=True)
class FunctionOf(OfOperator):
    """`function_of` picks the subclass that suits the operand."""

    function: Applied
    kind = "function-of"

    @cached_property
    def operand(self) -> RealSpectrum:
        return real_spectrum(self.of)

    @cached_property
    def bound(self) -> float:
        if self.operand.values is not None:
            return float(np.abs(self.function.checked(self.operand.values)).max())
        ends = np.linspace(self.operand.lower, self.operand.upper, _NODES)
        parts = self.function.expression.enclose([ends[:-1]], [ends[1:]])
        height = float(np.sqrt(np.max(sum(part.value.largest**2 for part in parts))))
        if not 0 < height < 1e100:
            raise QaaError(
                f"the function is 0, undefined or unbounded between {ends[0]:.6g} and "
                f"{ends[-1]:.6g}, where the operator's eigenvalues may lie"
            )
        return height

    @cached_property
    def _quick_norm(self) -> float | None:
        return None if self.operand.values is None else self.bound

    def apply_on_rows(self, vectors: Array) -> Array:
        values, basis, lower, upper = self.operand
        if values is not None and basis is not None:
            return np.asarray(basis * self.function(values) @ (basis.conj().T @ vectors))

        def doubled(v: Array) -> Array:  # 2·H·v, with the interval of H moved to [-1, 1]
            return np.asarray((4 * on_rows(self.of, v) - 2 * (upper + lower) * v) / (upper - lower))

        before, now = doubled(vectors) / 2, vectors
        total = self._series[0] / 2 * now
        for term in self._series[1:]:
            before, now = now, doubled(now) - before
            total = total + term * now
        return np.asarray(total)

    @cached_property
    def _series(self) -> Array:
        from scipy.fft import dct

        *_, lower, upper = self.operand
        places = (1 + np.cos(np.pi * (np.arange(_NODES) + 0.5) / _NODES)) / 2
        values = self.function(lower + (upper - lower) * places)
        series = dct(values) / _NODES
        (kept,) = np.nonzero(~(np.abs(series) <= _NEGLIGIBLE * np.abs(values).max()))
        if not len(kept) or kept[-1] > _NODES // 4:
            raise QaaError(
                "on so large an operator the function must be smooth from its least eigenvalue to "
                f"its greatest, which lie between {lower:.6g} and {upper:.6g}"
            )
        return np.asarray(series[: kept[-1] + 1])

    def adjoint(self) -> Any:
        return function_of(self.of, self.function.conjugate())

    def describe(self) -> str:
        return f"{self.function.describe()} of {bracketed(self.of)}"

    def to_json(self) -> dict[str, Any]:
        return {"of": to_json(self.of), **self.function.to_json()}


class DiagonalFunction(FunctionOf, Diagonal):
    def entries(self, indices: Array) -> Array:
        assert isinstance(self.of, Diagonal)
        return self.function(self.of.entries_or_zero(indices).real)


def function_of(problem: Problem, function: object) -> FunctionOf:
    if not isinstance(problem, Operator):
        raise QaaError("a function applies to an operator, and this is a state")
    if not isinstance(function, Applied):
        raise QaaError("the function of an operator must be an expression in x")
    return (DiagonalFunction if isinstance(problem, Diagonal) else FunctionOf)(problem, function)
