"""An expression g applied to a square array: the matrix function, as in `scipy.linalg.expm`.

No one way suits every matrix (Higham, Functions of Matrices, 2008). Three are tried in turn, each
with an estimate of its error, until one is accurate:

1. V·g(Λ)·V⁻¹ takes any g, but needs eigenvectors V that are far from parallel.
2. Each operation of g on whole matrices, by SciPy. This needs no eigenvectors.
3. A series from g's values on an ellipse round the spectrum, which also passes over a 0/0.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qaa_cli.errors import QaaError
from qaa_cli.expressions import evaluation
from qaa_cli.expressions.evaluation import ROUNDING
from qaa_cli.expressions.operations import OPERATIONS, special
from qaa_cli.expressions.parser import fold
from qaa_cli.functions.base import Expression

Array = NDArray[Any]

_NOISE = 16 * ROUNDING  # the error of a decomposition, as a share of the matrix's norm
_ACCURATE = 1e-13  # no other way is tried after one with so small an error
_TERMS = 256  # of a series; more would reach nearer to a pole, and take longer

# Smooth functions whose usual form takes only real numbers, continued off the real axis.
_CONTINUED: dict[str, Callable[..., Any]] = {
    "sigmoid": lambda z: (1 + np.tanh(z / 2)) / 2,
    "silu": lambda z: z * (1 + np.tanh(z / 2)) / 2,
    "softplus": lambda z: np.log1p(np.exp(z)),
    "gelu": lambda z: z * special("ndtr")(z),
    "ndtr": special("ndtr"),
    "normal": lambda z, mean, sd: np.exp(-(((z - mean) / sd) ** 2) / 2) / (sd * math.tau**0.5),
    **{f"{kind}{n}": partial(special(f"{kind}v"), n) for kind in "ij" for n in (0, 1)},
}


class MatrixValue(NamedTuple):
    array: Array
    error: float  # as a share of the array's norm


def on_numbers(g: Expression, points: Array) -> Array:
    """g at complex points. On the real axis it is the real function, so sqrt(-1) is undefined."""
    if not np.iscomplexobj(points):
        return g(points)
    is_real = np.abs(points.imag) <= _NOISE * np.abs(points).max(initial=0)
    values = np.empty(points.shape, complex)
    values[is_real] = g(points[is_real].real)

    def operate(name: str, arguments: list[Any]) -> Any:
        if any(map(np.iscomplexobj, arguments)) and not OPERATIONS[name].takes_complex:
            if name in _CONTINUED:
                return _CONTINUED[name](*arguments)
            raise QaaError(f"'{name}' takes only real numbers, and the eigenvalues are complex")
        return evaluation.operate(name, arguments)

    if not is_real.all():
        values[~is_real] = evaluation.evaluate(g.steps, [points[~is_real]], operate)
    return values


def eigensystem(matrix: Array) -> tuple[Array, Array]:
    """Eigenvalues, with 0 for those that are 0 to rounding, and eigenvectors."""
    if _is_diagonal(matrix):
        return np.diagonal(matrix), np.eye(len(matrix))
    is_hermitian = np.linalg.norm(matrix - matrix.conj().T) <= ROUNDING * np.linalg.norm(matrix)
    values, vectors = np.linalg.eigh(matrix) if is_hermitian else np.linalg.eig(matrix)
    return np.where(abs(values) <= _NOISE * abs(values).max(), 0, values), vectors


def on_matrix(g: Expression, matrix: Array, eigenvalues: Array, vectors: Array) -> MatrixValue:
    """The most accurate g(A) that is found, given the `eigensystem` of A."""
    best = MatrixValue(matrix, math.inf)
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        for way in (_by_eigenvectors, _by_operations, _by_series):
            with suppress(np.linalg.LinAlgError, QaaError, ValueError, OverflowError):
                for array, error in way(g, matrix, eigenvalues, vectors):
                    if np.isfinite(array).all() and error / _norm(array) < best.error:
                        best = MatrixValue(array, float(error / _norm(array)))
            if best.error <= _ACCURATE:
                break
    imaginary = _norm(best.array.imag) / _norm(best.array)
    if imaginary <= min(best.error, _ACCURATE):
        return MatrixValue(best.array.real, best.error + imaginary)
    return best


def _by_eigenvectors(
    g: Expression, matrix: Array, eigenvalues: Array, vectors: Array
) -> Iterator[tuple[Array, float]]:
    """An eigenvalue is known only to rounding times the condition number of V (Bauer and Fike)."""
    condition = np.linalg.cond(vectors)
    doubt = 0.0 if _is_diagonal(matrix) else _NOISE * condition * _norm(matrix)
    doubts = np.where(eigenvalues == 0, 0.0, doubt)
    # Off the real axis an eigenvalue may as well move across it, where g may have a cut.
    across = np.where(abs(eigenvalues.imag) > _NOISE * abs(eigenvalues).max(), 1j * doubts, 0)
    values = on_numbers(g, eigenvalues)
    moved = [on_numbers(g, eigenvalues + step) for step in (doubts, -doubts, across, -across)]
    change = np.nanmax([abs(each - values) for each in (values, *moved)])
    error = condition * (change + _NOISE * abs(values).max())
    yield vectors * values @ np.linalg.inv(vectors), error


def _by_operations(g: Expression, matrix: Array, *_: Array) -> Iterator[tuple[Array, float]]:
    """The error is judged by how far the result moves when the entries are rounded otherwise."""
    one = np.eye(len(matrix))
    operations = _operations(one)

    def operate(name: str, arguments: list[Array]) -> Array:
        if all(np.array_equal(each, each[0, 0] * one) for each in arguments):
            numbers = [np.real_if_close(each[0, 0]) for each in arguments]
            return np.asarray(evaluation.operate(name, numbers) * one)
        name = name.replace("arc", "a")
        if name not in operations:
            raise QaaError(f"'{name}' has no form for matrices")
        return np.asarray(operations[name](*arguments))

    def result(x: Array) -> Array:
        return fold(g.steps, lambda step: x if step.name == "x" else step.number * one, operate)

    # The transpose goes through other roundings, and the noise finds a pole that rounding hides.
    noise = _NOISE * np.random.default_rng(0).normal(size=matrix.shape)
    first, second = result(matrix), result((matrix * (1 + noise)).T).T
    yield first, 4 * _norm(first - second) + _NOISE * _norm(first)


def _operations(one: Array) -> dict[str, Callable[..., Any]]:
    from scipy import linalg

    def power(base: Array, exponent: Array) -> Any:
        number = exponent[0, 0]
        if number.imag or not np.array_equal(exponent, number * one):
            return linalg.expm(exponent @ linalg.logm(base))
        return linalg.fractional_matrix_power(base, number.real)

    def step(a: Array) -> Any:
        """The projector onto the eigenvectors of positive eigenvalues, along the others."""
        form, basis, count = linalg.schur(a, "complex", sort="rhp")
        eigenvalues = np.diagonal(form)
        if (abs(eigenvalues.real) <= abs(eigenvalues.imag) + _NOISE * _norm(a)).any():
            raise QaaError("an eigenvalue lies on a kink or a jump")
        if abs(eigenvalues.imag).max() > math.sqrt(ROUNDING) * _norm(a):
            raise QaaError("the eigenvalues are complex")
        kept, other = slice(count), slice(count, None)
        projector = np.diag(np.arange(len(a)) < count).astype(complex)
        if 0 < count < len(a):
            corners = form[kept, kept], -form[other, other], form[kept, other]
            projector[kept, other] = linalg.solve_sylvester(*corners)
        return basis @ projector @ basis.conj().T

    def where(test: Array, a: Array, b: Array) -> Any:
        if not np.allclose(test @ test, test, rtol=_ACCURATE, atol=_ACCURATE):
            raise QaaError("the condition is no projector")
        return b + (a - b) @ test

    named = ("exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh")
    return {
        **{name: getattr(linalg, f"{name}m") for name in named},
        "+": np.add,
        "-": np.subtract,
        "*": np.matmul,
        "negate": np.negative,
        "pow": power,
        **dict.fromkeys((">", ">="), lambda a, b: step(a - b)),
        **dict.fromkeys(("<", "<="), lambda a, b: step(b - a)),
        "/": lambda a, b: np.linalg.solve(b, a),
        "ln": linalg.logm,
        "log2": lambda a: linalg.logm(a) / math.log(2),
        "log10": lambda a: linalg.logm(a) / math.log(10),
        "log1p": lambda a: linalg.logm(one + a),
        "cbrt": lambda a: power(a @ a, one / 6) @ (2 * step(a) - one),
        "leaky_relu": lambda a: a @ (0.01 * one + 0.99 * step(a)),
        "step": step,
        "sign": lambda a: 2 * step(a) - one,
        "abs": lambda a: a @ (2 * step(a) - one),
        "relu": lambda a: a @ step(a),
        "max": lambda a, b: b + (a - b) @ step(a - b),
        "min": lambda a, b: a - (a - b) @ step(a - b),
        "where": where,
    }


def _by_series(
    g: Expression, matrix: Array, eigenvalues: Array, _: Array
) -> Iterator[tuple[Array, float]]:
    """Faber's series on the ellipse centre + radius·(w + q/w), whose foci end the spectrum.

    For one eigenvalue q is 0, and it is Taylor's series. Its coefficients c_k are the Fourier
    transform of g on the ellipse. If g is analytic inside, c_(-k) is q^k·c_k up to rounding.
    """
    one, centre = np.eye(len(matrix)), eigenvalues.mean()
    shifted, offsets = matrix - centre * one, eigenvalues - centre
    focus = offsets[np.argmax(abs(offsets))]
    orders = np.arange(_TERMS)
    circle = np.exp(1j * math.pi * (np.arange(2 * _TERMS) + 0.5) / _TERMS)
    for radius in _norm(shifted) * np.array([2, 1.2, 0.8, 0.6, 0.53, 0.25]):
        q = (focus / (2 * radius)) ** 2
        if abs(q) >= 1:
            continue
        values = on_numbers(g, centre + radius * (circle + q / circle))
        transform = np.fft.fft(values) / len(circle)
        coefficients = transform[orders] / circle[0] ** orders
        mirrored = transform[-orders] * circle[0] ** orders
        noise = abs(mirrored - q**orders * coefficients).max() + abs(coefficients[-8:]).max()
        terms = list(_faber(shifted / radius, q, one, np.matmul))
        at_eigenvalues = list(_faber(offsets / radius, q, np.ones(len(one)), np.multiply))
        misfit = abs(coefficients @ at_eigenvalues - on_numbers(g, eigenvalues)).max()
        growth = np.linalg.norm(terms, axis=(1, 2)).sum()
        error = (noise + ROUNDING * abs(transform).max()) * growth + misfit
        yield np.tensordot(coefficients, terms, 1), error


def _faber(x: Array, q: complex, one: Array, times: Callable[..., Array]) -> Iterator[Array]:
    """1, and then the polynomials that are w^k + (q/w)^k at x = w + q/w."""
    yield one
    before, now = 2 * one, x
    for _ in range(1, _TERMS):
        yield now
        before, now = now, times(x, now) - q * before


def _is_diagonal(matrix: Array) -> bool:
    return bool(np.count_nonzero(matrix) == np.count_nonzero(np.diagonal(matrix)))


def _norm(matrix: Array) -> np.float64:
    return np.float64(np.linalg.norm(matrix, 2))
