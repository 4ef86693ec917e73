"""A Schrödinger step c·e^(iωA) = c·e^(iωA₁) ⊗ e^(iωA₂) ⊗ …, as in the split-operator method.

Each factor is a tabulated phase between an axis's transforms. No flag holds a value, so η is 1.
The table is a Walsh series, or where T gates count it may be a lookup.
"""

from __future__ import annotations

import cmath
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.fourier.qft import fourier_transform
from qaa_cli.gates.tables.multiplexer import Floats, hadamard, terms_above
from qaa_cli.gates.tables.one_hot import selected_rz
from qaa_cli.gates.tables.phase_lookup import look_up_phases, rounded_phases
from qaa_cli.methods.choice.error_budget import EVOLUTION_MISFIT_SHARE
from qaa_cli.methods.choice.request import Request, each_variant
from qaa_cli.methods.matrices.separable.frequencies import frequency_basis
from qaa_cli.methods.matrices.separable.terms import Ladder, ladders_of
from qaa_cli.methods.matrices.spectral import axis_qubits, start_rows
from qaa_cli.problems.matrices import OfMatrix

_FADED = 1e-12  # a value that has fallen further says little about the rate
_LONGEST_WHOLE_RING = 2**12  # past this, a fold is a small part of the table's cost


class Exponential(NamedTuple):
    """start·e^(rate·(x - origin))."""

    start: complex
    rate: complex
    error: float  # over ‖g(A)‖


def exponential(problem: OfMatrix, request: Request, origin: float) -> Exponential | None:
    """The function as an exponential from this end of the spectrum, or None if it is not one."""
    matrix, function = problem.grid, problem.function
    (start,), span = function(np.array([origin])), matrix.extremes().sum() - 2 * origin
    if not (start and span):
        return None
    # Each longer step refines the rate, once the shorter ones have said how often the phase turns.
    rate = 0j
    for step in span * 2.0 ** np.arange(-32, 1, 4):
        (value,) = function(np.array([origin + step]))
        if not _FADED < abs(value / start) < 1 / _FADED:
            break
        rate += cmath.log(value / start * np.exp(-rate * step)) / step
    fitted = rate if np.iscomplexobj(start) else rate.real
    sample = matrix.eigenvalue_grid(matrix.sampled_modes(function))
    with np.errstate(all="ignore"):
        misses = function(sample) - start * np.exp(fitted * (sample - origin))
    error = float(np.abs(misses).max()) / problem.gain
    fits = error <= EVOLUTION_MISFIT_SHARE * request.tolerance
    return Exponential(start, fitted, error) if fits else None


def evolution(problem: OfMatrix, request: Request) -> list[Block]:
    """The circuits if the function is c·e^(iωx) on the spectrum, and otherwise none."""
    (lowest, highest), ladders = problem.grid.extremes(), ladders_of(problem.grid, direction=1)
    is_complex = np.iscomplexobj(problem.function(np.array([lowest])))
    if not (is_complex and (fit := exponential(problem, request, lowest))):
        return []
    start, rate = fit.start, fit.rate.imag
    misfit = fit.error + abs(fit.rate.real) * (highest - lowest)  # Its size must not change.
    if not misfit <= EVOLUTION_MISFIT_SHARE * request.tolerance:
        return []
    axes = [ladder.axis for ladder in ladders.values()]
    is_fast = all(axis.has_fast_transform for axis in axes)

    def build(turn: Callable[[Circuit, Qubits, Ladder, float, float], float]) -> Block:
        circuit, data = start_rows(problem, request)
        circuit.phase += cmath.phase(start)
        qubits, allowed = axis_qubits(problem, data), (request.tolerance - misfit) / len(ladders)
        errors = [turn(circuit, qubits[i], ladder, rate, allowed) for i, ladder in ladders.items()]
        return Block(
            circuit,
            problem,
            "separable",
            1 / float(abs(start)),
            request.epsilon,
            details=("a phase for each axis",),
            error_used=misfit + sum(errors),
            # Only under --amplify is a phase gradient unprepared in full.
            leak=0.0 if is_fast and "enough_scale" in request.settings else None,
        )

    ways = [_turn_axis]
    if is_fast and request.objective.counts_synthesis:
        ways.append(_turn_by_lookup)
    elif is_fast and not any(axis.has_walls for axis in axes):
        ways.append(_turn_whole_ring)
    return list(each_variant(*(partial(build, way) for way in ways)))


def _turn_axis(
    circuit: Circuit, rows: Qubits, ladder: Ladder, rate: float, allowed: float
) -> float:
    """Apply e^(i·rate·height) to each eigenvector, and return the error."""
    limits.check("the number of frequencies that matter", ladder.steps, limits.TABLE_MATRIX)
    width = (ladder.steps - 1).bit_length()
    exact = rate * ladder.heights(np.arange(2**width))
    variation = float(np.abs(np.diff(exact)).sum()) + 4  # the table's ends may each jump by 2
    basis, leak = frequency_basis(ladder, allowed / (2 * variation))
    coefficients, error = _walsh_series(exact, ladder.steps, allowed, leak, variation)
    with basis(circuit, rows) as step:
        _give_phases(circuit, step[:width], coefficients)
    return error


def _turn_whole_ring(
    circuit: Circuit, rows: Qubits, ladder: Ladder, rate: float, allowed: float
) -> float:
    """The same without folding j and -j together, which on a short ring does not pay."""
    limits.check("the number of frequencies", ladder.axis.ring, _LONGEST_WHOLE_RING)
    steps = np.arange(ladder.axis.ring) + (ladder.axis.ring // 2 if ladder.from_middle else 0)
    exact = rate * ladder.heights(steps % ladder.axis.ring)
    coefficients, error = _walsh_series(exact, len(exact), allowed)
    circuit.note("Transform to the eigenvectors of this axis")
    with circuit.compute() as transform:
        frequency = fourier_transform(circuit, rows)
    _give_phases(circuit, frequency, coefficients)
    circuit.uncompute(transform, "Transform back")
    return error


def _turn_by_lookup(
    circuit: Circuit, rows: Qubits, ladder: Ladder, rate: float, allowed: float
) -> float:
    limits.check("the number of frequencies that matter", ladder.steps, limits.TABLE_MATRIX)
    phases = rounded_phases(rate * ladder.heights(np.arange(ladder.steps)), allowed)
    basis, _ = frequency_basis(ladder, 0.0)
    with basis(circuit, rows) as step:
        circuit.note("Look each eigenvector's phase up")
        look_up_phases(circuit, step[: (ladder.steps - 1).bit_length()], phases)
    return phases.error


def _walsh_series(
    exact: Floats, used: int, allowed: float, leak: float = 0.0, variation: float = 0.0
) -> tuple[Floats, float]:
    """Few Walsh terms for the first `used` angles, and their error through a window that leaks."""
    # Each try keeps a few more terms, down to a millionth of the allowed error.
    for threshold in allowed * 0.7 ** np.arange(40):
        coefficients = terms_above(exact, threshold)
        misses = hadamard(coefficients) - exact
        error = float(np.abs(misses[:used]).max())
        error += leak * (variation + float(np.abs(np.diff(misses)).sum()))
        if error <= allowed:
            return coefficients, error
    raise NotApplicableError("its tables cannot reach this epsilon in double precision")


def _give_phases(circuit: Circuit, address: Qubits, coefficients: Floats) -> None:
    circuit.note("Give each eigenvector its phase")
    with circuit.scratch(1) as (parity,):
        selected_rz(circuit, [], address, parity, [-2 * coefficients])
