"""g(A) = F†·g(Λ)·F, where F is the fast sine, cosine or Fourier transform of every axis.

Between the transforms the data holds the modes, and a table of g(λ) turns one flag. This is the
textbook circuit for a matrix that a transform diagonalises.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial, reduce

import numpy as np

from qaa_cli.block import Block
from qaa_cli.circuit.cost import Cost
from qaa_cli.gates.tables.multiplexer import amplitudes, cosine
from qaa_cli.methods.choice.request import Request, each_variant
from qaa_cli.methods.matrices.spectral import (
    eigenbasis,
    folded_from,
    sharing_a_gradient,
    start_rows,
)
from qaa_cli.methods.tabulate import TERM, tabulate
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import Axis, OfMatrix, Spectrum

_UNFOLDED_BITS = 14  # past this, a table of twice the size for each axis costs more than folding


@sharing_a_gradient
def candidates(problem: OfMatrix, request: Request) -> Iterable[Block]:
    axes = problem.grid.axes
    mirrors = 0
    if not isinstance(problem, Spectrum):
        mirrors = sum(axis.has_walls for axis in axes)
        transforms = Cost(cx=sum(axis.bits * (axis.bits - 1) for axis in axes))
        request.must_beat(transforms, 1 / problem.gain)
    folds = (True, False) if mirrors and problem.bits + mirrors <= _UNFOLDED_BITS else (True,)
    return each_variant(*(partial(_block, problem, request, fold=fold) for fold in folds))


def _block(problem: OfMatrix, request: Request, *, fold: bool) -> Block:
    axes = problem.grid.axes
    modes = [_modes(axis, is_spectrum=isinstance(problem, Spectrum), fold=fold) for axis in axes]
    # A number that is no eigenvalue's may hold anything.
    used = [np.clip(each, *axis.modes) for each, axis in zip(modes, axes, strict=True)]
    is_mode = [clipped == each for clipped, each in zip(used, modes, strict=True)]
    matters = reduce(np.logical_and.outer, reversed(is_mode)).ravel()
    values = problem.function(problem.grid.eigenvalue_grid(used)).ravel()

    circuit, data = start_rows(problem, request)
    (flag,) = circuit.register("flag", 1, "flag", "its 0 state carries the eigenvalue")
    with eigenbasis(circuit, data, problem, fold=fold) as registers:
        circuit.note("Rotate the flag by a tabulated angle")
        controls = [qubit for register in registers for qubit in register]
        if np.iscomplexobj(values):
            scale, terms = 1 / problem.gain, 2 * len(values)
            amplitudes(circuit, controls, flag, scale * values)
        else:
            tolerance = np.where(matters, request.tolerance * problem.unit, np.inf)
            table = tabulate(values, tolerance, request.ceiling / request.weigh(TERM))
            scale, terms = table.scale, len(table.terms)
            cosine(circuit, controls, flag, table.terms)
    return Block(circuit, problem, "table", scale, request.epsilon, details=(f"{terms:,} terms",))


def _modes(axis: Axis, *, is_spectrum: bool, fold: bool) -> Array:
    """The mode that each basis state of the axis's register stands for."""
    if is_spectrum:
        return np.arange(1 << axis.bits) - axis.first + axis.modes[0]
    if fold and axis.has_walls:
        return np.arange(1 << axis.bits) + folded_from(axis)
    frequencies = np.arange(axis.ring)
    return np.asarray(np.minimum(frequencies, axis.ring - frequencies))
