import math
import re

import numpy as np
import pytest

from qaa_cli import QaaError
from qaa_cli.problems.functions.domain import Domain
from qaa_cli.problems.functions.polyeval import PolyEvalState
from qaa_cli.problems.functions.sampled import SampledFunction


def state(text, bits, domain=(0, 1), grid="left"):
    axes = [Domain(n, *domain, grid) for n in bits]
    return PolyEvalState(SampledFunction.of_expression(axes, text))


@pytest.mark.parametrize(
    "text, bits, mean_square, centre",
    [
        ("gaussian((x - 0.3)/1e-9)", [48], 1e-9 * math.pi**0.5, [0.3]),
        ("gaussian((x - 0.3)/1e-9)", [70], 1e-9 * math.pi**0.5, [0.3]),
        ("normal(x, 0.77, 1e-8)", [40], 1 / (2e-8 * math.pi**0.5), [0.77]),
        ("exp(1e4*i*x) * sech((x - 0.6)/1e-8)", [40], 2e-8, [0.6]),
        ("exp(-((x - 0.3)^2 + (y - 0.6)^2)/2e-12)", [30, 28], 1e-12 * math.pi, [0.3, 0.6]),
        ("exp(-((x + y - 1)^2 + (x - y - 0.2)^2)/4e-12)", [30, 30], 1e-12 * math.pi, [0.6, 0.4]),
        ("gaussian(hypot(hypot(x-.3, y-.4), z-.7)/1e-3)", [12] * 3, 1e-9 * math.pi**1.5, [0.3]),
    ],
)
def test_a_narrow_peak_on_a_large_grid_is_found_and_summed(text, bits, mean_square, centre):
    problem = state(text, bits)
    assert problem.norm**2 / 2 ** sum(bits) == pytest.approx(mean_square, rel=1e-7, abs=0)
    found = problem.rows.coordinates(problem.features()[0])
    where = [k / 2**n for k, n in zip(found, bits, strict=True)]
    assert where[: len(centre)] == pytest.approx(centre, abs=1e-9 + 2.0 ** -min(bits))


def test_a_peak_shows_even_if_no_part_changes_sign_there():
    problem = state("0.1 + exp(-(x*x - 0.6*x + 0.09 + 1e-15)/1e-14)", [40])
    assert problem.peak == pytest.approx(1, abs=0.02)


def test_entries_past_64_bits():
    problem = state("x + 2*y", [40, 60])
    index = 2**38 + (3 * 2**58 << 40)
    assert problem.entries(np.array([index], dtype=object)) == [0.25 + 1.5]


@pytest.mark.parametrize(
    "text, bits, message",
    [
        ("1/x", [5], "pole or overflows at x = 0"),
        ("sin(x)/x^2", [5], "undefined at x = 0"),
        ("1/(x - 0.3 + 0j)", [5], "pole at x = 0.3"),
        ("where(x > 0, 1/(x - 0.3), 0)", [5], "pole at x = 0.3"),
        ("where(x >= 0.3, 1/(x - 0.3), 0)", [5], "pole at x = 0.3"),
        ("where(x == 0, 0, 1/x + 1/(x - 0.7))", [5], "pole at x = 0.7"),
        ("1/(x^2 + y^2)", [3, 3], "pole or overflows at x = 0, y = 0"),
        ("1/((x - 0.3)^2 + (y - 0.1)^2)", [3, 3], "pole at x = 0.3, y = 0.1"),
        ("x + 1e-6/hypot(x + y - 0.4, x - y - 0.2)", [3, 3], "pole at x = 0.3, y = 0.1"),
        ("log((x - 0.3)^2 + (y - 0.1)^2 + (z + 0.2)^2)", [2, 2, 2], "y = 0.1, z = -0.2"),
        ("1/(x - 2*y - 0.123)", [3, 3], "has a pole at"),
        ("1/(x^2 + y^2 - 0.3)", [3, 3], "has a pole at"),
        ("tan(x + 3*y)", [3, 3], "has a pole at"),
        ("x*y", [4], "uses y, so -n needs 2 numbers"),
        ("x", [2] * 9, "one to eight numbers"),
        ("x", [100, 100], "the limit is 128"),
    ],
)
def test_refusals(text, bits, message):
    with pytest.raises(QaaError, match=re.escape(message).replace(r"\-n", "`n`")):
        state(text, bits, (-1, 1))


@pytest.mark.parametrize(
    "text, bits",
    [
        ("where(x == 0, 0, 1/x)", [5]),
        ("where(x != 0, x^-2, 1)", [30]),
        ("where(x > 0.3, log(x - 0.3), 0)", [5]),
        ("where(abs(x) < 0.01, 0, 1/x)", [5]),
        ("where(x == y, 0, 1/(x - y))", [3, 3]),
        ("where(x == 0 and y == 0, 0, 1/hypot(x, y))", [3, 3]),
        ("1/(x - 0.3 + 0.01j)", [5]),
        ("1/(1e-4 + (x - 0.3)^2 + y^2)", [3, 3]),
        ("sin(x - 2*y - 0.1)/(x - 2*y - 0.1)", [3, 3]),
        ("(1 - cos(x - 0.3))/(x - 0.3)^2", [5]),
        ("atan2(y - 0.1, x - 0.3)", [3, 3]),
    ],
)
def test_what_is_defined_everywhere_is_taken(text, bits):
    assert 0 < state(text, bits, (-1, 1)).norm < math.inf


def test_a_point_that_misses_0_by_rounding_is_0_to_where():
    assert Domain(3, -0.1, 0.7).x(np.array([1])) != 0
    assert state("where(x == 0, 0, 1/x)", [3], (-0.1, 0.7)).peak == pytest.approx(10)


@pytest.mark.parametrize(
    "text, bits, grid, kind",
    [
        ("1/(1 + x)", [4], "left", "polyeval"),
        ("x", [4], "closed", "function"),
        ("x", [4], "midpoint", "function"),
        ("x", [2, 2], "left", "function"),
        ("i*x", [4], "left", "function"),
        ("sin(11*pi*x)/sin(pi*x)", [4], "left", "function"),
    ],
)
def test_only_what_the_first_kind_always_meant_is_written_as_that(text, bits, grid, kind):
    assert state(text, bits, (0.5, 1.5), grid).kind == kind
