"""Costs against n, or against epsilon, with a line for each method."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from qaa_cli.costs.sweep import Sweep

_DASHES = ("-", "--", ":", "-.")


def draw_sweep(sweep: Sweep, figure: Any) -> None:
    rows = sweep.rows
    sizes, errors = ({str(row[key]): row[key] for row in rows} for key in ("n", "epsilon"))
    by_epsilon = len(sizes) == 1 and len(errors) > 1 and all(errors.values())
    lines: defaultdict[tuple[str, float], list[dict[str, Any]]] = defaultdict(list)
    for row in rows:
        lines[row["method"], 0.0 if by_epsilon else row["epsilon"]].append(row)
    methods, epsilons = (list(dict.fromkeys(key[i] for key in lines)) for i in (0, 1))
    t = {"t_count": "T gates"} if "t_count" in rows[0] else {"t_estimate": "T gates, estimated"}
    titles = {"cx": "CX gates", **t, "qubits": "qubits"}
    titles["success_probability"] = "success probability"
    figure.set_size_inches(10, 6.5)
    for axes, (key, title) in zip(figure.subplots(2, 2).flat, titles.items(), strict=True):
        for (method, epsilon), points in lines.items():
            pairs = sorted((_abscissa(row, by_epsilon), row[key] or np.nan) for row in points)
            axes.plot(
                *zip(*pairs, strict=True),
                marker="o",
                markersize=4,
                color=f"C{methods.index(method)}",
                linestyle=_DASHES[epsilons.index(epsilon) % len(_DASHES)],
                label=f"{method}, ε = {epsilon:.2g}" if len(epsilons) > 1 else method,
            )
        axes.set(xlabel="epsilon" if by_epsilon else "data qubits n", ylabel=title)
        if by_epsilon:
            axes.set_xscale("log")
            axes.invert_xaxis()
        else:
            axes.set_xticks(sorted({_abscissa(row, by_epsilon) for row in rows}))
        shown = [row[key] for row in rows if row[key]]
        if shown and max(shown) > 20 * min(shown):
            axes.set_yscale("log")
        else:
            axes.set_ylim(bottom=0)
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right upper", frameon=False)


def _abscissa(row: dict[str, Any], by_epsilon: bool) -> float:
    if by_epsilon:
        return float(row["epsilon"])
    return float(row["qubits"] - row["extra_qubits"] if row["n"] is None else np.sum(row["n"]))
