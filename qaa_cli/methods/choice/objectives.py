"""The costs that `--minimize` takes. A new objective is one more entry of `OBJECTIVES`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from qaa_cli.circuit.cost import Cost


class Objective(NamedTuple):
    """A circuit's price is `weigh(cost, error)` over its scale.

    Dividing by the scale gives the cost under amplitude amplification, up to a constant factor.
    `error` is the error in amplitude that is left for synthesising rotations.
    """

    name: str
    weigh: Callable[[Cost, float], float]
    counts_synthesis: bool = False  # leaving more of epsilon for synthesis lowers the price
    narrowest_first: bool = False  # the price only decides among the narrowest circuits


OBJECTIVES = {
    objective.name: objective
    for objective in (
        Objective("cx", lambda cost, error: cost.cx),
        Objective("t", lambda cost, error: cost.t_estimate(error), counts_synthesis=True),
        Objective("depth", lambda cost, error: cost.depth),
        Objective("qubits", lambda cost, error: cost.cx, narrowest_first=True),
    )
}
DEFAULT_OBJECTIVE = OBJECTIVES["cx"]


def objective_named(name: str | None) -> Objective:
    """The objective for a value of `--minimize`, or the default if it was not given."""
    return OBJECTIVES[name] if name else DEFAULT_OBJECTIVE
