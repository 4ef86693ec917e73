"""Constant diagonals by their symbol, and g(A) on a ring by its kernel.

On a ring of N rows, the diagonals w_k have the eigenvalue λ_j = Σ w_k·e^(-2πi·jk/N) on frequency j.
So g(A) is the function g(λ_j) between two Fourier transforms. It is also a band itself, whose
diagonals, the kernel, are the inverse transform of g(λ). A band that is cut off is a corner of the
same band on a longer ring (Gray, Toeplitz and Circulant Matrices: A Review, chapters 3 and 4).
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.functions.grid import EXHAUSTIVE_BITS, FINEST_BITS, Indices
from qaa_cli.functions.survey import Survey
from qaa_cli.gates.arithmetic.comparators import keep_rows
from qaa_cli.gates.fourier.gradient import fourier_up_to_phases
from qaa_cli.methods.choice.error_budget import RING_TAIL_SHARE
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.band.shift_sum import band_block, function_block, table_block
from qaa_cli.methods.matrices.band.terms import Band, band_of, degree_of, periodic_axes, real
from qaa_cli.methods.matrices.spectral import (
    require_known_eigenvalues,
    sharing_a_gradient,
    start_rows,
)
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import GridMatrix, OfMatrix

_ZERO = 1e-14  # an eigenvalue below this share of Σ|weights| is 0, up to rounding
_MOST_SAMPLED_TERMS = 64  # each is summed at every frequency that is sampled, so more would be slow


def by_kernel(problem: OfMatrix, request: Request) -> Iterator[Block]:
    """A kernel that fades on a ring of 2^20 points is taken to be the same on a longer one."""
    if degree_of(problem) <= 1:
        return
    if not all(periodic_axes(problem.matrix)):
        raise NotApplicableError("it needs a polynomial, or the periodic boundary")
    band = _constant_band(problem, request)
    rings = list(band.rows.shape)
    while math.prod(rings) > 2**EXHAUSTIVE_BITS:
        longest = rings.index(max(rings))
        rings[longest] = 1 << min((rings[longest] - 1).bit_length() - 1, EXHAUSTIVE_BITS)
    tolerance = request.tolerance * problem.gain
    kernel = real(np.fft.fftshift(np.fft.ifftn(_values(problem, band, _eigenvalues(band, rings)))))
    places = _around_all_but(kernel, RING_TAIL_SHARE * tolerance)
    offsets = places - np.array(rings) // 2
    reaches = np.abs(np.vstack([offsets, band.offsets])).max(axis=0)
    for reach, ring, size in zip(reaches, rings, band.rows.shape, strict=True):
        if ring < size and 4 * reach > ring:
            raise NotApplicableError("the function's kernel is too long")
    short = replace(band, offsets=offsets, weights=kernel[*places.T])
    tail = max(float(np.abs(kernel).sum()) - short.norm, 0.0)
    request.must_beat(Cost(cx=7 * (problem.bits - len(rings))), 1 / short.norm)
    block = band_block(problem, request, short, tolerance - tail)
    details = block.details
    if math.prod(rings) < band.rows.count:
        details += (f"error checked at {math.prod(rings):,} sampled frequencies",)
    yield replace(block, details=details, error_used=block.used_epsilon + tail / problem.gain)


@sharing_a_gradient
def by_symbol(problem: OfMatrix, request: Request) -> Iterator[Block]:
    (span, *others), periodic = problem.rows.spans, periodic_axes(problem.matrix)[0]
    if others or (periodic and span.size < 2**span.bits):
        raise NotApplicableError("it needs one axis, and on a ring 2^n rows")
    if not periodic and degree_of(problem) > 1:
        raise NotApplicableError("it needs the matrix itself, or the periodic boundary")
    request.must_beat(Cost(cx=span.bits * (span.bits - 1)), 1 / problem.gain)  # the transforms
    band = _constant_band(problem, request)
    circuit, data = start_rows(problem, request)
    may_wrap = not periodic and span.size + np.abs(band.offsets).max(initial=0) > 2**span.bits
    ring = [*data, *circuit.register("cut", int(may_wrap), "flag", "beyond the last row")]
    keep_rows(circuit, data, span.first, span.last)
    circuit.note("Transform to frequencies")
    with circuit.compute() as transform:
        frequency = fourier_up_to_phases(circuit, ring)
    inner = replace(request, epsilon=request.tolerance * problem.gain)
    if len(ring) <= EXHAUSTIVE_BITS:
        values = _values(problem, band, _eigenvalues(band, [2 ** len(ring)]))
        function = table_block(circuit, len(ring), values, inner)
    else:
        limits.check("the number of qubits to transform", len(ring), FINEST_BITS)
        limits.check("the number of diagonals", len(band.weights), _MOST_SAMPLED_TERMS)

        def sampled(at: Indices) -> Array:
            turns = (at * int(k) % 2 ** len(ring) / 2 ** len(ring) for k in band.offsets[:, 0])
            waves = (w * np.exp(-2j * np.pi * t) for w, t in zip(band.weights, turns, strict=True))
            return _values(problem, band, np.asarray(sum(waves))).astype(complex)

        # Every solver loads this module, and few need to wait for this import.
        from qaa_cli.problems.functions.polyeval import of_indices

        symbol = of_indices(len(ring), sampled, Survey.blind(), is_complex=True)
        if symbol.peak < problem.gain / 2:
            raise NotApplicableError("the function has a peak too narrow for its samples")
        function = function_block(circuit, symbol, inner)
    circuit.note("Multiply each frequency by its eigenvalue")
    ones = function.place(circuit, frequency)
    circuit.uncompute(transform, "Transform back")
    keep_rows(circuit, data, span.first, span.last)
    yield Block(
        circuit,
        problem,
        "symbol",
        function.scale,
        request.epsilon,
        ones,
        function.details,
        error_used=function.used_epsilon / problem.gain,
        padded=True,
    )


def _constant_band(problem: OfMatrix, request: Request) -> Band:
    if isinstance(problem.matrix, GridMatrix):
        raise NotApplicableError("it leaves symmetric tridiagonal matrices to stencil and table")
    band = band_of(problem)
    if band.profiles:
        raise NotApplicableError("it needs constant diagonals")
    if all(band.periodic):
        require_known_eigenvalues(problem, request)
    return band


def _eigenvalues(band: Band, rings: list[int]) -> Array:
    wrapped = np.zeros(rings, band.weights.dtype)
    np.add.at(wrapped, tuple((band.offsets % rings).astype(int).T), band.weights)
    return np.fft.fftn(wrapped)


def _values(problem: OfMatrix, band: Band, eigenvalues: Array) -> Array:
    values = problem.function(real(np.where(abs(eigenvalues) > _ZERO * band.norm, eigenvalues, 0)))
    if not np.isfinite(values).all():
        raise NotApplicableError("the function is not finite at every frequency")
    return real(values)


def _around_all_but(kernel: Array, tolerance: float) -> Array:
    """The places in a box that leaves out only small weights, which add up to the tolerance."""
    sizes = np.abs(kernel).ravel()
    order = np.argsort(sizes)
    kept = order[np.searchsorted(np.cumsum(sizes[order]), tolerance) :]
    spans = [np.arange(at.min(), at.max() + 1) for at in np.unravel_index(kept, kernel.shape)]
    return np.stack(np.meshgrid(*spans), axis=-1).reshape(-1, kernel.ndim)
