"""The expectation Σ|ψ|²·f of an expression, by the observable that makes the whole run cheapest.

The steps of a run fall as the observable's scale grows, and as its error leaves more of the
precision to the shots. So each form is priced by the cost of a Grover step over both. If ‖ψ‖ is 1,
then Σ|ψ|²·f = c + Σ|ψ|²·(f - c), and the middle c of f's range gives the largest scale.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from qaa_cli.block import Block, start
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError, QaaError, counted
from qaa_cli.estimation.grover import GroverCircuits
from qaa_cli.estimation.plan import default_precision
from qaa_cli.estimation.quantities import (
    Quantity,
    built_expectation,
    has_length_1,
    length_bound,
    quadratic_error,
    require_state,
)
from qaa_cli.estimation.readouts.axes import StateAxis, axes_of, rows_on
from qaa_cli.expressions.operations import VARIABLES, describe_point
from qaa_cli.expressions.parser import is_bare_name
from qaa_cli.functions.base import Expression
from qaa_cli.functions.survey import Survey
from qaa_cli.gates.tables.multiplexer import WalshTerm, cosine, tour_cx
from qaa_cli.methods.choice.job import Job
from qaa_cli.methods.choice.objectives import objective_named
from qaa_cli.methods.choice.options import Options
from qaa_cli.methods.tabulate import TERM, tabulate
from qaa_cli.problems.base import DENSE_BITS, MAX_EPSILON_SHARE, Array
from qaa_cli.problems.functions.polyeval import OnDomain, on_indices, operator_of
from qaa_cli.problems.functions.sampled import SampledFunction

_SHARE = 0.1  # of the precision, for the observable's error; more saves gates, and adds steps
_TABLE_SHARES = (0.1, 0.3)  # A table's terms fall faster with its error, so it tries a larger one.
# With more room above the peak, arccos is nearly a line, and a few Walsh terms follow it.
_HEADROOMS = (1.0, 1.05, 1.15, 1.3, 1.6, 2.0, 2.6, 3.4, 4.5)
_TABLE_BITS = 16  # Past this, a table is left to the methods, which search fewer of them.
_ROUNDING = 1e-12  # of the largest |f|; values that differ by less are one constant
_NEARLY_NORMALISED = 1e-3  # A squared length this near 1 is taken as meant to be 1, with no note.
_TYPICAL_ERROR = 1e-5  # of a step's synthesis, for comparing forms by their T gates


def expectation_of(
    state: Block, text: str, precision: float | None, minimize: str
) -> tuple[Quantity, float]:
    """The quantity, and the precision that it is built for."""
    psi = require_state(state)
    axes, given = axes_of(psi), Expression(text)
    if given.variables > len(axes):
        raise QaaError(
            f"--expect uses {VARIABLES[given.variables - 1]}, and the state has only "
            f"{counted(len(axes), 'variable')}"
        )
    places = zip(VARIABLES[: given.variables], axes, strict=False)
    notes = [", ".join("{} runs from {:.9g} to {:.9g}".format(v, *a.ends) for v, a in places)]
    text = f"{given.text}(x)" if is_bare_name(given.text) else given.text
    if given.is_complex:
        text = f"real({text})"
        notes.append("the expression is complex, and this is the real part")
    if psi.norm_is_known and abs(psi.norm**2 - 1) > _NEARLY_NORMALISED:
        notes.append(f"for a mean, divide by the state's squared length, {psi.norm**2:.6g}")

    forms = _Forms(state, axes, text, minimize)
    if precision is None:
        precision = default_precision(state.scale**2 / forms.height, forms.state_bias)
    quantity = replace(
        forms.cheapest(precision),
        question=f"expectation of {given.describe()}",
        function=forms.function,
        notes=tuple(notes),
    )
    return quantity, precision


class _Forms:
    """The observables that hold a real expression, less its `centre`, on a state's rows."""

    def __init__(self, state: Block, axes: list[StateAxis], text: str, minimize: str) -> None:
        self.state, self.axes, self.minimize = state, axes, minimize
        box = tuple(a.own_domain.ends if a.own_domain else a.ends for a in axes)
        self.function = Expression(text, box, mends_cancellation=True)
        self.is_listed = state.data_qubits <= DENSE_BITS
        self.values = self._all_values() if self.is_listed else self._telling_values()
        low, high = float(self.values.min()), float(self.values.max())
        if max(-low, high) < 1e-100:
            raise QaaError(
                "the expression has the real part 0 on every row, so its expectation is 0"
            )
        is_constant = high - low <= _ROUNDING * max(-low, high)
        self.centre = (low + high) / 2 if has_length_1(state) and not is_constant else 0.0
        self.height = max(high - self.centre, self.centre - low)
        self.state_bias = self.height * quadratic_error(state, length_bound(state))
        if has_length_1(state) and state.circuit.qubits("flag"):
            self.state_bias *= 2  # as its chance of success enters the value too
        # Half of a step runs the state once, and half of a reflection about all its qubits.
        self.overhead = state.cost + Cost(cx=3, t=4) * state.num_qubits

    def cheapest(self, precision: float) -> Quantity:
        room = precision - self.state_bias if precision > self.state_bias else precision
        # The error in f that would take up all of the room.
        error = max(room / length_bound(self.state) ** 2, 100 * _ROUNDING * self.height)
        error = min(error, MAX_EPSILON_SHARE * self.height / _SHARE)
        priced: list[tuple[float, Quantity]] = []

        def enter(observable: Block, centre: float) -> float:
            """Price a form, and return half of its step over its scale."""
            quantity = built_expectation(self.state, observable, centre)
            cost = Cost.of(GroverCircuits(quantity).step, uncompute=quantity.uncompute)
            step = self._weigh(cost) / observable.scale
            left = precision - quantity.bias
            priced.append((step / left if left > 0 else math.inf, quantity))
            return step / 2

        refusal: QaaError | None = None
        ceiling = math.inf
        for problem, centre in self._problems():
            options = Options(uncompute=self.state.uncompute)
            if self.minimize == "t":
                options["minimize"] = "t"
            try:
                job = Job("polyeval", problem, options, _SHARE * error)
                block = job.build(lambda block: block.cost + self.overhead)
                ceiling = min(ceiling, enter(block, centre))
            except QaaError as reason:
                refusal = reason
        for share in _TABLE_SHARES if self.state.data_qubits <= _TABLE_BITS else ():
            with suppress(NotApplicableError):
                ceiling = min(ceiling, enter(self._table(share * error, ceiling), self.centre))
        if not priced:
            raise QaaError(f"no observable holds the expression to this --precision: {refusal}")
        return min(priced, key=lambda pair: pair[0])[1]

    def _weigh(self, cost: Cost) -> float:
        return objective_named(self.minimize).weigh(cost, _TYPICAL_ERROR)

    def _all_values(self) -> Array:
        """f on every basis state. One that is no row gets the value of the nearest row."""
        numbers = rows_on(self.axes).coordinates(np.arange(2**self.state.data_qubits))
        pairs = zip(self.axes, numbers, strict=True)
        point = [axis.x(at.clip(axis.span.first, axis.span.last)) for axis, at in pairs]
        values = self.function(*point)
        if not (bounded := abs(values) < 1e100).all():
            place = describe_point([x[np.argmin(bounded)] for x in point])
            raise QaaError(
                f"the expression is not finite at {place}; give it a value there with where"
            )
        return values

    def _telling_values(self) -> Array:
        """f where it is likely to be least or greatest. Any centre gives the right answer."""
        problem = self._on_domains(0.0)
        return problem.entries(np.append(problem.checkpoints(), problem.features()))

    def _on_domains(self, centre: float) -> OnDomain:
        text = f"({self.function.text}) - ({centre!r})" if centre else self.function.text
        return operator_of(SampledFunction.of_expression([a.domain for a in self.axes], text))

    def _listed(self) -> OnDomain:
        centred = self.values - self.centre
        return on_indices(self.state.data_qubits, centred.__getitem__, Survey.blind())

    def _problems(self) -> Iterator[tuple[OnDomain, float]]:
        """As an expression, whose structure the methods can use, or else as a list of values."""
        # Taking the centre off a product of several variables hides its factors.
        centres = [self.centre, 0.0] if self.function.variables > 1 else [self.centre]
        has_expression = False
        for centre in dict.fromkeys(centres):
            try:
                problem = self._on_domains(centre)
            except QaaError:  # It may have a pole off the rows, or between them.
                continue
            if not self.is_listed or self._matches(problem, centre):
                has_expression = True
                yield problem, centre
        if self.is_listed and not has_expression:
            yield self._listed(), self.centre

    def _matches(self, problem: OnDomain, centre: float) -> bool:
        """Rounding may put a domain's point on the other side of a jump from the row's own."""
        rows = rows_on(self.axes).indices()
        misfit = abs(problem.entries(rows) + centre - self.values[rows]).max()
        return bool(misfit <= _ROUNDING * self.height)

    def _table(self, tolerance: float, ceiling: float) -> Block:
        """A Walsh series on one flag, which `half_turn` tests with no control."""

        def length(terms: list[WalshTerm]) -> float:
            cost = Cost(cx=tour_cx(terms), rotations=len(terms))
            return self._weigh(cost + self.overhead) / self._weigh(TERM)

        centred = self.values - self.centre
        # The lengths are rough, so a table that seems a little dearer is still priced in full.
        table = tabulate(centred, tolerance, 1.5 * ceiling / self._weigh(TERM), length, _HEADROOMS)
        circuit, data = start(self.state.data_qubits)
        (flag,) = circuit.register("flag", 1, "flag", "its 0 state carries the function")
        cosine(circuit, data, flag, table.terms)
        error = float(abs(table.held - centred).max())
        return Block(circuit, self._listed(), "table", table.scale, error)
