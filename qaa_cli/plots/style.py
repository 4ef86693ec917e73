"""The colours and labels that all pictures share."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from qaa_cli.problems.base import Array, Problem
from qaa_cli.problems.functions.density import Density
from qaa_cli.problems.functions.polyeval import OnDomain
from qaa_cli.problems.functions.sampled import SampledFunction

TARGET, SIMULATED, ERROR = "#4c78a8", "#e45756", "#555555"


def source_of(problem: Problem) -> Problem:
    """The problem that holds the user's function or data."""
    return problem.roots if isinstance(problem, Density) else problem


def function_of(problem: Problem) -> SampledFunction | None:
    """The function whose variables label the axes, if the problem has one."""
    source = source_of(problem)
    return source.sampled if isinstance(source, OnDomain) else None


def parts_of(values: Array) -> list[tuple[str, Callable[[Array], Array]]]:
    """The real part, and the imaginary part if there is one, each with a suffix for its label."""
    if np.abs(values.imag).max() <= 1e-12 * np.abs(values).max():
        return [("", np.real)]
    return [(", real", np.real), (", imaginary", np.imag)]


def error_label(problem: Problem) -> str:
    return "error" if problem.unit == 1 else "relative error"
