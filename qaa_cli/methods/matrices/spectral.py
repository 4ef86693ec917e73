"""What the methods for matrices share: their start, and the way to the basis of eigenvectors."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import wraps

from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.fourier import transforms
from qaa_cli.gates.fourier.gradient import prepare_gradient
from qaa_cli.methods.choice.request import Request
from qaa_cli.problems.matrices import (
    Applied,
    Axis,
    BandMatrix,
    GridMatrix,
    Inverse,
    OfMatrix,
    PseudoInverse,
    Spectrum,
)

# Epsilon must be this many times the relative error of an eigenvalue. A smaller margin would admit
# matrices nearer to singular, and let rounding use more of epsilon.
_ROUNDING_MARGIN = 62.5

Candidates = Callable[[OfMatrix, Request], Iterable[Block]]


def start_rows(problem: OfMatrix, request: Request) -> tuple[Circuit, list[int]]:
    axes = problem.rows.spans
    about = "the eigenvalue's number j" if isinstance(problem, Spectrum) else "the row"
    if len(axes) == 1:
        about += f", counted from {axes[0].first}"
    else:
        places = zip("xyz", axes, strict=False)
        about += ": " + ", ".join(f"{a.bits} bits of {name} from {a.first}" for name, a in places)
    circuit, data = start(problem.bits, about, save_qubits=request.save_qubits)
    circuit.measures_ands = request.uncompute == "measure" and request.objective.counts_synthesis
    circuit.adds_phases = request.settings.get("adds_phases", False)
    return circuit, data


def sharing_a_gradient(candidates: Candidates) -> Candidates:
    """The same method, with one phase gradient for all its transforms where T gates count."""

    @wraps(candidates)
    def sharing(problem: OfMatrix, request: Request) -> Iterator[Block]:
        if request.save_qubits or not request.objective.counts_synthesis:
            yield from candidates(problem, request)
        if not request.objective.counts_synthesis:
            return
        adding = replace(request, settings={**request.settings, "adds_phases": True})
        for block in candidates(problem, adding):
            rotation = request.weigh(Cost(rotations=1))
            worthwhile = rotation / (request.weigh(request.cost(block.circuit)) + rotation)
            if "enough_scale" in request.settings:  # Any loss might cost a round of amplification.
                worthwhile = 0.0
            overlap = prepare_gradient(block.circuit, worthwhile)
            yield replace(block, scale=overlap * block.scale)

    return sharing


def axis_qubits(problem: OfMatrix, data: list[int]) -> list[list[int]]:
    return [data[offset : offset + span.bits] for offset, span in problem.rows.axes()]


def inverted_axis(problem: OfMatrix, *, singular_poisson: bool = False) -> Axis:
    """The only axis, for a method that knows nothing but the inverse in one dimension.

    With `singular_poisson` the method also knows the pseudo-inverse at |y| = 1.
    """
    if len(problem.grid.axes) > 1:
        raise NotApplicableError("it is for one dimension")
    axis = problem.grid.axes[0]
    if isinstance(problem.function, PseudoInverse):
        # The pseudo-inverse of an invertible matrix is its inverse.
        if problem.grid.eigenvalue((axis.weakest_mode,)) or (singular_poisson and not axis.gap):
            return axis
    elif isinstance(problem.function, Inverse):
        return axis
    raise NotApplicableError("it is for the inverse")


def inverted_band(problem: OfMatrix) -> BandMatrix:
    """The matrix, for a method that knows nothing but the inverse of a band that is cut off."""
    if not isinstance(problem.function, Inverse):
        raise NotApplicableError("it is for the inverse")
    if isinstance(problem.matrix, GridMatrix):
        raise NotApplicableError("it leaves real symmetric tridiagonal matrices to green")
    if not isinstance(problem.matrix, BandMatrix) or problem.matrix.periodic:
        raise NotApplicableError("it needs a band in one dimension that is not periodic")
    return problem.matrix


def spare_error(request: Request, used: float) -> float:
    """What is left of the tolerance, once a classical solve's rounding has used this much."""
    spare = request.tolerance - used
    if not spare > 0:
        raise NotApplicableError(
            f"its classical solve is known only to within {used:.1g}; raise --epsilon"
        )
    return spare


def require_grid_or_other_function(problem: OfMatrix) -> None:
    """Leave --reciprocal, and the inverse in one dimension, to the methods made for them."""
    if isinstance(problem, Spectrum):
        raise NotApplicableError("it is for the matrix, and not for its eigenvalues alone")
    if len(problem.grid.axes) == 1 and isinstance(problem.function, Inverse):
        raise NotApplicableError("it is for grids, --apply and --pseudo-inverse")


def require_known_eigenvalues(problem: OfMatrix, request: Request) -> None:
    """Refuse an inverse whose largest eigenvalue is spoilt by cancellation in the smallest λ."""
    if not isinstance(problem.function, Applied):
        relative_error = problem.matrix.rounding * problem.gain
        if relative_error > request.epsilon / _ROUNDING_MARGIN:
            raise NotApplicableError(
                "the matrix is so near singular that its eigenvalues are not known to this epsilon"
            )


def require_sine_transform(axis: Axis) -> None:
    if not axis.first:
        raise NotApplicableError("it needs the dirichlet boundary, with rows counted from 1")
    if not axis.full:
        sizes = f"{2 ** (axis.bits - 1) - 1:,} or {2**axis.bits - 1:,}"
        raise NotApplicableError(f"it needs a size of 2^n - 1, such as {sizes}")


def folded_from(axis: Axis) -> int:
    """The mode that 0 stands for in a folded register. It is 0 unless the last would not fit."""
    return axis.modes[1] >> axis.bits


@contextmanager
def eigenbasis(
    circuit: Circuit, data: list[int], problem: OfMatrix, *, fold: bool
) -> Iterator[list[list[int]]]:
    """Hold each axis's mode in a register. For the eigenvalues alone that is the data itself.

    Without `fold`, an axis with walls has one more bit, and holds j or ring - j. A diagonal that
    gives both the same value saves the two negations that would fold them together.
    """
    if isinstance(problem, Spectrum):
        yield axis_qubits(problem, data)
        return
    registers = []
    circuit.note("Transform to the basis of eigenvectors")
    with circuit.compute() as transform:
        for axis, rows in zip(problem.grid.axes, axis_qubits(problem, data), strict=True):
            modes = transforms.to_frequencies(circuit, axis.boundary.transform, rows, axis.first)
            if fold and axis.has_walls:
                modes = transforms.fold(circuit, modes, folded_from(axis))
            registers.append(modes)
    yield registers
    circuit.uncompute(transform, "Transform back")
