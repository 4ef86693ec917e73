import numpy as np
import pytest

from qaa_cli.fitting.exponentials import fits

X = np.concatenate([[0], np.geomspace(1, 1e5, 140)])


def first_within(values, tolerance):
    return next(f for f in fits(X, values, tolerance) if abs(f(X) - values).max() <= tolerance)


def test_an_exponential_is_one_term():
    fit = first_within(3 * np.exp(-X / 70), 1e-12)
    assert (*fit.weights, *fit.rates) == pytest.approx((3, 1 / 70))


@pytest.mark.parametrize(("tolerance", "most"), [(1e-3, 5), (1e-6, 14), (1e-9, 24)])
def test_a_reciprocal_takes_few_terms_of_positive_weight(tolerance, most):
    fit = first_within(1 / (1 + X), tolerance)
    assert len(fit.rates) <= most
    assert (fit.weights > 0).all()


def test_a_rising_function_gets_a_constant_term():
    fit = first_within(X / (1 + X), 1e-5)
    assert (fit.rates[-1], fit.weights[-1]) == pytest.approx((0, 1), abs=1e-4)


def test_the_search_gives_up_on_an_oscillation():
    assert list(fits(X, np.cos(X), 1e-3)) == []
