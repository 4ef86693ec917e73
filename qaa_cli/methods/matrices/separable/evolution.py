"""A Schrödinger step c·e^(iωA) = c·e^(iωA₁) ⊗ e^(iωA₂) ⊗ …, as in the split-operator method.

Each factor is a tabulated phase between an axis's transforms. No flag holds a value, so η is 1.
"""

from __future__ import annotations

import cmath
from typing import NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.tables.multiplexer import hadamard, terms_above
from qaa_cli.gates.tables.one_hot import selected_rz
from qaa_cli.methods.choice.error_budget import EVOLUTION_MISFIT_SHARE
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.separable.frequencies import frequency_basis
from qaa_cli.methods.matrices.separable.terms import Ladder, ladders_of
from qaa_cli.methods.matrices.spectral import axis_qubits, start_rows
from qaa_cli.problems.matrices import OfMatrix

_FADED = 1e-12  # a value that has fallen further says little about the rate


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


def evolution(problem: OfMatrix, request: Request) -> Block | None:
    """The circuit if the function is c·e^(iωx) on the spectrum, and otherwise None."""
    (lowest, highest), ladders = problem.grid.extremes(), ladders_of(problem.grid, direction=1)
    is_complex = np.iscomplexobj(problem.function(np.array([lowest])))
    if not (is_complex and (fit := exponential(problem, request, lowest))):
        return None
    start, rate = fit.start, fit.rate.imag
    error = fit.error + abs(fit.rate.real) * (highest - lowest)  # Its size must not change.
    if not error <= EVOLUTION_MISFIT_SHARE * request.tolerance:
        return None

    circuit, data = start_rows(problem, request)
    circuit.phase += cmath.phase(start)
    qubits, allowed = axis_qubits(problem, data), (request.tolerance - error) / len(ladders)
    for i, ladder in ladders.items():
        error += _turn_axis(circuit, qubits[i], ladder, rate, allowed)
    details = ("a phase for each axis",)
    scale = 1 / float(abs(start))
    return Block(
        circuit, problem, "separable", scale, request.epsilon, details=details, error_used=error
    )


def _turn_axis(
    circuit: Circuit, rows: Qubits, ladder: Ladder, rate: float, allowed: float
) -> float:
    """Apply e^(i·rate·height) to each eigenvector, and return the error."""
    limits.check("the number of frequencies that matter", ladder.steps, limits.TABLE_MATRIX)
    width = (ladder.steps - 1).bit_length()
    exact = rate * ladder.heights(np.arange(2**width))
    variation = float(np.abs(np.diff(exact)).sum()) + 4  # the table's ends may each jump by 2
    basis, leak = frequency_basis(ladder, allowed / (2 * variation))
    # Each try keeps a few more terms, down to a millionth of the allowed error.
    for threshold in allowed * 0.7 ** np.arange(40):
        coefficients = terms_above(exact, threshold)
        misses = hadamard(coefficients) - exact
        error = float(np.abs(misses[: ladder.steps]).max())
        error += leak * (variation + float(np.abs(np.diff(misses)).sum()))
        if error <= allowed:
            break
    else:
        raise NotApplicableError("its tables cannot reach this epsilon in double precision")
    with basis(circuit, rows) as step, circuit.scratch(1) as (parity,):
        circuit.note("Give each eigenvector its phase")
        selected_rz(circuit, [], step[:width], parity, [-2 * coefficients])
    return error
