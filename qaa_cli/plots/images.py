"""A verdict on a grid, as images: the target, the simulated values and the error.

Of three axes, the images show the slice through the target's largest value.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from qaa_cli.expressions.operations import VARIABLES
from qaa_cli.plots.style import error_label, function_of, parts_of, source_of
from qaa_cli.problems.base import Array, Problem
from qaa_cli.problems.stateprep import Values
from qaa_cli.verification.verdict import Verdict


class _Axis(NamedTuple):
    label: str
    positions: Array  # Where each checked value lies on this axis.
    first: float
    last: float
    size: int

    @property
    def limits(self) -> tuple[float, float]:
        """The outer edges of the first and the last pixel."""
        half = (self.last - self.first) / (self.size - 1) / 2 if self.size > 1 else 0.5
        return self.first - half, self.last + half


def is_image(problem: Problem) -> bool:
    return len(problem.rows.shape) > 1 or len(_table_shape(problem)) == 2


def draw_images(verdict: Verdict, figure: Any) -> None:
    problem, curve = verdict.header.problem, verdict.curve
    across, up, *deeper = _axes(problem, curve.indices)
    shown, is_whole = np.argsort(curve.indices), len(curve.indices) == problem.rows.count
    remarks = [curve.about] if curve.about else []
    # Scattered values hardly share a slice, so they are all shown, as if seen along the third axis.
    if is_whole:
        for axis in deeper:
            level = axis.positions[np.argmax(np.abs(curve.expected))]
            shown = shown[axis.positions[shown] == level]
            remarks.append(f"the slice at {axis.label} = {level:.6g}")
    else:
        remarks.append(f"the {len(shown):,} values that were compared")

    def draw(panel: Any, title: str, values: Array, **colours: Any) -> None:
        if is_whole:
            pixels = values[shown].reshape(up.size, across.size)
            extent = (*across.limits, *up.limits)
            drawn = panel.imshow(pixels, origin="lower", extent=extent, aspect="auto", **colours)
        else:
            order = np.argsort(np.abs(values))  # The largest values are drawn last, on top.
            size = np.clip(20_000 / len(order), 3, 30)
            x, y = across.positions[order], up.positions[order]
            drawn = panel.scatter(
                x, y, size, values[order], linewidths=0, rasterized=True, **colours
            )
        panel.set(xlabel=across.label, ylabel=up.label, xlim=across.limits, ylim=up.limits)
        panel.set_title(title, fontsize=10)
        if _table_shape(problem):  # A table's first row is at the top.
            panel.invert_yaxis()
        if not function_of(problem):
            panel.locator_params(integer=True)
        figure.colorbar(drawn, ax=panel)

    parts = parts_of(curve.expected)
    panels = figure.subplots(len(parts), 3, squeeze=False)
    for (suffix, part), (left, middle, right) in zip(parts, panels, strict=True):
        colours = _colours(part(curve.expected))
        draw(left, "target" + suffix, part(curve.expected), **colours)
        draw(middle, "simulated" + suffix, part(curve.simulated), **colours)
        errors = np.abs(part(curve.simulated - curve.expected)) / problem.unit
        title = f"{error_label(problem)}{suffix} (tolerance {verdict.tolerance:.2g})"
        draw(right, title, errors, cmap="Reds", vmin=0)
    if remarks:
        figure.supxlabel("; ".join(remarks), fontsize=9)


def _colours(values: Array) -> dict[str, Any]:
    """One scale for the target and the simulation. Values of both signs get white for 0."""
    low, high = float(values.min()), float(values.max())
    largest = max(-low, high)
    if min(-low, high) > 1e-3 * largest:
        return {"cmap": "RdBu_r", "vmin": -largest, "vmax": largest}
    return {"cmap": "viridis", "vmin": min(low, 0.0), "vmax": max(high, 0.0)}


def _table_shape(problem: Problem) -> tuple[int, ...]:
    source = source_of(problem)
    return source.shape if isinstance(source, Values) else ()


def _axes(problem: Problem, indices: Array) -> list[_Axis]:
    if shape := _table_shape(problem):
        rows, columns = np.divmod(indices, shape[1])
        return [
            _Axis("column", columns, 0, shape[1] - 1, shape[1]),
            _Axis("row", rows, 0, shape[0] - 1, shape[0]),
        ]
    if sampled := function_of(problem):
        named = zip(VARIABLES, sampled.axes, sampled.indices_of(indices), strict=False)
        return [_Axis(name, axis.x(at), *axis.outermost, 2**axis.n) for name, axis, at in named]
    names = [*"xyz", *(f"axis {i}" for i in range(4, len(problem.rows.spans) + 1))]
    numbers = zip(problem.rows.coordinates(indices), problem.rows.spans, strict=True)
    return [
        _Axis(f"row along {name}", at.astype(float), span.first, span.last, span.size)
        for name, (at, span) in zip(names, numbers, strict=False)
    ]
