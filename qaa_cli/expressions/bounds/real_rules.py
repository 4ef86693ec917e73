"""Each operation of the expression language, on enclosures of real functions."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from qaa_cli.expressions.bounds.enclosures import Enclosure, constant, select
from qaa_cli.expressions.bounds.intervals import EVERYTHING, ONE, ZERO, Interval, around, choose
from qaa_cli.expressions.operations import OPERATIONS, special

Rule = Callable[..., Enclosure]
OnArray = Callable[[Any], Any]

_POSITIVE, _UNIT = (0.0, math.inf), (-1.0, 1.0)
_STIRLING_SHIFT = 24  # Γ(x) comes from Γ(x + 24), which is accurate down to x = -12.


def _numpy(name: str) -> Callable[..., Any]:
    return OPERATIONS[name].function


def _smooth(
    function: OnArray,
    derivative: OnArray,
    *,
    turns: Sequence[float] = (),
    bends: Sequence[float] = (),
    domain: tuple[float, float] = (-math.inf, math.inf),
) -> Rule:
    """The rule for a function with extremes at `turns`, whose derivative has them at `bends`."""

    def rule(x: Enclosure) -> Enclosure:
        # Adding 0.0 turns -0.0 into 0.0, at which a derivative such as 1/x has the right sign.
        inside = Interval(*(np.clip(end, *domain) + 0.0 for end in (x.value.low, x.value.high)))
        leaves = (x.value.low < domain[0]) | (x.value.high > domain[1])
        slope = choose(leaves, EVERYTHING, inside.image(derivative, bends))
        return x.mapped(inside.image(function, turns), function(x.centre), slope)

    return rule


def _wave(angle: Interval, function: OnArray, crest: float) -> Interval:
    """The values of a sine or cosine that is 1 at `crest`."""
    ends = angle.image(function)

    def passes(at: float) -> Any:
        return np.floor((angle.high - at) / math.tau) >= np.ceil((angle.low - at) / math.tau)

    low = np.where(passes(crest + math.pi), -1.0, ends.low)
    return Interval(low, np.where(passes(crest), 1.0, ends.high))


def sin(x: Enclosure) -> Enclosure:
    values = _wave(x.value, np.sin, math.pi / 2)
    return x.mapped(values, np.sin(x.centre), _wave(x.value, np.cos, 0))


def cos(x: Enclosure) -> Enclosure:
    slope = -_wave(x.value, np.sin, math.pi / 2)
    return x.mapped(_wave(x.value, np.cos, 0), np.cos(x.centre), slope)


def _ripple(function: OnArray, derivative: OnArray, envelope: OnArray) -> Rule:
    """The rule for a function that, like its first two derivatives, is below 1 and `envelope`."""

    def rule(x: Enclosure) -> Enclosure:
        middle, radius = (x.value.low + x.value.high) / 2, x.value.width / 2
        bound = np.minimum(envelope(x.value.smallest), 1.0)
        slope = around(0.0, bound).within(around(derivative(middle), bound * radius))
        value = around(0.0, bound).within(around(function(middle), slope.largest * radius))
        return x.mapped(value, function(x.centre), slope)

    return rule


def _sinc_slope(x: Any) -> Any:
    return np.where(abs(x) < 1e-3, x**3 / 30 - x / 3, (np.cos(x) - np.sin(x) / x) / x)


def _jumping(x: Enclosure, value: Interval, centre: Any) -> Enclosure:
    """A piecewise constant function of x."""
    jumps = value.low != value.high
    return replace(x.mapped(value, centre, choose(jumps, EVERYTHING, ZERO)), breaks=jumps)


def _stairs(function: OnArray) -> Rule:
    return lambda x: _jumping(x, x.value.image(function), function(x.centre))


def truth(x: Enclosure) -> Enclosure:
    value = Interval(np.sign(x.value.smallest), np.sign(x.value.largest))
    return _jumping(x, value, np.sign(abs(x.centre)))


def negation(x: Enclosure) -> Enclosure:
    return -truth(x) + 1


def where(condition: Enclosure, a: Enclosure, b: Enclosure) -> Enclosure:
    choice = truth(condition)
    centre = np.where(choice.centre, a.centre, b.centre)
    slopes = (a.slopes | b.slopes) + choice.slopes
    either = Enclosure(a.value | b.value, centre, slopes, np.True_)
    return select(choice.value.low == 1, a, select(choice.value.high == 0, b, either))


def maximum(a: Enclosure, b: Enclosure) -> Enclosure:
    low, high = np.maximum(a.value.low, b.value.low), np.maximum(a.value.high, b.value.high)
    centre = np.maximum(a.centre, b.centre)
    either = Enclosure(Interval(low, high), centre, a.slopes | b.slopes, np.True_)
    lead = (a - b).value
    # A kink at the very end of a box counts for the box that lies below it in a - b.
    return select(lead.low >= 0, a, select(lead.high < 0, b, either))


def absolute(x: Enclosure) -> Enclosure:
    return replace(maximum(x, -x), value=Interval(x.value.smallest, x.value.largest))


def _to_the(x: Enclosure, exponent: float) -> Enclosure:
    if exponent == 0:
        return constant(1)
    if exponent < 0:
        return constant(1) / _to_the(x, -exponent)
    rule = _smooth(
        lambda t: np.power(t, exponent),
        lambda t: exponent * np.power(t, exponent - 1),
        turns=[0],
        bends=[0],
        domain=(-math.inf, math.inf) if exponent.is_integer() else _POSITIVE,
    )
    return rule(x)


def square(x: Enclosure) -> Enclosure:
    return _to_the(x, 2.0)


def power(base: Enclosure, exponent: Enclosure) -> Enclosure:
    if np.ndim(exponent.centre) == 0:
        return _to_the(base, float(exponent.centre))
    centre = np.power(base.centre, exponent.centre)
    result = replace(exp(exponent * log(base)), centre=centre)
    result = result.unknown_where(base.value.low < 0, [base, exponent])
    is_flat = (base.value.width == 0) & (exponent.value.width == 0)  # as in (-1)^floor(x)
    return select(is_flat, Enclosure(Interval(centre, centre).defined(), centre), result)


def _mod(a: Enclosure, b: Enclosure) -> Enclosure:
    ends = [(p, q) for p in (a.value.low, a.value.high) for q in (b.value.low, b.value.high)]
    quotient = Interval.spanning(*(np.floor_divide(*pair) for pair in ends))
    wraps = (quotient.width != 0) | (b.value.smallest == 0) | np.isinf(a.value.largest)
    value = choose(wraps, b.value | ZERO, Interval.spanning(*(np.mod(*pair) for pair in ends)))
    slopes = a.slopes + -(quotient.defined() * b.slopes)
    result = Enclosure(value, np.mod(a.centre, b.centre), slopes.defined())
    result = result.unknown_where(wraps, [a, b])
    return replace(result, value=value.defined(), breaks=wraps | a.breaks | b.breaks)


def atan2(y: Enclosure, x: Enclosure) -> Enclosure:
    centre = np.arctan2(y.centre, x.centre)
    ends = [(p, q) for p in (y.value.low, y.value.high) for q in (x.value.low, x.value.high)]
    # On the negative axis the sign of a zero decides between π and -π.
    is_on_axis = (y.value.largest == 0) & (x.value.smallest > 0)
    is_cut = (x.value.low <= 0) & (y.value.smallest == 0) & ~is_on_axis
    value = Interval.spanning(*(np.arctan2(*pair) for pair in ends))
    value = choose(is_on_axis, Interval(centre, centre), value)
    turning = (x.value * y.slopes + -(y.value * x.slopes)).defined()
    slopes = turning * (ONE / (square(x) + square(y)).value)
    result = Enclosure(value, centre, slopes).unknown_where(is_cut, [x, y])
    value = choose(is_cut, around(0.0, math.pi), value).defined()
    return replace(result, value=value, breaks=is_cut | x.breaks | y.breaks)


def hypot(a: Enclosure, b: Enclosure) -> Enclosure:
    length = _to_the(square(a) + square(b), 0.5)
    steepest = around(0.0, a.slopes.largest + b.slopes.largest)
    return replace(length, slopes=length.slopes.within(steepest))


def stirling(x: Any, exp: Callable[[Any], Any], log: Callable[[Any], Any]) -> Any:
    """Γ(x) by Stirling's series, for a real or a complex enclosure with its `exp` and `log`."""
    z = x + _STIRLING_SHIFT
    inverse = exp(-log(z))
    small = inverse * inverse
    series = inverse * (small * (small * (small * (-1 / 1680) + 1 / 1260) - 1 / 360) + 1 / 12)
    shifted = exp((z - 0.5) * log(z) - z + math.log(math.tau) / 2 + series)
    return shifted / reduce(operator.mul, (x + k for k in range(_STIRLING_SHIFT)))


def _gamma(x: Enclosure) -> Enclosure:
    result: Enclosure = stirling(x, exp, log)
    return result.unknown_where(x.value.low < -_STIRLING_SHIFT / 2, [x])


def _normal(x: Enclosure, mean: Enclosure, sd: Enclosure) -> Enclosure:
    return exp(square((x - mean) / sd) * -0.5) / (sd * math.sqrt(math.tau))


def _lognormal(x: Enclosure, mu: Enclosure, sigma: Enclosure) -> Enclosure:
    # With the square completed, the division by x leaves no 0/0.
    distance = (log(x) - mu) / sigma + sigma
    return exp((square(sigma) - square(distance)) * 0.5 - mu) / (sigma * math.sqrt(math.tau))


def _bell(x: Any) -> Any:
    return np.exp(-x * x / 2) / math.sqrt(math.tau)


def _bessel_slope(name: str, sign: int) -> OnArray:
    """The derivative of J1, for sign -1, or of I1."""
    return lambda x: (special(name)(0, x) + sign * special(name)(2, x)) / 2


exp = _smooth(np.exp, np.exp)
log = _smooth(np.log, np.reciprocal, domain=_POSITIVE)
sinh = _smooth(np.sinh, np.cosh, bends=[0])
cosh = _smooth(np.cosh, np.sinh, turns=[0])
_sech, _logistic = _numpy("sech"), _numpy("sigmoid")
_sigmoid = _smooth(_logistic, lambda x: _logistic(x) * _logistic(-x), bends=[0])
_ndtr = _smooth(special("ndtr"), _bell, bends=[0])
_above = _stairs(lambda x: np.heaviside(x, 0.0))
_step = _stairs(_numpy("step"))

RULES: dict[str, Rule] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negate": operator.neg,
    "pow": power,
    "mod": _mod,
    "<": lambda a, b: _above(b - a),
    ">": lambda a, b: _above(a - b),
    "<=": lambda a, b: _step(b - a),
    ">=": lambda a, b: _step(a - b),
    "==": lambda a, b: negation(a - b),
    "!=": lambda a, b: truth(a - b),
    "and": lambda a, b: where(a, truth(b), constant(0)),
    "or": lambda a, b: where(a, constant(1), truth(b)),
    "not": negation,
    "where": where,
    **{name: _stairs(_numpy(name)) for name in ("step", "sign", "floor", "ceil")},
    "abs": absolute,
    "max": maximum,
    "min": lambda a, b: -maximum(-a, -b),
    "relu": lambda x: maximum(x, constant(0)),
    "leaky_relu": lambda x: maximum(x, x * 0.01),
    "sigmoid": _sigmoid,
    "silu": lambda x: x * _sigmoid(x),
    "gelu": lambda x: x * _ndtr(x),
    "softplus": _smooth(_numpy("softplus"), _logistic),
    "gaussian": lambda x: exp(square(x) * -0.5),
    "normal": _normal,
    "lognormal": _lognormal,
    "square": square,
    "sqrt": _smooth(np.sqrt, lambda x: 0.5 / np.sqrt(x), domain=_POSITIVE),
    "cbrt": _smooth(np.cbrt, lambda x: 1 / (3 * np.cbrt(x) ** 2), bends=[0]),
    "hypot": hypot,
    "exp": exp,
    "exp2": _smooth(np.exp2, lambda x: math.log(2) * np.exp2(x)),
    "expm1": _smooth(np.expm1, np.exp),
    "log": log,
    "log2": _smooth(np.log2, lambda x: 1 / (math.log(2) * x), domain=_POSITIVE),
    "log10": _smooth(np.log10, lambda x: 1 / (math.log(10) * x), domain=_POSITIVE),
    "log1p": _smooth(np.log1p, lambda x: 1 / (1 + x), domain=(-1.0, math.inf)),
    "sin": sin,
    "cos": cos,
    "tan": lambda x: sin(x) / cos(x),
    "asin": _smooth(np.arcsin, lambda x: 1 / np.sqrt(1 - x * x), bends=[0], domain=_UNIT),
    "acos": _smooth(np.arccos, lambda x: -1 / np.sqrt(1 - x * x), bends=[0], domain=_UNIT),
    "atan": _smooth(np.arctan, lambda x: 1 / (1 + x * x), bends=[0]),
    "atan2": atan2,
    "sinh": sinh,
    "cosh": cosh,
    "tanh": _smooth(np.tanh, lambda x: _sech(x) ** 2, bends=[0]),
    "sech": _smooth(
        _sech, lambda x: -_sech(x) * np.tanh(x), turns=[0], bends=[-math.asinh(1), math.asinh(1)]
    ),
    "asinh": _smooth(np.arcsinh, lambda x: 1 / np.hypot(1, x), bends=[0]),
    "acosh": _smooth(np.arccosh, lambda x: 1 / np.sqrt(x * x - 1), domain=(1.0, math.inf)),
    "atanh": _smooth(np.arctanh, lambda x: 1 / (1 - x * x), bends=[0], domain=_UNIT),
    "erf": _smooth(special("erf"), lambda x: 2 / math.sqrt(math.pi) * np.exp(-x * x), bends=[0]),
    "erfc": _smooth(special("erfc"), lambda x: -2 / math.sqrt(math.pi) * np.exp(-x * x), bends=[0]),
    "ndtr": _ndtr,
    "ndtri": _smooth(
        special("ndtri"), lambda x: 1 / _bell(special("ndtri")(x)), bends=[0.5], domain=(0.0, 1.0)
    ),
    "gamma": _gamma,
    "sinc": _ripple(_numpy("sinc"), _sinc_slope, lambda x: 2 / x),
    "j0": _ripple(special("j0"), lambda x: -special("j1")(x), lambda x: x**-0.5),
    "j1": _ripple(special("j1"), _bessel_slope("jv", -1), lambda x: x**-0.5),
    "i0": _smooth(special("i0"), special("i1"), turns=[0]),
    "i1": _smooth(special("i1"), _bessel_slope("iv", 1), bends=[0]),
    "real": lambda x: x,
    "conj": lambda x: x,
    "imag": lambda x: constant(0),
    "angle": lambda x: atan2(constant(0), x),
}
