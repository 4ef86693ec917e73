"""Choosing the form of a state that has the cheapest plan, and then following that plan."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from qaa_cli.errors import NotApplicableError
from qaa_cli.methods.mps.dense import DenseSynthesis
from qaa_cli.methods.mps.disentangle import Disentangler
from qaa_cli.methods.mps.plan import WindowPlan, make_plan
from qaa_cli.methods.mps.sources import StateSource
from qaa_cli.methods.mps.target import Prepared, Target
from qaa_cli.problems.base import DENSE_BITS

_CHEAP_CX = 12  # for each qubit; a plan this cheap is not worth comparing with others


def prepare_fitted(
    source: StateSource, axes: Sequence[int], most_planned_cx: float, most_cx: float
) -> Prepared:
    """Gates fitted to the state's MPS.

    Args:
        source: The state, and the error allowed.
        axes: The qubits of each variable, the lowest first.
        most_planned_cx: Do not start on a plan that is expected to take more.
        most_cx: Give up as soon as the circuit is sure to take more.
    """
    best: tuple[Target, WindowPlan] | None = None
    most_cx = min(most_cx, 1.5 * most_planned_cx)
    for target in (target for order in _orders(axes) for target in source.targets(order)):
        room = target.tolerance - target.error(target.state)
        if room < 0.2 * target.tolerance:
            continue
        # Only a few windows leak much, so each may expect a third of what all may leak together.
        leak = room / target.error_per_leak / 3
        plan = make_plan(target.state, leak, _synthesis(target), min(most_cx, most_planned_cx))
        if plan and plan.cx <= most_planned_cx:
            best, most_planned_cx = (target, plan), plan.cx
            if plan.cx <= _CHEAP_CX * sum(axes):
                break
    if best is None:
        raise NotApplicableError("it finds too little structure in the state; raise --epsilon")
    target, plan = best
    # The last measure of a wide state's error is more thorough than those on the way.
    for share in (1.0, 0.7):
        accuracy = target.accuracy._replace(tolerance=share * target.accuracy.tolerance)
        disentangler = Disentangler(replace(target, accuracy=accuracy), _synthesis(target))
        prepared = disentangler.run(plan, most_cx)
        if prepared.error <= target.accuracy.tolerance:
            return prepared
    raise NotApplicableError("no fit of its gates meets this epsilon; raise --epsilon")


def _synthesis(target: Target) -> DenseSynthesis:
    is_complex = any(map(np.iscomplexobj, target.state.tensors))
    return DenseSynthesis.for_qubits(len(target.state.qubits), is_complex=is_complex)


def _orders(axes: Sequence[int]) -> Iterator[list[int]]:
    """One variable after another; and their bits of equal weight together, which suits a ridge."""
    bits = sum(axes)
    yield list(range(bits))
    if len(axes) == 1 and 8 <= bits <= DENSE_BITS:
        axes = [bits // 2, bits - bits // 2]  # a flat list may be a square table, row by row
    if len(axes) > 1:
        weights = [weight for count in axes for weight in range(-count, 0)]
        yield sorted(range(bits), key=weights.__getitem__)
