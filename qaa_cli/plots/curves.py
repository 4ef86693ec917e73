"""A verdict on one axis, as curves: the target, the simulated values and the error."""

from __future__ import annotations

from typing import Any

import numpy as np

from qaa_cli.plots.style import ERROR, SIMULATED, TARGET, error_label, function_of, parts_of
from qaa_cli.verification.verdict import Verdict

_MOST_MARKERS = 128
_MOST_POINTS = 2048


def draw_curves(verdict: Verdict, figure: Any) -> None:
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[2, 1])
    problem, curve = verdict.header.problem, verdict.curve
    x, label = _abscissa(verdict)
    marked = np.unique(np.linspace(0, len(x) - 1, _MOST_MARKERS).astype(int))
    for (suffix, part), line, marker in zip(
        parts_of(curve.expected), ("-", "--"), "os", strict=False
    ):
        top.plot(
            x,
            part(curve.expected),
            line + "+" * (len(x) == 1),
            color=TARGET,
            label="target" + suffix,
        )
        top.plot(
            x[marked],
            part(curve.simulated)[marked],
            marker,
            color=SIMULATED,
            ms=4,
            mfc="none",
            label="simulated"
            + suffix
            + f" ({len(marked)} of {len(x):,} shown)" * (len(marked) < len(x)),
        )
    top.legend(frameon=False)

    # Where there are too many points to draw, each run of them shows its worst error.
    errors = np.abs(curve.simulated - curve.expected) / problem.unit
    starts = np.arange(0, len(x), -(-len(x) // _MOST_POINTS))
    worst = np.maximum(np.maximum.reduceat(errors, starts), 1e-18)
    bottom.semilogy(x[starts], worst, ".", color=ERROR, ms=3)
    bottom.axhline(verdict.tolerance, color=SIMULATED, lw=1, ls="--", label="tolerance")
    bottom.set(xlabel=label, ylabel=error_label(problem))
    bottom.legend(frameon=False, loc="lower right", bbox_to_anchor=(1, 0.97))
    for axes in (top, bottom):
        axes.spines[["top", "right"]].set_visible(False)


def _abscissa(verdict: Verdict) -> tuple[Any, str]:
    problem, curve = verdict.header.problem, verdict.curve
    if sampled := function_of(problem):
        return sampled.axes[0].x(sampled.indices_of(curve.indices)[0]), "x"
    name = f"basis state ({curve.about})" if curve.about else "basis state"
    first, span = int(curve.indices[0]), int(curve.indices[-1] - curve.indices[0])
    if first + span < 2**40:
        return curve.indices.astype(float), name
    if span < 2**40:
        return (curve.indices - first).astype(float), f"{name}, from the first shown"
    return np.array(
        [i / 2**problem.bits for i in curve.indices.tolist()]
    ), f"{name} / 2^{problem.bits}"
