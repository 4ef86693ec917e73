import math

import numpy as np
import pytest

from qaa_cli.functions.base import Expression


def value(text, point, box=None):
    function = Expression(text, box, mends_cancellation=True)
    return function(*(np.array([float(x)]) for x in np.atleast_1d(point)))[0]


@pytest.mark.parametrize(
    "text, point, limit",
    [
        ("sin(x)/x", 0, 1),
        ("x*log(x)", 0, 0),
        ("x^0.1*log(x)", 0, 0),
        ("(1 - x)*log(1 - x)", 1, 0),
        ("(1 - cos(x))/x^2", 0, 1 / 2),
        ("(1 - cos(x))/x^2", 1e-9, 1 / 2),
        ("(x - sin(x))/x^3", 0, 1 / 6),
        ("1/tanh(x) - 1/x", 0, 0),
        ("x/(exp(x) - 1)", 0, 1),
        ("exp(-log(x)^2/0.02)/x", 0, 0),
        ("sin(x)/x * exp(-x^2)", 0, 1),
        ("sin(pi*x)/(x - 1)", 1, -math.pi),
        ("(x - 1)/sin(pi*x)", 1, -1 / math.pi),
        ("sin(11*pi*x)/sin(pi*x)", 1, 11),
        ("sqrt(0.09 - (x + 0.2)^2)", 0.1, 0),
        ("(exp(i*x) - 1)/x", 0, 1j),
        ("sin(x - y)/(x - y)", (0.3, 0.3), 1),
        ("sin(hypot(x, y))/hypot(x, y)", (0, 0), 1),
        ("sin(x)/x * sin(2*y)/y * sin(3*z)/z", (0, 0, 0), 6),
    ],
)
def test_a_removable_point_takes_the_limit(text, point, limit):
    assert value(text, point) == pytest.approx(limit, abs=1e-10)


@pytest.mark.parametrize(
    "text, point",
    [
        ("1/x", 0),
        ("1e-30/x^2", 0),
        ("log(x)", 0),
        ("log(log(1/x))", 0),
        ("sin(x)/x^2", 0),
        ("x + 1e-12/(x - 1)", 1),
        ("x + 1e-9*log(abs(x - 1))", 1),
        ("abs(x)/x", 0),
        ("sin(1/x)", 0),
        ("sqrt(x)", -0.01),
        ("0/0", 0),
        ("x*y/(x^2 + y^2)", (0, 0)),
        ("1/(x^2 + y^2)", (0, 0)),
    ],
)
def test_no_value_is_made_up_where_there_is_no_limit(text, point):
    assert not np.isfinite(value(text, point))


def test_the_edge_of_the_domain_is_approached_from_inside():
    assert value("exp(-1/x)/x^2", 0, box=((0, 1),)) == 0
    assert value("abs(x)/x", 0, box=((-1, 0),)) == -1
    assert np.isnan(value("exp(-1/x)/x^2", 0, box=((-1, 1),)))


@pytest.mark.parametrize("scale", [1e-12, 1e-3, 1e9])
def test_the_limit_does_not_depend_on_the_units(scale):
    text = f"(1 - cos(x/{scale}))/(x/{scale})^2"
    assert value(text, 0, box=((-scale, scale),)) == pytest.approx(0.5, abs=1e-10)


def test_a_finite_value_is_kept_unless_cancellation_is_to_be_mended():
    assert Expression("(x - 1)/sin(pi*x)")(np.array([1.0])) == [0]
