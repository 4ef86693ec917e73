"""The generator that evaluates a function on amplitudes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Unpack

from qaa_cli import limits
from qaa_cli.api import arguments
from qaa_cli.api.generators import checked_options, generator
from qaa_cli.errors import QaaError, shorten
from qaa_cli.fitting.functions import Expression, Function, Pieces, Polynomial, Samples
from qaa_cli.fitting.piecewise import MOST_COEFFICIENT_BITS
from qaa_cli.fitting.surrogate import copy_on_grid, vectorise
from qaa_cli.methods.error_budget import DEFAULT_EPSILON
from qaa_cli.methods.job import Job
from qaa_cli.options import Options
from qaa_cli.problems.base import MAX_EPSILON_SHARE, check_count
from qaa_cli.problems.polyeval import Domain, PolyEval, PolyEvalState

_COPY_SHARE = 0.002  # of epsilon, for the file's copy of a callable; it fits in ROUNDING_SHARE


@generator
def polyeval(
    n: int,
    function: str | Callable[[Any], Any] | None = None,
    *,
    coeffs: Iterable[float] | Mapping[int, float] | None = None,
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
    """Evaluate a function on amplitudes: |k⟩ → f(xₖ)·|k⟩, with xₖ = A + (B - A)·k/2^n.

    Give f by exactly one of `function`, `coeffs`, `pieces` and `samples`.

    Args:
        n: The data qubits. The grid has 2^n points.
        function: A name such as "tanh", an expression in x, or a callable.
        coeffs: A polynomial's coefficients, constant first, or a mapping from power to coefficient.
        pieces: Rows of lower, upper, c0, c1, …, each a polynomial on an interval.
        samples: The x and the y of measured points.
        interpolation: How to join the samples: "linear", "cubic" or "pchip".
        domain: (A, B). The default is that of the pieces or samples, and else (0, 1).
        state: Prepare the state Σ f(xₖ)|k⟩ in place of the operator.
        epsilon: The absolute error at every grid point. The default is 1e-6.
        degree: The degree of each piece, for the method "paper".
        coefficient_bits: The bits of each coefficient, for the method "paper".
        **options: The options of all generators.

    Returns:
        The block: an operator, or a state with `state`.

    Example:
        >>> import qaa_cli as qaa
        >>> qaa.polyeval(2, "x^2", domain=(1, 5)).to_matrix().diagonal().real.round(4)
        array([ 1.,  4.,  9., 16.])
    """
    options, epsilon = checked_options("polyeval", options), arguments.epsilon(epsilon)
    arguments.at_most_one(
        "the function", function=function, coeffs=coeffs, pieces=pieces, samples=samples
    )
    degree, coefficient_bits = arguments.whole(degree), arguments.whole(coefficient_bits)
    if (degree, coefficient_bits) != (None, None):
        if options.get("method", "auto") not in ("auto", "paper"):
            raise QaaError("--degree and --coefficient-bits belong to --method paper")
        options["method"] = "paper"
    if degree is not None:
        check_count("the degree", degree, limits.DEGREE, least=0)
    if coefficient_bits is not None:
        check_count("the coefficient bits", coefficient_bits, MOST_COEFFICIENT_BITS)

    given: Function | None = None
    if isinstance(function, str):
        given = Expression(function)
    elif coeffs is not None:
        given = Polynomial(tuple(arguments.vector(coeffs, "the coefficients", float).tolist()))
    elif pieces is not None:
        rows = arguments.ordered(pieces, "the pieces")
        given = Pieces(tuple(sorted(_reals(row, "each piece") for row in rows)))
    elif samples is not None:
        given = _samples(samples, interpolation)
    elif not callable(function):
        found = "" if function is None else f", not {shorten(function)}"
        raise QaaError(f"give f by --function, --coeffs, --pieces or --samples{found}")

    ends = _reals((given and given.span) or (0, 1) if domain is None else domain, "the domain")
    if len(ends) != 2:
        raise QaaError("the domain is two numbers, A and B")
    grid = Domain(arguments.whole(n), *ends)
    if given is None:
        assert callable(function)
        values = grid.grid(vectorise(function), [])
        epsilon = min(epsilon or DEFAULT_EPSILON, MAX_EPSILON_SHARE * values.peak.error)
        given = copy_on_grid(values, grid.x, max(_COPY_SHARE * epsilon, 1e-14 * values.peak.error))
    problem = (PolyEvalState if arguments.switch(state, "--state") else PolyEval)(grid, given)
    settings = {"degree": degree, "coefficient_bits": coefficient_bits}
    return Job("polyeval", problem, options, epsilon, settings)


def _reals(values: Any, what: str) -> tuple[float, ...]:
    return tuple(arguments.numbers(values, what).tolist())


def _samples(samples: Any, interpolation: str) -> Samples:
    pair = arguments.ordered(samples, "the samples")
    # A table of two rows and two columns could as well be two points as a pair of lists.
    if len(pair) != 2 or hasattr(samples, "columns"):
        raise QaaError("the samples must be a pair: the list of x, and the list of y")
    x, y = pair
    return Samples(_reals(x, "the samples' x"), _reals(y, "the samples' y"), interpolation)
