"""Successful shots beside the ideal distribution."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from qaa_cli.plots.style import SIMULATED, TARGET
from qaa_cli.verification.counts.statistics import ShotHistogram

_MOST_BARS = 64


def draw_histogram(histogram: ShotHistogram, panel: Any) -> None:
    """Bars for the ideal, and points with one standard error for the shots."""
    rows = sorted(histogram.ideal.keys() | histogram.counts.keys())
    starts = np.arange(0, len(rows), math.ceil(len(rows) / _MOST_BARS))
    ideal = np.add.reduceat([histogram.ideal.get(row, 0.0) for row in rows], starts)
    counts = np.add.reduceat([histogram.counts.get(row, 0) for row in rows], starts)
    successes = int(counts.sum())
    shares = counts / max(successes, 1)
    errors = np.sqrt(shares * (1 - shares) / max(successes, 1))

    axes, places = panel.subplots(), np.arange(len(starts))
    axes.bar(places, ideal, color=TARGET, alpha=0.6, label="ideal")
    axes.errorbar(
        places, shares, errors, fmt="o", ms=4, color=SIMULATED, label=f"{successes:,} successes"
    )
    labels = [str(rows[start]) if rows[start] < 10**9 else f"{rows[start]:.3e}" for start in starts]
    every = math.ceil(len(labels) * (max(map(len, labels)) + 2) / 72)  # 72 characters fit
    axes.set_xticks(places[::every], labels[::every])
    grouped = f", in groups of {starts[1]:,}" if len(starts) < len(rows) else ""
    axes.set(xlabel=f"basis state{grouped}", ylabel="share of the successful shots", ylim=(0, None))
    axes.legend(frameon=False)
    axes.spines[["top", "right"]].set_visible(False)
    panel.suptitle(histogram.title, fontsize=10, parse_math=False)
