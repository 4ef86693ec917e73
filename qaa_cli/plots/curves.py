"""A verdict on one axis, as curves: the target, the simulated values and the error."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from qaa_cli.plots.style import ERROR, SIMULATED, TARGET, error_label, function_of, parts_of
from qaa_cli.problems.base import Array, HasEntries, as_indices
from qaa_cli.problems.on_input import OnInput
from qaa_cli.verification.verdict import Verdict

_MOST_MARKERS = 128
_MOST_POINTS = 2048


def draw_curves(verdict: Verdict, figure: Any) -> None:
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[2, 1])
    problem, curve = verdict.header.problem, verdict.curve
    rows, target = _target(verdict)
    along, label = _abscissa(verdict, rows)
    x = along[np.searchsorted(rows, curve.indices)]
    # A line would claim values between the eigenvalues that were checked.
    is_joined = len(rows) > 1 and curve.about != "eigenvectors"
    marked = np.unique(np.linspace(0, len(x) - 1, _MOST_MARKERS).astype(int))
    thinned = f" ({len(marked)} of {len(x):,} shown)" if len(marked) < len(x) else ""
    hollow = {"color": SIMULATED, "ms": 4, "mfc": "none"}
    for (suffix, part), line, marker in zip(parts_of(target), ("-", "--"), "os", strict=False):
        style = line if is_joined else "+"
        top.plot(along, part(target), style, color=TARGET, label=f"target{suffix}")
        simulated = part(curve.simulated)[marked]
        top.plot(x[marked], simulated, marker, label=f"simulated{suffix}{thinned}", **hollow)
    top.legend(frameon=False, loc="lower right", bbox_to_anchor=(1, 1), ncols=2)

    # Where there are too many points to draw, each run of them shows its worst error.
    errors = np.abs(curve.simulated - curve.expected) / problem.unit
    starts = np.arange(0, len(x), math.ceil(len(x) / _MOST_POINTS))
    worst = np.maximum(np.maximum.reduceat(errors, starts), 1e-18)
    bottom.semilogy(x[starts], worst, ".", color=ERROR, ms=3)
    bottom.axhline(verdict.tolerance, color=SIMULATED, lw=1, ls="--", label="tolerance")
    bottom.set(xlabel=label, ylabel=error_label(problem))
    bottom.legend(frameon=False, loc="lower right", bbox_to_anchor=(1, 0.97))
    for axes in (top, bottom):
        axes.spines[["top", "right"]].set_visible(False)


def _target(verdict: Verdict) -> tuple[Array, Array]:
    """The rows to draw the target on, in order, and its values: those checked, and more between."""
    problem, curve = verdict.header.problem, verdict.curve
    count = problem.rows.count
    is_whole = len(curve.indices) == count
    if is_whole or isinstance(problem, OnInput) or not isinstance(problem, HasEntries):
        order = np.argsort(curve.indices)
        return curve.indices[order], curve.expected[order]
    even = (problem.rows.nth((count - 1) * i // _MOST_POINTS) for i in range(_MOST_POINTS + 1))
    rows = as_indices(sorted({*even, *curve.indices.tolist()}), problem.bits)
    return rows, problem.entries_or_zero(rows)


def _abscissa(verdict: Verdict, rows: Array) -> tuple[Any, str]:
    problem, about = verdict.header.problem, verdict.curve.about
    if sampled := function_of(problem):
        return sampled.axes[0].x(sampled.indices_of(rows)[0]), "x"
    name = f"basis state ({about})" if about else "basis state"
    first, span = int(rows[0]), int(rows[-1] - rows[0])
    if first + span < 2**40:
        return rows.astype(float), name
    if span < 2**40:
        return (rows - first).astype(float), f"{name}, from the first shown"
    return np.array([i / 2**problem.bits for i in rows.tolist()]), f"{name} / 2^{problem.bits}"
