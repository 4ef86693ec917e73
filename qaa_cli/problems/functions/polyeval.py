"""A function on a grid, as a diagonal operator or as a state."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from qaa_cli.expressions.parser import Floats
from qaa_cli.functions.base import Function
from qaa_cli.functions.grid import Grid, OnGrid
from qaa_cli.functions.survey import Survey, blind_spot
from qaa_cli.problems.base import Array, Diagonal, HasEntries, State
from qaa_cli.problems.composites.base import Conjugate
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.functions import function_json
from qaa_cli.problems.functions.domain import Domain
from qaa_cli.problems.functions.sampled import SampledFunction
from qaa_cli.problems.rows import Rows

# The first kind is for a real function of x on a "left" grid, and the second for all others.
BASIC_KIND, GENERAL_KIND = "polyeval", "function"


@dataclass(frozen=True)
class OnDomain(HasEntries):
    """A function's value at each grid point. The error is that of the worst point."""

    sampled: SampledFunction

    @property
    def kind(self) -> str:  # type: ignore[override]
        return BASIC_KIND if function_json.is_basic(self.sampled) else GENERAL_KIND

    @property
    def bits(self) -> int:
        return self.rows.bits

    @property
    def rows(self) -> Rows:
        return self.sampled.rows

    @property
    def entrywise(self) -> bool:
        return True

    @property
    def peak(self) -> float:
        return self.sampled.peak

    def entries(self, indices: Array) -> Array:
        return self.sampled.entries(indices)

    def features(self) -> list[int]:
        return self.sampled.features(most=32)

    def checkpoints(self) -> Array:
        survey = self.sampled.survey
        beside = np.stack([survey.features, np.maximum(survey.features - 1, 0)], axis=-1)
        points = np.hstack([survey.points, self.sampled.factor_points])
        others = np.random.default_rng(0).permutation(points, axis=1)
        return self.sampled.states_of(np.hstack([beside.reshape(len(others), -1), others]))

    def blind_spot(self, epsilon: float) -> str:
        if self.sampled.is_small:
            return ""
        if not self.sampled.factors:
            return blind_spot(self.sampled.survey.slack, epsilon)
        wide = [factor for _, factor in self.sampled.factors.parts if not factor.is_small]
        return blind_spot(sum(self.peak * f.survey.slack / f.peak for f in wide), epsilon)

    def describe(self) -> str:
        return f"{self.sampled.function.describe()} on {self.sampled.describe_grid()}"

    def to_json(self) -> dict[str, Any]:
        return {**function_json.to_json(self.sampled), "state": self.acts_as == "state"}


class _OnDiagonal(OnDomain, Diagonal):
    @property
    def norm(self) -> float:
        return self.peak

    def adjoint(self) -> Diagonal:
        return Conjugate(self) if self.sampled.function.is_complex else self


class PolyEval(_OnDiagonal):
    """The operator that multiplies basis state k by f(x_k), for a real function of x alone."""

    @property
    def grid(self) -> Grid:
        return self.sampled.grid


class FunctionDiagonal(_OnDiagonal):
    """The same operator for a function that is complex, or has several variables."""


class PolyEvalState(OnDomain, State):
    """The state whose amplitude on each basis state is the function at that grid point."""

    @property
    def norm(self) -> float:
        return self.sampled.length

    @property
    def norm_is_known(self) -> bool:
        """Over many axes the sum may be only a rough estimate."""
        squares = self.sampled.squares
        return len(self.sampled.axes) <= 3 or squares.error <= 1e-6 * squares.value

    @property
    def operator(self) -> PolyEval | FunctionDiagonal:
        return operator_of(self.sampled)

    def features(self) -> list[int]:
        return self.sampled.features(most=256)

    def describe(self) -> str:
        return f"a state of {super().describe()}"


def operator_of(sampled: SampledFunction) -> PolyEval | FunctionDiagonal:
    is_real_in_x = len(sampled.axes) == 1 and not sampled.function.is_complex
    return PolyEval(sampled) if is_real_in_x else FunctionDiagonal(sampled)


def polyeval_from_json(fields: Fields) -> OnDomain:
    sampled = function_json.from_json(fields, basic=fields.get("kind", str) == BASIC_KIND)
    return PolyEvalState(sampled) if fields.get("state", bool, False) else operator_of(sampled)


@dataclass(frozen=True)
class _ByIndex(Function):
    values: OnGrid
    is_complex: bool = False

    def __call__(self, *point: Floats) -> Floats:
        return self.values(point[0].astype(np.int64))

    def describe(self) -> str:
        return "a part of a larger problem"


def on_indices(bits: int, values: OnGrid, survey: Survey) -> PolyEval:
    """A real function of the grid index, as a step towards another problem's circuit."""
    return PolyEval(SampledFunction((Domain(bits, 0.0, 2.0**bits),), _ByIndex(values), survey))


def of_indices(
    bits: int, values: OnGrid, survey: Survey, *, is_complex: bool
) -> PolyEval | FunctionDiagonal:
    """The same for a function that may be complex."""
    domain = Domain(bits, 0.0, 2.0**bits)
    return operator_of(SampledFunction((domain,), _ByIndex(values, is_complex), survey))
