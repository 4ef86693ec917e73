"""How far a value moves on a finer grid."""

import numpy as np
import pytest

import qaa_cli as qaa
from qaa_cli.estimation import quantities
from qaa_cli.estimation.plan import Estimate
from qaa_cli.estimation.readouts import entries
from qaa_cli.estimation.readouts.finer_grid import with_shift
from qaa_cli.estimation.readouts.observable import expectation_of

pytestmark = pytest.mark.filterwarnings("ignore:on a grid")


def judged(quantity, precision=0.01):
    return with_shift(Estimate("", 0, None, precision, 0.95, 0, 0, 0, 0, 0, 0, None, []), quantity)


def function(text, n=3, **options):
    return qaa.polyeval(n, text, method="table", **options)


def test_each_sum_is_rescaled_as_a_riemann_sum():
    psi, density = function("1 + x", state=True), function("1 + x", density=True)
    for quantity, formula in [
        (quantities.length(psi), lambda x: np.sqrt(8 * np.mean((1 + x) ** 2))),
        (entries.mean(psi), lambda x: np.mean(1 + x)),
        (quantities.expectation(psi, function("x")), lambda x: 8 * np.mean((1 + x) ** 2 * x)),
        (quantities.overlap(psi, function("x", state=True)), lambda x: 8 * np.mean((1 + x) * x)),
        (expectation_of(density, "x", 0.01, "cx")[0], lambda x: np.average(x, weights=1 + x)),
        (
            quantities.overlap(density, psi),
            lambda x: np.sqrt(8 / np.mean(1 + x)) * np.mean((1 + x) ** 1.5),
        ),
    ]:
        shift = formula(np.arange(16) / 16) - formula(np.arange(8) / 8)
        assert judged(quantity).grid_shift == pytest.approx(shift)
        assert judged(quantity, 0.9 * abs(shift)).grid_warning
        assert not judged(quantity, 1.1 * abs(shift)).grid_warning


@pytest.mark.parametrize(
    "density, text, grid",
    [
        ("normal(x, 0, 1)", "sin(x)^2", "left"),
        ("normal(x, 0, 1)", "sin(x)^2", "closed"),
        ("sin(x)^2/x^2", "cos(3*x)", "left"),
        ("normal(x, 0, 8)", "cos(6.4*x)", "left"),  # It is 1 on both grids.
        ("normal(x, 0, 8)", "cos(12.8*x)", "midpoint"),
    ],
)
def test_a_grid_that_misses_a_wave_is_warned_of(density, text, grid):
    state = qaa.polyeval(5, density, domain=(-10 * np.pi, 10 * np.pi), grid=grid, density=True)
    with pytest.warns(UserWarning, match="raise `n`"):
        judged(expectation_of(state, text, 0.01, "cx")[0])


def test_a_value_that_cannot_be_worked_out_says_why():
    pole = judged(expectation_of(function("1", density=True), "1/(x - 1/16)", 0.1, "cx")[0])
    wide = judged(quantities.length(qaa.polyeval(21, "1", state=True)))
    for found, reason in [(pole, "not finite"), (wide, "over 1,048,576 points")]:
        assert found.grid_shift is None
        assert reason in found.notes[-1]


def test_given_values_have_no_finer_grid():
    found = judged(quantities.length(qaa.stateprep(values=[1, 2])))
    assert (found.grid_shift, found.notes) == (None, [])
