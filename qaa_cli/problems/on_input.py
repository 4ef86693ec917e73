"""An operator run on one basis state, which is the form that a device can execute."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qaa_cli.errors import QaaError, shorten
from qaa_cli.problems.base import Array, Column, Problem, State, to_json


def check_input(problem: Problem, index: int) -> None:
    if problem.acts_as != "operator":
        raise QaaError("this circuit prepares a state and takes no input; leave out --input")
    first, last = problem.rows
    if not first <= index <= last:
        top = f"{last:,}" if last < 1e15 else f"about 2^{last.bit_length()}"
        raise QaaError(f"the input must be from {first} to {top}, not {shorten(index)}")


@dataclass(frozen=True)
class OnInput(State):
    """One column of `operator`. Its error is measured as the operator's is."""

    operator: Problem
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
    def rows(self) -> tuple[int, int]:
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
