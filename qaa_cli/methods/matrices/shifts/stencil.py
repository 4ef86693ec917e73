"""g(A) as a weighted sum of shifts along all axes at once. It is cheap when the kernel is short.

On the rings of the axes g(A) is the convolution Σ w_d·S^d, where S^d shifts by d and the kernel w
is the inverse Fourier transform of g. The flags of `pairs.py` say how far to shift along each axis,
and their joint state holds the weights. A kernel that is a product takes one state an axis. Ours.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.methods.choice.error_budget import KERNEL_TAIL_SHARE
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.shifts.pairs import distances_needed, pair_weights, sum_of_shifts
from qaa_cli.methods.matrices.spectral import (
    axis_qubits,
    require_grid_or_other_function,
    require_known_eigenvalues,
    start_rows,
)
from qaa_cli.methods.tabulate import TERM
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import OfMatrix, boundary_named

_SHORTEST_RING = 32  # a longer first ring takes more time, and a shorter one more doublings


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    axes = problem.grid.axes
    require_grid_or_other_function(problem)
    require_known_eigenvalues(problem, request)
    request.must_beat(Cost(), 1 / problem.gain)
    kernel, error = _short_kernel(problem, request)
    spare = request.tolerance * problem.gain - error
    factors, misfit = _factors(kernel)
    if misfit <= spare:
        groups = [([i], factor) for i, factor in enumerate(factors)]
        error += misfit
    else:
        groups = [(list(range(len(axes))), kernel)]
    request.must_beat(sum(weights.size - 1 for _, weights in groups) * TERM, 1 / problem.gain)

    circuit, data = start_rows(problem, request)
    qubits, norm = axis_qubits(problem, data), 1.0
    for group, weights in groups:
        norm *= sum_of_shifts(circuit, [(axes[i], qubits[i]) for i in group], weights)
    reach = " x ".join(f"{2 * size - 1:,}" for size in kernel.shape)
    details, used = (f"a kernel of {reach} points",), error / problem.gain
    yield Block(
        circuit, problem, "stencil", 1 / norm, request.epsilon, details=details, error_used=used
    )


def _short_kernel(problem: OfMatrix, request: Request) -> tuple[Array, float]:
    """The weights of the shifts by ±d, the first axis first, and the error of cutting them off.

    A kernel that fades on short rings is the same on longer ones, so the rings start short.
    """
    axes, tolerance = problem.grid.axes, request.tolerance * problem.gain
    rings = [_SHORTEST_RING] * len(axes)
    while True:
        rings = [a.ring if 2 * r > a.ring else r for a, r in zip(axes, rings, strict=True)]
        points = math.prod(ring // 2 + 1 for ring in rings)
        if points > 4 * limits.TABLE_MATRIX:
            raise NotApplicableError("the function's kernel is too long")
        kernel = _kernel(problem, rings)
        sizes = _cut(kernel, KERNEL_TAIL_SHARE * tolerance)
        request.must_beat((sum(sizes) - len(sizes)) * TERM, 1 / problem.gain)
        kept = kernel[tuple(map(slice, sizes))]
        short = [i for i, axis in enumerate(axes) if rings[i] < axis.ring]
        crowded = [i for i in short if sizes[i] > rings[i] // 4]
        if not crowded:
            error = float(np.abs(kernel).sum() - np.abs(kept).sum())
            if short:  # the short rings may have missed a narrow feature of the function
                error = max(error, _measured_error(problem, kept))
            if error <= tolerance:
                limits.check("the number of shifts", kept.size, limits.TABLE_MATRIX)
                return kept, error
        for i in crowded or short:
            rings[i] *= 2


def _kernel(problem: OfMatrix, rings: Sequence[int]) -> Array:
    """The weights of the shifts by ±d on rings of these lengths, the first axis first."""
    axes, periodic = problem.grid.axes, boundary_named("periodic")
    modes = [np.arange(ring // 2 + 1) for ring in rings]
    closed = (replace(a, size=ring, boundary=periodic) for a, ring in zip(axes, rings, strict=True))
    eigenvalues = replace(problem.grid, axes=tuple(closed)).eigenvalue_grid(modes)
    values = problem.function(eigenvalues).T
    unused = [(j < a.modes[0]) | (j > a.modes[1]) for a, j in zip(axes, modes, strict=True)]
    # No eigenvector has these frequencies, so 0 can replace any large value of g on them.
    too_large = reduce(np.logical_or.outer, unused) & (np.abs(values) > 2 * problem.gain)
    values = np.where(too_large | ~np.isfinite(values), 0, values)
    for i, ring in enumerate(rings):
        values = np.moveaxis(pair_weights(np.moveaxis(values, i, -1), ring), -1, i)
    return values


def _cut(kernel: Array, tolerance: float) -> list[int]:
    """How many distances to keep on each axis, so that the rest add up to within the tolerance."""
    by_axis = (np.moveaxis(np.abs(kernel), i, 0) for i in range(kernel.ndim))
    layers = (each.reshape(len(each), -1).sum(axis=1) for each in by_axis)
    return [distances_needed(each, tolerance / kernel.ndim) for each in layers]


def _measured_error(problem: OfMatrix, kernel: Array) -> float:
    modes = problem.grid.sampled_modes(problem.function)
    held = kernel
    for axis, each in zip(problem.grid.axes, modes, strict=True):
        angles = math.tau * np.asarray(each / axis.ring, dtype=float)
        held = np.polynomial.chebyshev.chebval(np.cos(angles), held)  # Σ weight·cos(d·angle)
    return float(np.abs(held.T - problem.function(problem.grid.eigenvalue_grid(modes))).max())


def _factors(kernel: Array) -> tuple[list[Array], float]:
    """The lines through the largest weight, and by how much their product misses the kernel."""
    at: Any = np.unravel_index(np.argmax(np.abs(kernel)), kernel.shape)
    peak = kernel[at]
    lines = [kernel[(*at[:i], slice(None), *at[i + 1 :])] / peak for i in range(kernel.ndim)]
    lines[0] = lines[0] * peak
    return lines, float(np.abs(reduce(np.multiply.outer, lines) - kernel).sum())
