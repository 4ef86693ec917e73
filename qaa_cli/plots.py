"""Pictures of verdicts and of growth claims."""

from __future__ import annotations

import io
import os
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from qaa_cli.costs.claims import GROWTH, Finding
from qaa_cli.errors import import_extra
from qaa_cli.files import check_plot, write_atomically
from qaa_cli.problems.polyeval import OnDomain
from qaa_cli.verification.verdict import Verdict

_TARGET, _SIMULATED, _ERROR = "#4c78a8", "#e45756", "#555555"
_MOST_MARKERS = 128
_MOST_POINTS = 2048


def plot(
    what: Verdict | Sequence[Verdict] | Sequence[Finding], path: str | os.PathLike[str]
) -> None:
    """Draw target, simulated values and error; or measured against claimed growth."""
    check_plot(path)
    figure = import_extra("matplotlib.figure", "plot").Figure(layout="constrained")
    items = [what] if isinstance(what, Verdict) else what
    verdicts = [item for item in items if isinstance(item, Verdict)]
    if verdicts:
        figure.set_size_inches(7.5 * len(verdicts), 5)
        panels = figure.subplots(
            2, len(verdicts), squeeze=False, sharex="col", height_ratios=[2, 1]
        )
        for verdict, (top, bottom) in zip(verdicts, panels.T, strict=True):
            _draw_verdict(verdict, top, bottom)
    else:
        _draw_findings([item for item in items if isinstance(item, Finding)], figure)
    picture = io.BytesIO()
    figure.savefig(picture, format=Path(path).suffix[1:].lower(), dpi=120)
    write_atomically(path, picture.getvalue())


def _abscissa(verdict: Verdict) -> tuple[Any, str]:
    problem, curve = verdict.header.problem, verdict.curve
    if isinstance(problem, OnDomain):
        indices = (curve.indices >> (problem.bits - problem.domain.bits)).astype(np.int64)
        return problem.domain.x(indices), "x"
    name = f"basis state ({curve.about})" if curve.about else "basis state"
    first, span = int(curve.indices[0]), int(curve.indices[-1] - curve.indices[0])
    if first + span < 2**40:
        return curve.indices.astype(float), name
    if span < 2**40:
        return (curve.indices - first).astype(float), f"{name}, from the first shown"
    return np.array(
        [i / 2**problem.bits for i in curve.indices.tolist()]
    ), f"{name} / 2^{problem.bits}"


def _draw_verdict(verdict: Verdict, top: Any, bottom: Any) -> None:
    problem, curve = verdict.header.problem, verdict.curve
    x, label = _abscissa(verdict)
    marked = np.unique(np.linspace(0, len(x) - 1, _MOST_MARKERS).astype(int))
    is_complex = np.abs(np.imag(curve.expected)).max() > 1e-12 * np.abs(curve.expected).max()
    for part, suffix, line, marker in [
        (np.real, ", real", "-", "o"),
        (np.imag, ", imaginary", "--", "s"),
    ][: 1 + int(is_complex)]:
        suffix = suffix if is_complex else ""
        top.plot(
            x,
            part(curve.expected),
            line + "+" * (len(x) == 1),
            color=_TARGET,
            label="target" + suffix,
        )
        top.plot(
            x[marked],
            part(curve.simulated)[marked],
            marker,
            color=_SIMULATED,
            ms=4,
            mfc="none",
            label="simulated"
            + suffix
            + f" ({len(marked)} of {len(x):,} shown)" * (len(marked) < len(x)),
        )
    status = "passed" if verdict.passed else "FAILED"
    title = textwrap.fill(
        f"{problem.describe()} ({verdict.header.method}): {status}", 80, max_lines=3
    )
    top.set_title(title, fontsize=10, parse_math=False)
    top.legend(frameon=False)

    # Of many points, each stretch shows its worst.
    errors = np.abs(curve.simulated - curve.expected) / problem.unit
    starts = np.arange(0, len(x), -(-len(x) // _MOST_POINTS))
    worst = np.maximum(np.maximum.reduceat(errors, starts), 1e-18)
    bottom.semilogy(x[starts], worst, ".", color=_ERROR, ms=3)
    bottom.axhline(verdict.tolerance, color=_SIMULATED, lw=1, ls="--", label="tolerance")
    bottom.set(xlabel=label, ylabel="error" if problem.unit == 1 else "relative error")
    bottom.legend(frameon=False, loc="lower right", bbox_to_anchor=(1, 0.97))
    for axes in (top, bottom):
        axes.spines[["top", "right"]].set_visible(False)


def _draw_findings(findings: Sequence[Finding], figure: Any) -> None:
    columns = -(-len(findings) // 2)
    figure.set_size_inches(3.1 * columns, 6)
    for i, finding in enumerate(findings):
        axes = figure.add_subplot(2, columns, i % 2 * columns + i // 2 + 1)
        sizes = [point.n for point in finding.points]
        smooth = np.geomspace(sizes[0], sizes[-1], 50)
        claimed = [finding.constant * GROWTH[finding.growth](n) for n in smooth]
        axes.plot(smooth, claimed, color=_TARGET, label=f"{finding.constant:.3g} {finding.growth}")
        axes.plot(sizes, [p.value for p in finding.points], "o", color=_SIMULATED, label="measured")
        status = "holds" if finding.holds else "FAILS"
        axes.set_title(textwrap.fill(f"{finding.name}: {status}", 36), fontsize=9)
        axes.set(xlabel="n", ylim=(0, None))
        axes.legend(frameon=False, fontsize=8, loc="lower right")
        axes.spines[["top", "right"]].set_visible(False)
