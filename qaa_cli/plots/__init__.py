"""Pictures. `plot` chooses the module by what it is given, and `style` has what they share.

A verdict is drawn by `curves` on one axis, and by `images` on a grid. `histograms` draws shots,
`claims` the growth claims, and `sweep` a sweep's costs.
"""

from __future__ import annotations

import io
import os
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from qaa_cli.costs.claims import Finding
from qaa_cli.costs.sweep import Sweep
from qaa_cli.errors import import_extra
from qaa_cli.files.writing import check_plot, write_atomically
from qaa_cli.plots.claims import draw_findings
from qaa_cli.plots.curves import draw_curves
from qaa_cli.plots.histograms import draw_histogram
from qaa_cli.plots.images import draw_images, is_image
from qaa_cli.plots.style import parts_of
from qaa_cli.plots.sweep import draw_sweep
from qaa_cli.verification.counts.statistics import ShotHistogram
from qaa_cli.verification.verdict import Verdict


@runtime_checkable
class Shots(Protocol):
    """A sample, or a verdict on counts."""

    def histogram(self) -> ShotHistogram: ...


def plot(
    what: Verdict | Shots | Sequence[Verdict | Shots] | Sequence[Finding] | Sweep,
    path: str | os.PathLike[str],
) -> None:
    """Draw verdicts, shots, growth claims or a sweep. This needs the extra `plot`.

    Args:
        what: One or more verdicts, for the target, the simulated values and the error. With them
            or alone, results of `sample` and `judge_counts`, for the shots beside the ideal. Or the
            findings of `claims`, for measured against claimed growth. Or the result of `sweep`.
        path: The picture's file, which ends in .png, .svg or .pdf.

    Returns:
        Nothing.

    Example:
        >>> import qaa_cli as qaa
        >>> qaa.plot(qaa.simulate(qaa.polyeval(5, "tanh", domain=(-4, 4))), "tanh.png")
    """
    check_plot(path)
    figure = import_extra("matplotlib.figure", "plot").Figure(layout="constrained")
    items = [what] if isinstance(what, Verdict | Shots | Sweep) else list(what)
    if isinstance(what, Sweep):
        draw_sweep(what, figure)
    elif verdicts := [item for item in items if isinstance(item, Verdict | Shots)]:
        _draw_verdicts(verdicts, figure)
    else:
        draw_findings([item for item in items if isinstance(item, Finding)], figure)
    picture = io.BytesIO()
    figure.savefig(picture, format=Path(path).suffix[1:].lower(), dpi=120)
    write_atomically(path, picture.getvalue())


def _draw_verdicts(verdicts: Sequence[Verdict | Shots], figure: Any) -> None:
    """Draw the verdicts side by side, each under its own title."""
    widths, heights = zip(*map(_inches, verdicts), strict=True)
    figure.set_size_inches(sum(widths), max(heights))
    panels = figure.subfigures(1, len(verdicts), squeeze=False, width_ratios=widths)
    for verdict, panel in zip(verdicts, panels[0], strict=True):
        if not isinstance(verdict, Verdict):
            draw_histogram(verdict.histogram(), panel)
            continue
        header, status = verdict.header, "passed" if verdict.passed else "FAILED"
        # The description is shortened first, so that the status always shows.
        target = textwrap.shorten(header.problem.describe(), 180)
        draw, columns = (draw_images, 130) if is_image(header.problem) else (draw_curves, 80)
        title = textwrap.fill(f"{target} ({header.method}): {status}", columns)
        panel.suptitle(title, fontsize=10, parse_math=False)
        draw(verdict, panel)


def _inches(verdict: Verdict | Shots) -> tuple[float, float]:
    if isinstance(verdict, Verdict) and is_image(verdict.header.problem):
        return 12, 0.8 + 3.2 * len(parts_of(verdict.curve.expected))
    return 7.5, 5
