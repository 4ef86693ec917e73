"""An operator run on one basis state, which is the form that a device can execute."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qaa_cli.errors import QaaError, shorten
from qaa_cli.problems.base import Array, Column, Operator, Problem, State, to_json
from qaa_cli.problems.rows import Rows


def check_input(problem: Problem, index: int) -> Operator:
    """The problem, once it is known to be an operator that has this basis state as a row."""
    if not isinstance(problem, Operator):
        raise QaaError("this circuit prepares a state and takes no input; leave out --input")
    rows = problem.rows
    if not rows.contains(index):
        top = f"{rows.last:,}" if rows.last < 1e15 else f"about 2^{rows.last.bit_length()}"
        gaps = " and on the grid" * (rows.count <= rows.last - rows.first)
        raise QaaError(f"the input must be from {rows.first} to {top}{gaps}, not {shorten(index)}")
    return problem


def on_input(problem: Problem, index: int) -> OnInput:
    return OnInput(check_input(problem, index), index)


@dataclass(frozen=True)
class OnInput(State):
    """One column of `operator`. Its error is measured as the operator's is."""

    operator: Operator
    index: int

    kind = "input"

    def __post_init__(self) -> None:
        check_input(self.operator, self.index)

    @cached_property
    def output(self) -> Column:
        return self.operator.column(self.index)

    @property
    def bits(self) -> int:
        return self.operator.bits

    @property
    def rows(self) -> Rows:
        return self.operator.rows

    @property
    def norm(self) -> float:
        if not self.norm_is_known:
            raise QaaError(
                "past 2^20 rows, the length of a column is known only if it fades within 1,024 "
                "rows; use a smaller size or a larger |y|"
            )
        return float(np.linalg.norm(self.output.values))

    @property
    def norm_is_known(self) -> bool:
        return self.output.complete

    @property
    def unit(self) -> float:
        return self.operator.unit

    @property
    def peak(self) -> float:
        return self.operator.peak

    @property
    def max_epsilon(self) -> float:
        return self.operator.max_epsilon

    def entries(self, indices: Array) -> Array:
        known = dict(zip(self.output.indices.tolist(), self.output.values.tolist(), strict=True))
        return np.array([known.get(index, 0.0) for index in indices.tolist()])

    def support(self) -> Column:
        return self.output

    def describe(self) -> str:
        return f"{self.operator.describe()}, run on basis state {self.index}"

    def to_json(self) -> dict[str, Any]:
        return {"operator": to_json(self.operator), "input": self.index}
