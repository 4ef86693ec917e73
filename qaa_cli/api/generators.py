"""The functions that make blocks."""

from __future__ import annotations

import functools
import inspect
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ParamSpec, TypedDict, Unpack

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.errors import QaaError, shorten
from qaa_cli.fitting.functions import Expression, Function, Pieces, Polynomial, Samples
from qaa_cli.fitting.piecewise import MOST_COEFFICIENT_BITS
from qaa_cli.fitting.surrogate import copy_on_grid, vectorise
from qaa_cli.methods import choice
from qaa_cli.methods.choice import Job
from qaa_cli.methods.request import DEFAULT_EPSILON
from qaa_cli.problems.base import MAX_EPSILON_SHARE, Problem, check_count
from qaa_cli.problems.matrix import Matrix
from qaa_cli.problems.on_input import check_input
from qaa_cli.problems.polyeval import Domain, PolyEval, PolyEvalState
from qaa_cli.problems.stateprep import StatePrep, Values, as_vector
from qaa_cli.problems.toeplitz import Inverse, Reciprocal, Solve

P = ParamSpec("P")

_DEFAULT_VALUE_BITS = 16  # n for a vector, when none is given
_COPY_SHARE = 0.002  # of epsilon, for the file's copy of a callable; it fits in ROUNDING_SHARE


class Options(TypedDict, total=False):
    """What every generator takes."""

    method: str  # "auto", or one of the job's methods
    max_qubits: int | None
    input: int | None  # run the operator on this basis state, which makes it a state
    amplify: bool  # raise a state's success probability above 0.999
    min_success: float | None  # amplify by the fixed-point sequence for this lower bound


def _generator(describe: Callable[P, Job]) -> Callable[P, Block]:
    """Turn a function that validates arguments into one that also builds. `compare` unwraps it."""

    @functools.wraps(describe)
    def generate(*args: P.args, **kwargs: P.kwargs) -> Block:
        return choice.build(describe(*args, **kwargs))

    signature = inspect.signature(describe).replace(return_annotation="Block")
    generate.__dict__["__signature__"] = signature
    generate.__annotations__ = describe.__annotations__ | {"return": "Block"}
    return generate


def compare(
    generator: Callable[P, Block], *args: P.args, **kwargs: P.kwargs
) -> dict[str, Block | str]:
    """For each method of `stateprep`, `toeplitz` or `polyeval`, its block or why it has none."""
    return choice.compare(inspect.unwrap(generator)(*args, **kwargs))


def _whole(value: Any) -> Any:
    """NumPy's integers as Python's, which do not overflow."""
    return operator.index(value) if isinstance(value, np.integer) else value


def _job(problem: Problem, options: Options, **more: Any) -> Job:
    if unknown := set(options) - set(Options.__annotations__):
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    job = Job(problem, **{key: _whole(value) for key, value in {**options, **more}.items()})
    if job.max_qubits is not None:
        check_count("the limit on qubits", job.max_qubits, 2**63)
    if job.input is not None:
        check_input(problem, job.input)
    return job


def _one_of(what: str, **given: object) -> None:
    named = [f"--{name.replace('_', '-')}" for name, value in given.items() if value is not None]
    if len(named) > 1:
        raise QaaError(f"{' and '.join(named)} each give {what}; use only one")


def _numbers(values: Iterable[Any], what: str, kind: type = float) -> tuple[Any, ...]:
    try:
        array = np.asarray(values if isinstance(values, np.ndarray) else list(values))
        if array.ndim != 1 or array.dtype.kind not in ("biufcO" if kind is complex else "biufO"):
            raise TypeError
        return tuple(array.astype(kind).tolist())
    except (TypeError, ValueError, OverflowError) as error:
        real = "" if kind is complex else "real "
        raise QaaError(f"{what} must be a flat list of {real}numbers") from error


def _vector(values: Iterable[complex], what: str) -> tuple[complex, ...]:
    return tuple(as_vector(_numbers(values, what, complex), what).tolist())


@_generator
def stateprep(
    n: int | None = None,
    *,
    signed: bool = False,
    complex: bool = False,
    values: Iterable[complex] | None = None,
    oracle: str | None = None,
    **options: Unpack[Options],
) -> Job:
    """x/2^n on the amplitude of basis state x, exactly.

    `signed` reads x in two's complement over 2^(n-1). `complex` takes 2n qubits, the low n real
    and the high n imaginary. `values` makes the state of those numbers, each right to 2^-n of the
    largest. `oracle` is the OpenQASM text of a circuit from (i, 0) to (i, x_i), and makes the state
    with x_i/2^n on index i.
    """
    _one_of("the numbers", values=values, oracle=oracle)
    n = _whole(n)
    if values is not None:
        # The values show by themselves whether they are signed or complex.
        return _job(
            Values(_vector(values, "the values"), _DEFAULT_VALUE_BITS if n is None else n), options
        )
    if oracle is not None:
        from qaa_cli.verification.oracle import read_oracle

        problem, circuit = read_oracle(oracle, n, signed=signed, is_complex=complex)
        return _job(problem, options, oracle=circuit)
    if n is None:
        raise QaaError("give the number of bits with -n, or use --values or --oracle")
    return _job(StatePrep(n, bool(signed), bool(complex)), options)


@_generator
def toeplitz(
    n: int | None = None,
    y: float | None = None,
    *,
    size: int | None = None,
    diagonal: float | None = None,
    off_diagonal: float | None = None,
    boundary: str = "dirichlet",
    reciprocal: bool = False,
    rhs: Iterable[complex] | str | None = None,
    epsilon: float | None = None,
    **options: Unpack[Options],
) -> Job:
    """A⁻¹ for A = tridiag(-1, 2y, -1) of size 2^n - 1; basis state i is row i, counted from 1.

    `size` replaces n, and `diagonal` and `off_diagonal` replace y. The "periodic" `boundary` has
    2^n rows, counted from 0. `reciprocal` gives 1/λ_j on basis state j. `rhs`, a vector or an
    expression sampled at x = i/(size + 1), gives the state A⁻¹b. `epsilon` (1e-6) bounds the
    spectral-norm error over ‖A⁻¹‖.
    """
    if n is not None and size is not None:
        raise QaaError("-n and --size each give the size; use only one")
    if y is not None and (diagonal, off_diagonal) == (None, None):
        entries = 2 * float(y), -1.0
    elif y is None and diagonal is not None and off_diagonal is not None:
        entries = float(diagonal), float(off_diagonal)
    else:
        raise QaaError("give the matrix either by -y, or by both --diagonal and --off-diagonal")
    if reciprocal and rhs is not None:
        raise QaaError("--reciprocal is the eigenvalues alone, and takes no right-hand side")
    load = (
        Expression(rhs)
        if isinstance(rhs, str)
        else None
        if rhs is None
        else _vector(rhs, "the right-hand side")
    )
    if n is not None:
        matrix = Matrix.of_bits(_whole(n), *entries, boundary)
    elif size is not None:
        matrix = Matrix(_whole(size), *entries, boundary)
    elif isinstance(load, tuple):
        matrix = Matrix(len(load), *entries, boundary)
    else:
        raise QaaError("give the size with -n or --size, or a right-hand side with --rhs")
    if load is not None:
        return _job(Solve(matrix, load), options, epsilon=epsilon)
    return _job(Reciprocal(matrix) if reciprocal else Inverse(matrix), options, epsilon=epsilon)


@_generator
def polyeval(
    n: int,
    function: str | Callable[[Any], Any] | None = None,
    *,
    coeffs: Iterable[float] | None = None,
    pieces: Iterable[Iterable[float]] | None = None,
    samples: tuple[Iterable[float], Iterable[float]] | None = None,
    interpolation: str = "linear",
    domain: Sequence[float] | None = None,
    state: bool = False,
    epsilon: float | None = None,
    degree: int | None = None,
    coefficient_bits: int | None = None,
    **options: Unpack[Options],
) -> Job:
    """f(x_k) on basis state k, where x_k = A + (B - A)·k/2^n on the `domain` (A, B).

    Give f as one of `function` (a name, an expression in x, or a callable), `coeffs` (constant
    first), `pieces` (rows of lower, upper, c0, c1, …) or `samples` (x and y). The domain defaults
    to that of the pieces or samples, and else to (0, 1). `state` puts f on every k at once.
    `epsilon` (1e-6) bounds the absolute error at every grid point. `degree` and
    `coefficient_bits` steer the method "paper".
    """
    _one_of("the function", function=function, coeffs=coeffs, pieces=pieces, samples=samples)
    if (degree, coefficient_bits) != (None, None):
        if options.get("method", "auto") not in ("auto", "paper"):
            raise QaaError("--degree and --coefficient-bits belong to --method paper")
        options["method"] = "paper"
    if degree is not None:
        check_count("the degree", _whole(degree), limits.DEGREE, least=0)
    if coefficient_bits is not None:
        check_count("the coefficient bits", _whole(coefficient_bits), MOST_COEFFICIENT_BITS)

    given: Function | None = None
    if isinstance(function, str):
        given = Expression(function)
    elif coeffs is not None:
        given = Polynomial(_numbers(coeffs, "the coefficients"))
    elif pieces is not None:
        given = Pieces(tuple(sorted(_numbers(row, "each piece") for row in pieces)))
    elif samples is not None:
        x, y = samples
        given = Samples(_numbers(x, "the samples' x"), _numbers(y, "the samples' y"), interpolation)
    elif not callable(function):
        found = "" if function is None else f", not {shorten(function)}"
        raise QaaError(f"give f by --function, --coeffs, --pieces or --samples{found}")
    ends = _numbers((given and given.span) or (0, 1) if domain is None else domain, "the domain")
    if len(ends) != 2:
        raise QaaError("the domain is two numbers, A and B")
    grid = Domain(_whole(n), *ends)

    if given is None:
        assert callable(function)
        values = grid.grid(vectorise(function), [])
        epsilon = min(
            DEFAULT_EPSILON if epsilon is None else epsilon, MAX_EPSILON_SHARE * values.peak.error
        )
        given = copy_on_grid(values, grid.x, max(_COPY_SHARE * epsilon, 1e-14 * values.peak.error))
    problem = (PolyEvalState if state else PolyEval)(grid, given)
    return _job(problem, options, epsilon=epsilon, degree=degree, coefficient_bits=coefficient_bits)
