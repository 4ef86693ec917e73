"""Finding g and the terms of f = g(f₁(x) + f₂(y) + …), or of g(max(f₁(x), f₂(y), …)).

The walk keeps the order in which the target does its arithmetic, and bounds the rounding in that.
A point that lies on a jump of g is decided by that rounding, unless there is none.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import NotApplicableError
from qaa_cli.expressions.evaluation import ROUNDING, evaluate
from qaa_cli.expressions.operations import COMPARISONS
from qaa_cli.expressions.parser import Floats, Step, fold, is_complex
from qaa_cli.expressions.structure import variables_of
from qaa_cli.functions.base import Expression
from qaa_cli.functions.grid import EXHAUSTIVE_BITS, FINEST_BITS
from qaa_cli.problems.functions.domain import Domain

NO_FORM = "the function is not written as one of a sum of terms in one variable each"
_CONSTANT = -1  # stands for the first qubit of a constant term
_CHUNK_BITS = 8  # of each table for an axis that is too long for one


def grain(values: Any) -> float:
    """The largest power of two that divides all of these doubles."""
    fractions, exponents = np.frexp(np.extract(values, values))
    whole = np.ldexp(fractions, 53).astype(np.int64)
    return float(np.ldexp((whole & -whole).astype(float), exponents - 53).min(initial=1e300))


@dataclass(frozen=True)
class Inner:
    """The sum of one entry of each table, or with `is_max` the largest of them.

    A table's key is the first of the qubits that address it. The value that the target works out
    is within `noise` of this one, and is a multiple of `grain`.
    """

    tables: dict[int, Floats]
    grain: float
    noise: float = 0.0
    is_max: bool = False

    @property
    def size(self) -> float:
        return sum(float(abs(table).max()) for table in self.tables.values())

    @property
    def ends(self) -> tuple[float, float]:
        """Bounds on its values, which a sum reaches."""
        lows = [float(table.min()) for table in self.tables.values()]
        highs = [float(table.max()) for table in self.tables.values()]
        return (min(lows), max(highs)) if self.is_max else (sum(lows), sum(highs))

    def rounded(self, size: float) -> Inner:
        """With the rounding of one operation, which is exact if a double has digits enough."""
        if size < self.grain / ROUNDING:
            return self
        return replace(self, grain=0.0, noise=self.noise + 2 * ROUNDING * size)

    def __add__(self, other: Inner) -> Inner:
        axes = sorted({*self.tables, *other.tables})
        tables = {a: np.add(self.tables.get(a, 0.0), other.tables.get(a, 0.0)) for a in axes}
        total = Inner(tables, min(self.grain, other.grain), self.noise + other.noise)
        return total.rounded(self.size + other.size)

    def __mul__(self, factor: float) -> Inner:
        tables = {axis: table * factor for axis, table in self.tables.items()}
        product = Inner(tables, self.grain * grain(factor), self.noise * abs(factor))
        return product.rounded(product.size)

    def __truediv__(self, divisor: float) -> Inner:
        is_exact = abs(divisor) == grain(float(divisor))
        return (self if is_exact else replace(self, grain=0.0)) * (1 / divisor)


def _number(value: float) -> Inner:
    return Inner({_CONSTANT: np.array([value], float)}, grain(float(value)))


class _Subexpression(NamedTuple):
    """A part of the expression, with each inner sum as one step; and the sum that it equals."""

    steps: list[Step | Inner]
    whole: Inner | None = None
    is_plain: bool = False  # it has one variable at most, and is as it was written


def find_form(expression: Expression, axes: Sequence[Domain]) -> list[Step | Inner]:
    """The steps of g, with an `Inner` in each place where g reads a sum."""
    limits.check("n", max(axis.n for axis in axes), FINEST_BITS)
    walk = _SumFinder(expression, axes)
    part = fold(expression.steps, walk.operand, walk.apply)
    if part.is_plain:
        raise NotApplicableError(NO_FORM)
    return part.steps


@dataclass(frozen=True)
class _SumFinder:
    expression: Expression
    axes: Sequence[Domain]

    def operand(self, step: Step) -> _Subexpression:
        """A variable with too many values for a table is the sum of its bits, a few at a time."""
        index = min(variables_of([step]), default=None)
        if index is None or 2 ** (axis := self.axes[index]).n <= limits.TABLE_ROWS:
            return _Subexpression([step], is_plain=True)
        tables = {
            self._first_qubit(index) + low: 2.0**low
            * np.arange(2 ** min(_CHUNK_BITS, axis.n - low))
            for low in range(0, axis.n, _CHUNK_BITS)
        }
        whole = Inner(tables, 1.0) + _number(0.5 if axis.grid == "midpoint" else 0.0)
        whole = whole / (2**axis.n - 1 if axis.grid == "closed" else 2**axis.n)
        whole = whole * (axis.upper - axis.lower) + _number(axis.lower)
        return _Subexpression([whole], whole)

    def _first_qubit(self, index: int) -> int:
        return sum(axis.n for axis in self.axes[:index])

    def apply(self, name: str, parts: list[_Subexpression]) -> _Subexpression:
        written: list[Any] = [step for part in parts for step in part.steps]
        if all(part.is_plain for part in parts) and len(variables_of(written)) <= 1:
            return _Subexpression([*written, Step(name)], is_plain=True)
        varying = [part for part in parts if not _is_constant(part)]
        wholes = [self._whole(part) for part in parts]
        joined = None if None in wholes else _joined(name, wholes)  # type: ignore[arg-type]
        if len(varying) == 1:  # Left to g, an operation on a sum is done as the target does it.
            return _Subexpression([*written, Step(name)], joined)
        if joined:
            return _Subexpression([joined], joined)
        if rewritten := self._rewritten(name, parts):
            return rewritten
        return _Subexpression(
            [*(step for part in parts for step in self.finished(part)), Step(name)]
        )

    def finished(self, part: _Subexpression) -> list[Step | Inner]:
        """The part's steps, with no variable left in them."""
        if not part.is_plain or _is_constant(part):
            return part.steps
        if not (whole := self._whole(part)):
            raise NotApplicableError(NO_FORM)
        return [whole]

    def _whole(self, part: _Subexpression) -> Inner | None:
        steps: Any = part.steps
        if not part.is_plain or is_complex(steps):
            return part.whole
        if _is_constant(part):
            value = float(evaluate(steps, []))
            return _number(value) if abs(value) < 1e100 else None
        (index,) = variables_of(steps)
        point = [axis.x(np.zeros(1, np.int64)) for axis in self.axes]
        point[index] = self.axes[index].x(np.arange(2 ** self.axes[index].n))
        table = self.expression.part(steps)(*point)
        is_finite = (abs(table) < 1e100).all()
        return Inner({self._first_qubit(index): table}, grain(table)) if is_finite else None

    def _rewritten(self, name: str, parts: list[_Subexpression]) -> _Subexpression | None:
        """An operation of several arguments that is a function of one sum or maximum."""
        zero = _Subexpression([Step("number", 0.0)], is_plain=True)
        first, second = parts[:2]
        if name in (*COMPARISONS, "normal") and not any(map(_is_constant, parts[:2])):
            difference = self.apply("-", [first, second])
            is_large = sum(axis.n for axis in self.axes) > EXHAUSTIVE_BITS
            if name != "normal" and is_large and difference.whole and difference.whole.noise:
                difference = self._by_rank(first, second) or difference
            return self.apply(name, [difference, zero, *parts[2:]])
        if name == "hypot":
            squares = self.apply("+", [self._squared(first), self._squared(second)])
            return self.apply("sqrt", [_loosened(squares)])
        if name in ("max", "min"):
            return self._extreme(name, parts)
        if name in ("+", "-") and not self._whole(first) and self._whole(second):
            # The terms that follow a function, as in sin(x + y) + x + y, are a sum of their own.
            rest = second if name == "+" else self.apply("negate", [second])
            match first.steps:
                case [*before, Inner(is_max=False) as last, Step("+") as plus]:
                    merged = _loosened(self.apply("+", [_Subexpression([last], last), rest]))
                    return _Subexpression([*before, *merged.steps, plus])
            return _Subexpression([*self.finished(first), *self.finished(rest), Step("+")])
        return None

    def _by_rank(self, first: _Subexpression, second: _Subexpression) -> _Subexpression | None:
        """No bound on rounding settles a tie of two terms. But they compare as their ranks do."""
        terms = [self._whole(part) for part in (first, second) if part.is_plain]
        tables = {key: table for term in terms if term for key, table in term.tables.items()}
        both = list(tables.values())
        if len(both) < 2 or not np.isin(both[0], both[1]).any():
            return None
        values = np.union1d(both[0], both[1])
        left, right = (
            Inner({key: np.searchsorted(values, table).astype(float)}, 1.0)
            for key, table in tables.items()
        )
        return _Subexpression([left + right * -1.0])

    def _squared(self, part: _Subexpression) -> _Subexpression:
        match part.steps:
            case [Inner() as inner, Step("sqrt")] if inner.ends[0] >= 0:
                return _Subexpression([inner], None if inner.is_max else inner)
        return self.apply("square", [part])

    def _extreme(self, name: str, parts: list[_Subexpression]) -> _Subexpression | None:
        """The least of some numbers is the negative of the largest of their negatives."""
        sign, after = (1, []) if name == "max" else (-1, [Step("negate")])
        tables: dict[int, Floats] = {}
        for part in parts:
            inner = part.steps[0]
            if part.is_plain and (term := self._whole(part)):
                found = {axis: sign * table for axis, table in term.tables.items()}
            elif isinstance(inner, Inner) and inner.is_max and part.steps[1:] == after:
                found = inner.tables
            else:
                return None
            tables |= {a: np.maximum(table, tables.get(a, table)) for a, table in found.items()}
        return _Subexpression(
            [Inner(tables, min(map(grain, tables.values())), is_max=True), *after]
        )


def _is_constant(part: _Subexpression) -> bool:
    return part.is_plain and not variables_of(part.steps)  # type: ignore[arg-type]


def _loosened(part: _Subexpression) -> _Subexpression:
    """A sum that the target works out in some other way, and so rounds differently."""
    if not part.whole:
        return part
    loose = replace(part.whole, grain=0.0).rounded(4 * part.whole.size)
    return _Subexpression([loose], loose)


def _joined(name: str, sums: list[Inner]) -> Inner | None:
    """The result of an operation on sums, if it is a sum too."""
    first, last = sums[0], sums[-1]
    if name in ("+", "-"):
        return first + (last if name == "+" else last * -1.0)
    if name == "negate":
        return first * -1.0
    if name == "*" and list(first.tables) == [_CONSTANT]:
        first, last = last, first
    if name not in ("*", "/") or list(last.tables) != [_CONSTANT]:
        return None
    factor = float(last.tables[_CONSTANT][0])
    if name == "*":
        return first * factor
    return first / factor if factor else None
