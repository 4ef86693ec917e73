"""In which order to disentangle the qubits, and what that should cost, from Schmidt coefficients.

No gate is fitted here. A plan is therefore quick to make, and tells early whether to go on.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from qaa_cli.methods.mps.dense import DenseSynthesis
from qaa_cli.tensors.chain import Chain, rank, svd, tails
from qaa_cli.tensors.mps import MPS, Array

WIDEST_WINDOW = 7  # qubits; each one more takes twice the rank, at four times the CX
_WIDEST_SEARCHED = 5  # a search works on whole matrices, so a wider one is slow
_MOST_SEARCHED_CX = 100  # a window that needs more is synthesised exactly, with no search
_SMALL_CX = 10  # up to here windows are quick to fit even for a rough state
_DENSE_QUBITS = 16  # the most that are finished as one dense vector


class PlanStep(NamedTuple):
    """One window, or the dense synthesis that ends a plan."""

    start: int  # the position of the qubit that goes, among those that are left
    cx: float  # an estimate
    least_cx: float  # a low estimate, for deciding when to give up


class WindowPlan(NamedTuple):
    """Windows that each turn a qubit to 0, and then dense synthesis of the qubits that are left."""

    windows: list[PlanStep]
    dense: PlanStep

    @property
    def cx(self) -> float:
        return sum(step.cx for step in (*self.windows, self.dense))

    def least_cx(self, done: int = 0) -> float:
        return sum(step.least_cx for step in (*self.windows[done:], self.dense))


def least_leak(width: int, weights: Array) -> float:
    """The length that is lost at best when a window with these coefficients loses a qubit."""
    return float(tails(weights)[min(2 ** (width - 1), len(weights))])


def is_searched(width: int, weights: Array, leak: float) -> bool:
    """Whether a window is small enough for a search of its gates."""
    return width <= _WIDEST_SEARCHED and _searched_cx(width, weights, leak) <= _MOST_SEARCHED_CX


def _searched_cx(width: int, weights: Array, leak: float) -> float:
    """The CX of a fitted window. Each brings two angles, and each entry to clear takes one.

    A Schmidt vector whose weight is near the allowed leak needs only some of its entries cleared.
    It counts in full once it is three decades above that.
    """
    if width == 1:
        return 0.0
    decades = np.log10(weights[: 2 ** (width - 1)] / leak + 1e-300)
    vectors = np.clip(decades / 3, 0, 1).sum()
    return float(max(vectors, 1) * 2 ** (width - 2))


def dense_step(chain: Chain, leak: float, synthesis: DenseSynthesis) -> PlanStep:
    """Dense synthesis of the whole chain, within `leak`."""
    block = chain.block((len(chain) - 1) // 2, 1)
    weights = svd(block.reshape(-1, block.shape[2]))[1]
    cx = synthesis.state_cx(len(chain), rank(weights, leak))
    return PlanStep(0, cx, 0.7 * cx)


def make_plan(
    state: MPS, leak: float, synthesis: DenseSynthesis, most_cx: float
) -> WindowPlan | None:
    """Take away the cheapest qubit again and again, each within `leak`, until dense is cheaper.

    On a line only the first qubit may go, since any other would leave a gap between neighbours.
    Returns None if every plan is sure to take more than `most_cx`.
    """
    chain = Chain.compressed(state, leak / 4)
    windows: list[PlanStep] = []
    best = None
    # The last known cost of each qubit's window. Only the cheapest is brought up to date.
    costs = [0.0] * len(chain)
    while sum(step.least_cx for step in windows) <= most_cx:
        if len(chain) <= _DENSE_QUBITS:
            plan = WindowPlan(list(windows), dense_step(chain, leak, synthesis))
            best = plan if best is None or _is_better(plan, best) else best
        if len(chain) == 1 or (best and sum(step.cx for step in windows) > best.cx):
            break
        known: dict[int, tuple[PlanStep, Array | None]] = {}
        while (start := 0 if synthesis.on_line else int(np.argmin(costs))) not in known:
            known[start] = _narrowest(chain, start, leak, synthesis)
            costs[start] = known[start][0].cx
        step, projection = known[start]
        if projection is None:
            break
        windows.append(step)
        chain = chain.without(start, projection, leak / 4)
        del costs[start]
        for neighbour in range(max(start - 1, 0), min(start + 1, len(chain))):
            costs[neighbour] = 0.0
    return best if best and best.least_cx() <= most_cx else None


def _is_better(longer: WindowPlan, shorter: WindowPlan) -> bool:
    """Whether to prefer the plan with more windows. It wins a tie, as its fits may beat estimates.

    For a rough state they do not, and they take ten times as long as dense synthesis.
    """
    is_rough = not shorter.windows and shorter.cx > _SMALL_CX
    return longer.cx <= (0.85 if is_rough else 1) * shorter.cx


def _narrowest(
    chain: Chain, start: int, leak: float, synthesis: DenseSynthesis
) -> tuple[PlanStep, Array | None]:
    """The narrowest window from `start` that has a qubit to spare, and what it keeps."""
    # Behind a large bond a window is both slow to examine and very unlikely to serve.
    widest = WIDEST_WINDOW if len(chain.tensors[start]) <= 2 ** (WIDEST_WINDOW - 2) else 1
    for width in range(1, min(widest, len(chain) - start) + 1):
        vectors, weights = chain.schmidt(start, width)
        if least_leak(width, weights) <= leak:
            half = 2 ** (width - 1)
            kept = np.pad(vectors, ((0, 0), (0, half)))[:, :half].conj().T
            # Fitted gates leave the kept vectors in no special basis, so neither does the plan.
            mixing = np.linalg.qr(np.random.default_rng(0).normal(size=(half, half)))[0]
            if is_searched(width, weights, leak):
                cx = _searched_cx(width, weights, leak)
                return PlanStep(start, cx, cx / 2), mixing @ kept
            cx = synthesis.subspace_cx(width)
            return PlanStep(start, cx, 0.7 * cx), mixing @ kept
    return PlanStep(start, math.inf, math.inf), None
