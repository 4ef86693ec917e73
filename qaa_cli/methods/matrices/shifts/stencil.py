"""g(A) as a weighted sum of shifts along all axes at once. It is cheap when the kernel is short.

On the rings of the axes g(A) is a convolution, whose kernel is the inverse Fourier transform of g.
One register for each axis says how far to shift along it, and their joint state holds the weights.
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
from qaa_cli.circuit import Circuit, inverse
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.amplitudes.states import prepare
from qaa_cli.gates.tables.multiplexer import diagonal
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.shifts.weighted import select_qubits, select_shift, select_weights
from qaa_cli.methods.matrices.spectral import (
    axis_qubits,
    require_grid_or_other_function,
    require_known_eigenvalues,
    start_rows,
)
from qaa_cli.methods.tabulate import TERM
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import Axis, OfMatrix, boundary_named

_SHORTEST_RING = 32
_TAIL_SHARE = 0.9  # of the tolerance; the rest covers what a shorter ring and factoring change


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    axes = problem.matrix.axes
    require_grid_or_other_function(problem)
    require_known_eigenvalues(problem, request)
    request.must_beat(Cost(), 1 / problem.gain)
    kernel, error = _short_kernel(problem, request)
    spare = request.tolerance * problem.gain - error
    factors, misfit = _factors(kernel)
    if misfit <= spare:
        groups, error = [([i], factor) for i, factor in enumerate(factors)], error + misfit
    else:
        groups = [(list(range(len(axes))), kernel)]
    request.must_beat(sum(weights.size - 1 for _, weights in groups) * TERM, 1 / problem.gain)

    circuit, data = start_rows(problem, request)
    qubits, norm = axis_qubits(problem, data), 1.0
    for group, weights in groups:
        norm *= _sum_of_shifts(circuit, [(axes[i], qubits[i]) for i in group], weights)
    reach = " x ".join(f"{2 * size - 1:,}" for size in kernel.shape)
    yield Block(
        circuit,
        problem,
        "stencil",
        1 / norm,
        request.epsilon,
        details=(f"a kernel of {reach} points",),
        error_used=error / problem.gain,
    )


def _short_kernel(problem: OfMatrix, request: Request) -> tuple[Array, float]:
    """The weights of the shifts by ±d, the first axis first, and the error of cutting them off.

    A kernel that fades on short rings is the same on longer ones, so the rings start short.
    """
    axes, tolerance = problem.matrix.axes, request.tolerance * problem.gain
    rings = [_SHORTEST_RING] * len(axes)
    while True:
        rings = [a.ring if 2 * r > a.ring else r for a, r in zip(axes, rings, strict=True)]
        points = math.prod(ring // 2 + 1 for ring in rings)
        if points > 4 * limits.TABLE_MATRIX:
            raise NotApplicableError("the function's kernel is too long")
        kernel = _kernel(problem, rings)
        sizes = _cut(kernel, _TAIL_SHARE * tolerance)
        request.must_beat((sum(sizes) - len(sizes)) * TERM, 1 / problem.gain)
        kept = kernel[tuple(map(slice, sizes))]
        short = [ring < axis.ring for axis, ring in zip(axes, rings, strict=True)]
        grow = [s and size > ring // 4 for s, size, ring in zip(short, sizes, rings, strict=True)]
        if not any(grow):
            error = float(np.abs(kernel).sum() - np.abs(kept).sum())
            if any(short):  # the short rings may have missed a narrow feature of the function
                error = max(error, _measured_error(problem, kept))
            if error <= tolerance:
                limits.check("the number of shifts", kept.size, limits.TABLE_MATRIX)
                return kept, error
            grow = short
        rings = [ring << more for ring, more in zip(rings, grow, strict=True)]


def _kernel(problem: OfMatrix, rings: Sequence[int]) -> Array:
    axes, modes = problem.matrix.axes, [np.arange(ring // 2 + 1) for ring in rings]
    periodic = boundary_named("periodic")
    closed = (replace(a, size=ring, boundary=periodic) for a, ring in zip(axes, rings, strict=True))
    values = problem.function(replace(problem.matrix, axes=tuple(closed)).eigenvalue_grid(modes)).T
    unused = [(j < a.modes[0]) | (j > a.modes[1]) for a, j in zip(axes, modes, strict=True)]
    # No eigenvector has these frequencies, so 0 can replace any large value of g on them.
    too_large = reduce(np.logical_or.outer, unused) & ~(np.abs(values) <= 2 * problem.gain)
    values = np.where(too_large | ~np.isfinite(values), 0, values)
    for i, ring in enumerate(rings):
        mirrored = np.minimum(np.arange(ring), ring - np.arange(ring))
        both_sides = np.where(2 * np.arange(ring // 2 + 1) % ring, 2, 1)
        waves = np.fft.ifft(np.moveaxis(values, i, -1)[..., mirrored])[..., : ring // 2 + 1]
        values = np.moveaxis((waves if np.iscomplexobj(values) else waves.real) * both_sides, -1, i)
    return values


def _cut(kernel: Array, tolerance: float) -> list[int]:
    """How many distances to keep on each axis, so that the rest add up to within the tolerance."""
    sizes = []
    for i in range(kernel.ndim):
        layers = np.abs(np.moveaxis(kernel, i, 0)).reshape(kernel.shape[i], -1).sum(axis=1)
        tails = np.cumsum(layers[::-1])
        sizes.append(max(int(np.count_nonzero(tails > tolerance / kernel.ndim)), 1))
    return sizes


def _measured_error(problem: OfMatrix, kernel: Array) -> float:
    modes = problem.function.sampled_modes(problem.matrix)
    held = kernel
    for axis, each in zip(problem.matrix.axes, modes, strict=True):
        angles = math.tau * np.asarray(each / axis.ring, dtype=float)
        held = np.polynomial.chebyshev.chebval(np.cos(angles), held)  # Σ weight·cos(d·angle)
    return float(np.abs(held.T - problem.function(problem.matrix.eigenvalue_grid(modes))).max())


def _factors(kernel: Array) -> tuple[list[Array], float]:
    """The lines through the largest weight, and by how much their product misses the kernel."""
    at: Any = np.unravel_index(np.argmax(np.abs(kernel)), kernel.shape)
    peak = kernel[at]
    lines = [kernel[(*at[:i], slice(None), *at[i + 1 :])] / peak for i in range(kernel.ndim)]
    lines[0] = lines[0] * peak
    return lines, float(np.abs(reduce(np.multiply.outer, lines) - kernel).sum())


def _sum_of_shifts(circuit: Circuit, axes: list[tuple[Axis, list[int]]], weights: Array) -> float:
    """Apply the sum over its norm, and return that norm."""
    moving = [pair for pair, size in zip(axes, weights.shape, strict=True) if size > 1]
    table, registers = weights.squeeze(), []
    if not moving:
        circuit.phase += float(np.angle(table))
        return float(abs(table))
    for i, (axis, _) in enumerate(moving):
        lines = np.moveaxis(table, i, -1)
        width = select_qubits(axis, lines.shape[-1])
        selected = select_weights(axis, lines.real)
        if np.iscomplexobj(lines):
            selected = selected + 1j * select_weights(axis, lines.imag)
        missing = 2**width - selected.shape[-1] if i < len(moving) - 1 else 0
        padding = [(0, 0)] * (table.ndim - 1) + [(0, missing)]
        table = np.moveaxis(np.pad(selected, padding), -1, i)
        registers.append(circuit.register("shift", width, "flag", "how far to shift on each axis"))
    flat, qubits = table.T.ravel(), [qubit for register in registers for qubit in register]
    flat = np.where(np.abs(flat) < 1e-15 * np.abs(flat).max(), 0, flat)  # the transform's rounding
    roots = np.sqrt(np.abs(flat))
    unsigned = Circuit()
    prepare(unsigned, qubits, roots)
    circuit.note("Give each shift its weight")
    if np.iscomplexobj(flat):
        circuit.extend(unsigned.gates)
        diagonal(circuit, qubits, np.angle(flat))
    else:
        prepare(circuit, qubits, np.copysign(roots, flat))
    for (axis, rows), register in zip(moving, registers, strict=True):
        select_shift(circuit, axis, rows, register)
    circuit.note("Add the shifts up")
    circuit.extend(inverse(unsigned.gates))
    return float(np.abs(flat).sum())
