"""Each search in `fitting`, and the search for edges, against facts that are known without it."""

import math

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval
from scipy.interpolate import BSpline
from scipy.stats import binom

from qaa_cli.errors import NotApplicableError
from qaa_cli.fitting.minimax import minimax
from qaa_cli.fitting.phase import polynomial_phase
from qaa_cli.fitting.piecewise import cheapest_piecewise
from qaa_cli.fitting.series_search import cheapest_series
from qaa_cli.fitting.sparse import round_sparse
from qaa_cli.fitting.splines.pieces import find_mirror
from qaa_cli.fitting.splines.search import cheapest_spline
from qaa_cli.fitting.splines.spline import Mirror, Piece, SplineLayout
from qaa_cli.functions.edges import find_edges, round_edges, roundest
from qaa_cli.functions.grid import Grid

K = np.arange(2**9)
X = K / 2**9


def grid_of(values):
    return Grid(lambda at: values[at], len(values).bit_length() - 1)


def test_minimax_reaches_chebyshevs_bound():
    x = np.linspace(-1, 1, 401)
    assert abs(x**6 - polyval(x, minimax(x, x**6, 5))).max() == pytest.approx(2**-5, rel=0.015)


def test_the_best_parabola_for_a_kink_is_the_known_one():
    x = np.linspace(-1, 1, 401)
    assert minimax(x, abs(x), 2) == pytest.approx([1 / 8, 0, 1], abs=5e-3)


def test_minimax_interpolates_too_few_points():
    assert minimax(np.array([2.0, 4.0]), np.array([1.0, 7.0]), 3) == pytest.approx([-5, 3, 0, 0])


def test_sparse_coefficients_have_fewer_set_bits_than_rounded_ones():
    t = np.linspace(-1, 1, 101)
    y = 20_000 * np.exp(t)
    exact = minimax(t, y, 4)
    words = round_sparse(t, y, exact, tolerance=40, bits=15)
    assert abs(polyval(t, words) - y).max() <= 40
    assert sum(w.bit_count() for w in words) < sum(round(c).bit_count() for c in exact) - 5
    assert round_sparse(t, y, exact, tolerance=40, bits=13) is None  # 20,000 is past 2^14.


def test_a_coefficient_moves_to_a_power_of_two_only_within_the_tolerance():
    t, line = np.linspace(-1, 1, 21), np.array([-255.0, 63.0])
    assert round_sparse(t, polyval(t, line), line, tolerance=3, bits=9) == [-256, 64]
    assert round_sparse(t, polyval(t, line), line, tolerance=0.5, bits=9) == [-255, 63]


def piecewise(values, tolerance, degree=None, coefficient_bits=None):
    return cheapest_piecewise(
        grid_of(values),
        tolerance,
        cost=lambda layout, bits: (len(layout.borders) + 1) * (layout.degree + 1) * bits,
        reach=lambda bits: 1.0,
        ceiling=math.inf,
        degree=degree,
        coefficient_bits=coefficient_bits,
        given=False,
    )


def test_lines_are_cut_at_their_jump():
    values = np.where(K < 157, X / 7, 0.61 - X)
    fit = piecewise(values, 1e-4, degree=1)
    assert fit.layout.borders == (157,)
    assert fit(K) == pytest.approx(values, abs=1e-4)
    assert abs(fit.words).max() < 2**fit.coefficient_bits
    with pytest.raises(NotApplicableError, match="4-bit coefficients do not"):
        piecewise(values, 1e-4, degree=1, coefficient_bits=4)


def test_a_parabola_takes_as_many_lines_as_its_curvature_needs():
    # The best line on a width w is off by w²/8: 2e-3 on 8 pieces, and 5e-4 on 16.
    fit = piecewise(X**2, 1e-3, degree=1)
    assert len(fit.layout.borders) + 1 == 16
    assert fit(K) == pytest.approx(X**2, abs=1e-3)


def series_cost(layout):
    return layout.terms * len(layout.pieces) ** 2


def test_a_series_holds_its_formula_at_nearly_the_least_sum():
    values = np.exp(-8 * (X - 0.5) ** 2)
    series, error = cheapest_series(grid_of(values), 1e-3, series_cost, math.inf)
    (coefficients,) = series.coefficients
    frequencies = series.step * (np.arange(len(coefficients)) + series.offset)
    held = (np.exp(1j * np.outer(series.layout.t(K), frequencies)) @ coefficients).real
    assert abs(held - values).max() == pytest.approx(error)
    assert error <= 1e-3
    # A Gaussian's spectrum is positive, so Σ|c| can come down to the peak.
    assert abs(coefficients).sum() == pytest.approx(1, abs=0.02)


def test_a_step_takes_one_term_on_each_side_and_no_series_beats_its_peak():
    grid = grid_of(np.where(K < 157, 2.0, -1.0))
    series, _ = cheapest_series(grid, 1e-6, series_cost, math.inf)
    assert (series.layout.borders, series.layout.terms) == ((157,), 1)
    assert cheapest_series(grid, 1e-6, series_cost, ceiling=1.9) is None


def test_coins_give_the_binomial_weights():
    layout = SplineLayout(9, (Piece(0, 512, 9),), coins=(9, 9, 9), bernstein=True)
    assert layout.weights(K).weights == pytest.approx(binom.pmf(np.arange(4)[:, None], 3, X))


def test_long_fractions_give_b_splines():
    layout = SplineLayout(9, (Piece(0, 512, 9),), coins=(20, 20, 20))
    expected = BSpline.design_matrix(X, np.arange(-3.0, 5), 3).toarray().T
    assert layout.weights(K).weights == pytest.approx(expected, abs=1e-5)


def spline_cost(layout, links):
    return sum(layout.sizes) + sum(layout.coins) + links


@pytest.mark.parametrize("values", [np.tanh(8 * X - 4), np.where(K < 157, X, -1), np.exp(3j * X)])
def test_a_spline_is_short_and_within_its_tolerance(values):
    spline = cheapest_spline(grid_of(values), 1e-2, weigh=spline_cost)
    assert abs(spline(K) - values).max() == pytest.approx(spline.error)
    assert spline.error <= 1e-2
    assert len(spline.entries) <= 20
    assert abs(spline.words).max() <= 2 ** (spline.links - 1)
    assert spline.bound <= 1.25


def test_a_spline_is_zero_where_asked_and_gives_up_above_a_ceiling():
    grid = grid_of(np.where(K < 300, 1 - K / 300, 0.0))
    assert not cheapest_spline(grid, 1e-2, weigh=spline_cost, zero_from=300)(K[300:]).any()
    assert cheapest_spline(grid, 1e-2, weigh=spline_cost, ceiling=0.5) is None


@pytest.mark.parametrize(
    "values, mirror",
    [
        ((K - 255.5) ** 2, Mirror(1, 0, on_point=False)),
        ((K - 256.0) ** 3, Mirror(-1, 0, on_point=True)),
        (K - 1000.0, Mirror(-1, -744.5, on_point=False)),
        (X**2, None),
    ],
)
def test_the_mirror(values, mirror):
    assert find_mirror(grid_of(values), 1e-6) == mirror


@pytest.mark.parametrize("degree, carrier, chirp", [(0, 0, 0), (1, 2.9, 0), (2, -0.4, 1e-3)])
def test_a_phase_is_found_through_changes_of_sign(degree, carrier, chirp):
    values = np.cos(9 * X - 2) * np.exp(1j * (0.7 + carrier * K + chirp * K**2))
    phase = polynomial_phase(grid_of(values), degree)
    assert abs((values * np.exp(-1j * phase(K))).imag).max() < 1e-9


@pytest.mark.parametrize("seed", range(4))
def test_jumps_are_found_exactly_on_a_wide_grid(seed):
    places = np.sort(np.random.default_rng(seed).integers(2**30, size=3))
    grid = Grid(lambda at: np.sin(at / 2**27) + np.searchsorted(places, at, "right") / 10, 30)
    assert find_edges(grid, 1e-6) == places.tolist()


def test_only_edges_that_matter_are_found():
    assert find_edges(grid_of(np.sin(40 * X)), 1e-6) == []
    assert find_edges(grid_of(X + 1e-8 * (K > 99)), 1e-6) == []
    assert find_edges(grid_of(abs(K - 156.5)), 1e-6) == [157]


def test_a_kink_is_rounded_and_a_jump_is_not():
    assert round_edges(grid_of(abs(K - 157.0)), [157], tolerance=33) == [160]
    assert round_edges(grid_of(np.where(K < 157, 0.0, 100.0)), [157], tolerance=33) == [157]


def test_the_roundest_number_has_the_most_trailing_zeros():
    for low in range(1, 40):
        for high in range(low, 40):
            assert roundest(low, high) == max(range(low, high + 1), key=lambda k: k & -k)
