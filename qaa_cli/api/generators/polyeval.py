"""The generator that evaluates a function on amplitudes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Unpack

from qaa_cli import limits
from qaa_cli.api import arguments
from qaa_cli.api.generators import function_arguments
from qaa_cli.api.generators.shared import checked_options, generator
from qaa_cli.errors import QaaError
from qaa_cli.fitting.piecewise import MOST_COEFFICIENT_BITS
from qaa_cli.functions.surrogate import PythonFunction
from qaa_cli.methods.choice.error_budget import COPY_SHARE, DEFAULT_EPSILON, SUM_SHARE
from qaa_cli.methods.choice.job import Job
from qaa_cli.methods.choice.options import Options
from qaa_cli.problems.base import MAX_EPSILON_SHARE, Problem, check_count
from qaa_cli.problems.functions.density import Density
from qaa_cli.problems.functions.polyeval import PolyEvalState, operator_of
from qaa_cli.problems.functions.sampled import SampledFunction


@generator
def polyeval(
    n: int | Sequence[int],
    function: str | Callable[..., Any] | None = None,
    *,
    coeffs: Iterable[complex] | Mapping[int, complex] | None = None,
    pieces: Iterable[Iterable[float]] | None = None,
    samples: tuple[Iterable[float], Iterable[complex]] | None = None,
    interpolation: str = "linear",
    domain: Sequence[float] | Sequence[Sequence[float]] | None = None,
    grid: str = "left",
    state: bool = False,
    density: bool = False,
    epsilon: float | None = None,
    relative: bool = False,
    degree: int | None = None,
    coefficient_bits: int | None = None,
    **options: Unpack[Options],
) -> Job:
    """Evaluate a function on amplitudes: |k⟩ → f(xₖ)·|k⟩, with xₖ = A + (B - A)·k/2^n.

    Give f by exactly one of `function`, `coeffs`, `pieces` and `samples`. It may be complex, and
    a `function` may have up to eight variables: x1 to x8, of which x, y and z are the first three.

    Args:
        n: The data qubits, for a grid of 2^n points. For several variables, give one
            number for each. x has the lowest qubits.
        function: A name such as "tanh", an expression, or a callable with one argument for each
            variable.
        coeffs: A polynomial's coefficients, constant first, or a mapping from power to coefficient.
        pieces: Rows of lower, upper, c0, c1, …, each a polynomial on an interval.
        samples: The x and the y of measured points.
        interpolation: How to join the samples: "linear", "cubic" or "pchip".
        domain: (A, B) for every variable, or one such pair for each. The default is that of the
            pieces or samples, and else (0, 1).
        grid: "left" for the points above, "closed" for k/(2^n - 1) in place of k/2^n, or
            "midpoint" for (k + ½)/2^n.
        state: Prepare the state Σ f(xₖ)|k⟩ in place of the operator.
        density: Prepare the state Σ √(f(xₖ)/Σf)|k⟩, whose length is 1.
        epsilon: The absolute error at every grid point, or for a density the length of the
            error. The default is 1e-6.
        relative: Take epsilon as a share of the largest |f|.
        degree: The degree of each piece, for the method "paper".
        coefficient_bits: The bits of each coefficient, for the method "paper".
        **options: The options of all generators.

    Returns:
        The block: an operator, or a state with `state` or `density`.

    Example:
        >>> import qaa_cli as qaa
        >>> qaa.polyeval(2, "x^2", domain=(1, 5)).to_matrix().diagonal().real.round(4)
        array([ 1.,  4.,  9., 16.])
        >>> plane = qaa.polyeval((1, 1), "1 + x + 2*y", grid="closed")
        >>> plane.to_matrix().diagonal().real.round(4)
        array([1., 2., 3., 4.])
    """
    options, epsilon = checked_options("polyeval", options), arguments.epsilon(epsilon)
    settings = _paper_settings(options, arguments.whole(degree), arguments.whole(coefficient_bits))
    state, density = arguments.switch(state, "--state"), arguments.switch(density, "--density")
    given = function_arguments.given_function(function, coeffs, pieces, samples, interpolation)
    sampled = function_arguments.sample(given, n=n, domain=domain, grid=grid)
    is_callable = isinstance(sampled.function, PythonFunction)
    if density:
        sampled = sampled.square_root()
        _check_sum(sampled, epsilon or DEFAULT_EPSILON)
    if arguments.switch(relative, "--relative") and not density:
        epsilon = (epsilon or DEFAULT_EPSILON) * sampled.peak
    if is_callable:
        allowed = epsilon or DEFAULT_EPSILON
        if density:  # The error in length is shared evenly among the entries.
            allowed = min(allowed, MAX_EPSILON_SHARE) * sampled.length / sampled.rows.count**0.5
        else:
            epsilon = allowed = min(allowed, MAX_EPSILON_SHARE * sampled.peak)
        sampled = function_arguments.copied(sampled, COPY_SHARE * allowed)
    problem: Problem = PolyEvalState(sampled) if state else operator_of(sampled)
    if density:
        problem = Density(PolyEvalState(sampled))
    return Job("polyeval", problem, options, epsilon, settings)


def _paper_settings(options: Options, degree: Any, coefficient_bits: Any) -> dict[str, Any]:
    """Check the two arguments of the method "paper". Either one selects that method."""
    if (degree, coefficient_bits) != (None, None):
        if options.get("method", "auto") not in ("auto", "paper"):
            raise QaaError("--degree and --coefficient-bits belong to --method paper")
        options["method"] = "paper"
    if degree is not None:
        check_count("the degree", degree, limits.DEGREE, least=0)
    if coefficient_bits is not None:
        check_count("the coefficient bits", coefficient_bits, MOST_COEFFICIENT_BITS)
    return {"degree": degree, "coefficient_bits": coefficient_bits}


def _check_sum(roots: SampledFunction, epsilon: float) -> None:
    doubt = roots.squares.error / roots.squares.value / 2  # A root halves a relative error.
    if doubt > SUM_SHARE * epsilon:
        raise QaaError(
            "the density is too rough to sum on so large a grid; lower -n, or raise --epsilon "
            f"to {1.1 * doubt / SUM_SHARE:.2g}"
        )
