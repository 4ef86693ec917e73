"""Measured growth beside the growth that the paper claims."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from qaa_cli.costs.claims import GROWTH, Finding
from qaa_cli.plots.style import SIMULATED, TARGET


def draw_findings(findings: Sequence[Finding], figure: Any) -> None:
    columns = min(len(findings), 5)
    rows = math.ceil(len(findings) / columns)
    figure.set_size_inches(3.1 * columns, 3 * rows)
    for i, finding in enumerate(findings):
        axes = figure.add_subplot(rows, columns, i + 1)
        sizes = [point.n for point in finding.points]
        smooth = np.geomspace(sizes[0], sizes[-1], 50)
        claimed = [finding.constant * GROWTH[finding.growth](n) for n in smooth]
        axes.plot(smooth, claimed, color=TARGET, label=f"{finding.constant:.3g} {finding.growth}")
        axes.plot(sizes, [p.value for p in finding.points], "o", color=SIMULATED, label="measured")
        status = "holds" if finding.holds else "FAILS"
        axes.set_title(textwrap.fill(f"{finding.name}: {status}", 36), fontsize=9)
        axes.set(xlabel="n", ylim=(0, None))
        axes.legend(frameon=False, fontsize=8, loc="lower right")
        axes.spines[["top", "right"]].set_visible(False)
