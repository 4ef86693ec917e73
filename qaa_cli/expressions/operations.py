"""The functions, operators and constants that an expression may use."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np


class Operation(NamedTuple):
    """A function of `arity` NumPy arrays."""

    function: Callable[..., Any]
    arity: int = 1
    takes_complex: bool = False
    # The result is piecewise constant, so it carries no rounding error.
    is_exact: bool = False


def special(name: str) -> Callable[..., Any]:
    """A function of `scipy.special`, which is imported only when the function is called."""

    def call(*arguments: Any) -> Any:
        import scipy.special

        return getattr(scipy.special, name)(*arguments)

    return call


def _sigmoid(x: Any) -> Any:
    return np.exp(-np.logaddexp(0, -x))


def _normal(x: Any, mean: Any, sd: Any) -> Any:
    sd = np.where(sd > 0, sd, np.nan)
    return np.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * math.sqrt(math.tau))


def _lognormal(x: Any, mu: Any, sigma: Any) -> Any:
    positive = np.where(x <= 0, 1.0, x)
    return np.where(x <= 0, 0.0, _normal(np.log(positive), mu, sigma) / positive)


def _sech(x: Any) -> Any:
    decay = np.exp(-np.where(np.real(x) < 0, -x, x))  # 1/cosh(x) would overflow.
    return 2 * decay / (1 + decay * decay)


def _truth(x: Any) -> Any:
    """1 where x is not 0, and 0 where it is. An undefined x stays undefined."""
    return np.sign(np.abs(x))


def _both(a: Any, b: Any) -> Any:
    """As in Python, `b` does not count where `a` is false, even if it is undefined there."""
    return np.where(a == 0, 0.0, _truth(a) * _truth(b))


def _either(a: Any, b: Any) -> Any:
    return 1 - _both(1 - _truth(a), 1 - _truth(b))


def _where(condition: Any, a: Any, b: Any) -> Any:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, a, b))


def _comparison(function: Callable[[Any, Any], Any], *, takes_complex: bool = False) -> Operation:
    return Operation(function, 2, takes_complex, is_exact=True)


_ANALYTIC = (
    "sqrt square exp exp2 expm1 log log2 log10 log1p sin cos tan asin acos atan arcsin arccos "
    "arctan sinh cosh tanh asinh acosh atanh arcsinh arccosh arctanh"
)

FUNCTIONS: dict[str, Operation] = {
    "sigmoid": Operation(_sigmoid),
    "relu": Operation(lambda x: np.maximum(x, 0)),
    "leaky_relu": Operation(lambda x: np.maximum(x, 0.01 * x)),
    "gelu": Operation(lambda x: x * special("ndtr")(x)),
    "softplus": Operation(lambda x: np.logaddexp(0, x)),
    "silu": Operation(lambda x: x * _sigmoid(x)),
    "gaussian": Operation(lambda x: np.exp(-x * x / 2), takes_complex=True),
    "sinc": Operation(lambda x: np.sinc(x / np.pi), takes_complex=True),
    "sech": Operation(_sech, takes_complex=True),
    "ln": Operation(np.log, takes_complex=True),
    "cbrt": Operation(np.cbrt),
    "step": Operation(lambda x: np.heaviside(x, 1.0), is_exact=True),
    **{name: Operation(getattr(np, name), is_exact=True) for name in ("sign", "floor", "ceil")},
    **{
        name: Operation(getattr(np, name), takes_complex=True)
        for name in [*_ANALYTIC.split(), "abs", "real", "imag", "conj", "angle"]
    },
    **{name: Operation(special(name), takes_complex=True) for name in ("erf", "erfc", "gamma")},
    **{name: Operation(special(name)) for name in ("ndtr", "ndtri", "i0", "i1", "j0", "j1")},
    "min": Operation(np.minimum, 2),
    "max": Operation(np.maximum, 2),
    "pow": Operation(np.power, 2, takes_complex=True),
    "mod": Operation(np.mod, 2),
    "hypot": Operation(np.hypot, 2),
    "atan2": Operation(np.arctan2, 2),
    "where": Operation(_where, 3, takes_complex=True),
    "normal": Operation(_normal, 3),
    "lognormal": Operation(_lognormal, 3),
}
COMPARISONS: dict[str, Operation] = {
    "<": _comparison(lambda a, b: np.heaviside(b - a, 0.0)),
    ">": _comparison(lambda a, b: np.heaviside(a - b, 0.0)),
    "<=": _comparison(lambda a, b: np.heaviside(b - a, 1.0)),
    ">=": _comparison(lambda a, b: np.heaviside(a - b, 1.0)),
    "==": _comparison(lambda a, b: 1 - _truth(a - b), takes_complex=True),
    "!=": _comparison(lambda a, b: _truth(a - b), takes_complex=True),
}
OPERATIONS: dict[str, Operation] = {
    **FUNCTIONS,
    **COMPARISONS,
    "+": Operation(np.add, 2, takes_complex=True),
    "-": Operation(np.subtract, 2, takes_complex=True),
    "*": Operation(np.multiply, 2, takes_complex=True),
    "/": Operation(np.divide, 2, takes_complex=True),
    "negate": Operation(np.negative, takes_complex=True),
    "and": Operation(_both, 2, is_exact=True),
    "or": Operation(_either, 2, is_exact=True),
    "not": Operation(lambda x: 1 - _truth(x), is_exact=True),
}
# NumPy's spellings of the functions above.
ALIASES = {
    "minimum": "min",
    "maximum": "max",
    "power": "pow",
    "arctan2": "atan2",
    "fabs": "abs",
    "absolute": "abs",
}
# These give a real number whatever their arguments are.
REAL_VALUED = frozenset({"abs", "real", "imag", "angle", *COMPARISONS})
CONSTANTS: dict[str, complex] = {"pi": math.pi, "tau": math.tau, "e": math.e, "i": 1j}
VARIABLES = ("x", "y", "z", "x4", "x5", "x6", "x7", "x8")
NUMBERED = {"x1": "x", "x2": "y", "x3": "z"}


def describe_point(point: Sequence[float]) -> str:
    return ", ".join(f"{name} = {value:.6g}" for name, value in zip(VARIABLES, point, strict=False))
