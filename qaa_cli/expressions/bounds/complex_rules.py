"""Each operation that takes complex numbers, written in terms of real and imaginary parts."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from qaa_cli.expressions.bounds import real_rules as real
from qaa_cli.expressions.bounds.enclosures import Enclosure, constant, select
from qaa_cli.expressions.bounds.intervals import around
from qaa_cli.expressions.operations import special

_MOST_MULTIPLIED = 64  # A higher power goes through the logarithm, and so has its branch cut.


@dataclass(frozen=True)
class Complex:
    """The enclosures of a complex function's two parts."""

    re: Enclosure
    im: Enclosure

    @property
    def centre(self) -> Any:
        # Adding the parts would lose the sign of a zero, which picks the side of a branch cut.
        re, im = np.broadcast_arrays(self.re.centre, self.im.centre)
        return np.stack([re, im], axis=-1).astype(float).view(complex)[..., 0]

    def __neg__(self) -> Complex:
        return Complex(-self.re, -self.im)

    def __add__(self, term: Complex | complex) -> Complex:
        other = as_complex(term)
        return Complex(self.re + other.re, self.im + other.im)

    def __sub__(self, term: Complex | complex) -> Complex:
        return self + -as_complex(term)

    def __mul__(self, factor: Complex | complex) -> Complex:
        other = as_complex(factor)
        re = self.re * other.re - self.im * other.im
        return Complex(re, self.re * other.im + self.im * other.re)

    def __truediv__(self, divisor: Complex) -> Complex:
        top = self * Complex(divisor.re, -divisor.im)
        size = real.square(divisor.re) + real.square(divisor.im)
        return Complex(top.re / size, top.im / size)


def as_complex(z: Complex | Enclosure | complex) -> Complex:
    if isinstance(z, Complex):
        return z
    if isinstance(z, Enclosure):
        return Complex(z, constant(0))
    return Complex(constant(z.real), constant(z.imag))


def _modulus(z: Complex) -> Enclosure:
    return real.hypot(z.re, z.im)


def _polar(modulus: Enclosure, angle: Enclosure) -> Complex:
    return Complex(modulus * real.cos(angle), modulus * real.sin(angle))


def _exp(z: Complex) -> Complex:
    return _polar(real.exp(z.re), z.im)


def _log(z: Complex) -> Complex:
    return Complex(real.log(_modulus(z)), real.atan2(z.im, z.re))


def _sqrt(z: Complex) -> Complex:
    return _polar(real.RULES["sqrt"](_modulus(z)), real.atan2(z.im, z.re) * 0.5)


def _square(z: Complex) -> Complex:
    return Complex(real.square(z.re) - real.square(z.im), z.re * z.im * 2)


def _power(base: Complex, exponent: Complex) -> Complex:
    multiplied = range(-_MOST_MULTIPLIED, _MOST_MULTIPLIED)
    if np.ndim(exponent.centre) or exponent.centre not in multiplied:
        return _exp(exponent * _log(base))
    count, result = int(exponent.re.centre), _ONE
    for digit in f"{abs(count):b}":  # by squaring and multiplying
        result = _square(result) * base if digit == "1" else _square(result)
    return result if count >= 0 else _ONE / result


def _sinh(z: Complex) -> Complex:
    return Complex(real.sinh(z.re) * real.cos(z.im), real.cosh(z.re) * real.sin(z.im))


def _cosh(z: Complex) -> Complex:
    return Complex(real.cosh(z.re) * real.cos(z.im), real.sinh(z.re) * real.sin(z.im))


def _tanh(z: Complex) -> Complex:
    """By the formula for a sum, in which nothing overflows."""
    t, cos, sin = real.RULES["tanh"](z.re), real.cos(z.im), real.sin(z.im)
    return Complex(t * cos, sin) / Complex(cos, t * sin)


def _sech(z: Complex) -> Complex:
    below = Complex(real.cos(z.im), real.RULES["tanh"](z.re) * real.sin(z.im))
    return as_complex(real.RULES["sech"](z.re)) / below


def _acos(z: Complex) -> Complex:
    """Kahan's formula, which is right on both sides of each branch cut."""
    return _log(_sqrt((z + 1) * 0.5) + _sqrt((-z + 1) * 0.5) * 1j) * -2j


def _asin(z: Complex) -> Complex:
    return -_acos(z) + math.pi / 2


def _atanh(z: Complex) -> Complex:
    return (_log(z + 1) - _log(-z + 1)) * 0.5


def _erf(z: Complex) -> Complex:
    """From its derivative, by the mean value theorem."""
    slope = _exp(-_square(z)) * (2 / math.sqrt(math.pi))
    along, across = slope.re.value, slope.im.value
    centre, parts = special("erf")(z.centre), []
    for middle, slopes in (
        (centre.real, along * z.re.slopes + -(across * z.im.slopes)),
        (centre.imag, across * z.re.slopes + along * z.im.slopes),
    ):
        radius = (along.largest + across.largest) * (z.re.value.width + z.im.value.width)
        value = around(middle, radius).defined()
        parts.append(Enclosure(value, middle, slopes.defined(), z.re.breaks | z.im.breaks))
    return Complex(*parts)


def _gamma(z: Complex) -> Any:
    return real.stirling(z, _exp, _log)


def _truth(z: Complex) -> Enclosure:
    return real.RULES["or"](z.re, z.im)


def _where(condition: Complex, a: Complex, b: Complex) -> Complex:
    choice = _truth(condition)
    return Complex(real.where(choice, a.re, b.re), real.where(choice, a.im, b.im))


def _sinc(z: Complex) -> Complex:
    quotient, series = _sinh(z * 1j) / (z * 1j), _square(z) * (-1 / 6) + 1
    is_small = _modulus(z).value.high < 1e-4
    return Complex(
        select(is_small, series.re, quotient.re), select(is_small, series.im, quotient.im)
    )


_ONE = as_complex(1)

RULES: dict[str, Callable[..., Complex | Enclosure]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negate": operator.neg,
    "pow": _power,
    "==": lambda a, b: real.negation(_truth(a - b)),
    "!=": lambda a, b: _truth(a - b),
    "where": _where,
    "abs": _modulus,
    "real": lambda z: z.re,
    "imag": lambda z: z.im,
    "conj": lambda z: Complex(z.re, -z.im),
    "angle": lambda z: real.atan2(z.im, z.re),
    "square": _square,
    "sqrt": _sqrt,
    "exp": _exp,
    "exp2": lambda z: _exp(z * math.log(2)),
    "expm1": lambda z: _exp(z) - 1,
    "gaussian": lambda z: _exp(_square(z) * -0.5),
    "log": _log,
    "log2": lambda z: _log(z) * (1 / math.log(2)),
    "log10": lambda z: _log(z) * (1 / math.log(10)),
    "log1p": lambda z: _log(z + 1),
    "sin": lambda z: _sinh(z * 1j) * -1j,
    "cos": lambda z: _cosh(z * 1j),
    "tan": lambda z: _tanh(z * 1j) * -1j,
    "sinc": _sinc,
    "sinh": _sinh,
    "cosh": _cosh,
    "tanh": _tanh,
    "sech": _sech,
    "asin": _asin,
    "acos": _acos,
    "atan": lambda z: _atanh(z * 1j) * -1j,
    "asinh": lambda z: _asin(z * 1j) * -1j,
    "acosh": lambda z: _log(_sqrt((z + 1) * 0.5) + _sqrt((z - 1) * 0.5)) * 2,
    "atanh": _atanh,
    "erf": _erf,
    "erfc": lambda z: -_erf(z) + 1,
    "gamma": _gamma,
}
