"""Enclosures hold what NumPy computes, and a survey finds whatever hides between samples."""

import numpy as np
import pytest

from qaa_cli.expressions.bounds.enclosures import variables_on
from qaa_cli.expressions.bounds.real_rules import RULES
from qaa_cli.expressions.evaluation import evaluate
from qaa_cli.expressions.operations import FUNCTIONS, OPERATIONS
from qaa_cli.functions.base import Expression
from qaa_cli.functions.curves import Pieces, Polynomial, Samples
from qaa_cli.functions.survey import survey
from qaa_cli.problems.functions.domain import Domain
from qaa_cli.problems.functions.sampled import SampledFunction

REAL = ["x", "(y - 0.3*x)", "(x*y)"]
COMPLEX = ["(x + i*y)", "(y - 0.5*i*x)", "(x*y + i)"]
MIXTURES = [
    *(f"x^{power}" for power in (0, 2, 3, -1, -2, 0.5, -1.5)),
    *(f"(x + i*y)^{power}" for power in (0, 3, -2, 0.5, "i")),
    *(f"{name}(x + 0j) + i*y" for name in ("sqrt", "log", "asin", "acos", "acosh", "atanh")),
    *("2^x", "(-1)^floor(x)", "x % 0.3", "x % -0.7", "floor(x) % 2 == 1", "x*x - 0.6*x + y"),
    *(
        "sqrt(conj(x + 0j))",
        "lognormal(x, 0.2, 0.5)",
        "where(x > 0, sqrt(x), y)",
        "1/(1 + exp(999*x))",
    ),
]


def applied(name, arguments):
    arguments = arguments[: OPERATIONS[name].arity]
    if name in FUNCTIONS or name == "not":
        return f"{name}({', '.join(arguments)})"
    return f"-{arguments[0]}" if name == "negate" else f" {name} ".join(arguments)


def every_operation():
    for name, operation in OPERATIONS.items():
        yield applied(name, REAL)
        if operation.takes_complex:
            yield applied(name, COMPLEX)


@pytest.mark.parametrize("text", [*every_operation(), *MIXTURES])
def test_an_enclosure_holds_every_value_and_every_secant(text):
    rng, count, function = np.random.default_rng(0), 1000, Expression(text)
    lows = rng.normal(size=(2, count)) * rng.choice([0.5, 3, 10], count)
    lows[:, ::5] = lows[:, ::5].round()  # Kinks, jumps and branch points lie on whole numbers.
    sides = 10 ** rng.uniform(-4, 1, (2, count))
    lows[:, ::10] -= sides[:, ::10]
    shares = rng.random((2, 2, 12, count)).round(1)
    here, there = (
        evaluate(function.steps, list(lows[:, None] + sides[:, None] * s)) for s in shares
    )
    parts = function.enclose(list(lows), list(lows + sides))
    for part, take in zip(parts, (np.real, np.imag), strict=False):
        with np.errstate(all="ignore"):
            is_defined = np.isfinite(here) & np.isfinite(there)
            rounding = 1e-9 * (abs(here) + abs(there)) + 1e-12
            outside = np.maximum(part.value.low - take(here), take(here) - part.value.high)
            assert not (is_defined & (outside > rounding)).any()
            low, high = (
                np.broadcast_to(end, (2, count))[:, None] for end in vars(part.slopes).values()
            )
            steps = shares[1] - shares[0]
            most = np.maximum(low * steps, high * steps).sum(axis=0)
            assert not (is_defined & (take(there - here) - most > rounding)).any()
        # Bounds that were always infinite would pass the above.
        assert (
            np.isfinite(np.broadcast_to(part.value.width, count)[is_defined.all(axis=0)]).mean()
            > 0.4
        )


def hidden(rng, axes, bits):
    """A slope with features of random number, width and place, and the point that each is on."""
    terms, places = [" + ".join(f"0.3*sin({name})" for name in "xyz"[:axes])], []
    for _ in range(rng.integers(1, 9)):
        place = rng.integers(2**bits, size=axes)
        width, height = (
            2 ** rng.uniform(-bits, -bits / 2),
            rng.choice([-1, 1]) * 10 ** rng.uniform(-2, 0),
        )
        offsets = [f"({name} - {at}/2^{bits})" for name, at in zip("xyz", place, strict=False)]
        squared = f"({' + '.join(f'{each}^2' for each in offsets)})/{width}^2"
        shapes = [f"exp(-{squared})", f"({squared} < 1)", f"max(1 - sqrt({squared}), 0)"]
        shapes += [
            f"1/(1 + {squared})",
            f"floor(1.5/(1 + {squared}))",
            f"abs(exp((i - 1)*{squared}))",
        ]
        terms.append(f"{height}*{rng.choice(shapes)}")
        places.append((place, width, terms[-1], height))
    return " + ".join(terms), places


@pytest.mark.parametrize(
    "seed, axes, bits",
    [
        *((seed, 1, bits) for seed, bits in enumerate([21, 26, 33, 40, 48])),
        pytest.param(0, 2, 18, marks=pytest.mark.slow),
        pytest.param(1, 3, 16, marks=pytest.mark.slow),
    ],
)
def test_a_survey_lands_on_every_hidden_feature(seed, axes, bits):
    text, features = hidden(np.random.default_rng(seed), axes, bits)
    points = SampledFunction.of_expression([Domain(bits, 0, 1)] * axes, text).survey.points
    for _, _, term, height in features:
        assert abs(Expression(term)(*points / 2**bits)).max() >= 0.9 * abs(height), term


def test_a_survey_takes_any_number_of_variables():
    place = np.array([3, 900, 512, 77, 1023])

    def enclose(first, last):
        variables = variables_on(first * 1.0, last * 1.0)
        distances = [RULES["square"](x - at) for x, at in zip(variables, place, strict=True)]
        return [RULES["=="](sum(distances[1:], distances[0]), variables[0] * 0)]

    found = survey(lambda *at: 1.0 * (np.transpose(at) == place).all(axis=1), enclose, [10] * 5)
    assert found.slack == 0
    assert place.tolist() in found.points.T.tolist()


@pytest.mark.parametrize(
    "function",
    [
        Polynomial((0.1, -3, 20j, -48, 32)),
        Pieces(((0, 0.3, 1, 2), (0.3, 0.3000001, 5), (0.3000001, 1, 0, 1, -4, 3))),
        *(
            Samples((0, 0.4, 0.400001, 0.400002, 1), (1, 2, 0.1j, 2, 1), interpolation)
            for interpolation in ("linear", "cubic", "pchip")
        ),
    ],
)
def test_a_function_of_numbers_is_within_the_slack_of_its_survey(function):
    sampled = SampledFunction((Domain(30, 0, 1),), function)
    (points,), slack = sampled.survey.points, sampled.survey.slack
    between = (points[:-1] + points[1:]) // 2
    error = abs(np.interp(between, points, sampled.at(points)) - sampled.at(between)).max()
    assert error <= slack + 1e-12 * sampled.peak
    assert slack <= 1e-7 * sampled.peak
