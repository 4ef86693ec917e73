"""A Toeplitz matrix with many diagonals, whose sparse form would be nearly dense.

It multiplies by FFTs. So does its inverse, which Gohberg and Semencul write as two products of
triangular Toeplitz matrices, made from its first and last columns.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices.general.linear_algebra import LinearMap, Map

_MOST_LEVINSON_ROWS = 2**15  # its time goes as their square: a few seconds for so many
_MOST_RESIDUAL = 1e-6  # of a trial solve; refinement removes an error this small in two steps


def product(size: int, offsets: Sequence[int], entries: Array) -> LinearMap:
    above, below = max(offsets[-1], 0), max(-offsets[0], 0)
    kernel = np.zeros(above + 1 + below, entries.dtype)
    kernel[above - np.array(offsets)] = entries
    return LinearMap(
        _convolution(kernel, above, size), _convolution(kernel[::-1].conj(), below, size)
    )


def inverse(size: int, matrix: LinearMap) -> LinearMap | None:
    """None where Levinson's recursion breaks down, as it does if a leading minor is singular.

    A longer matrix takes both columns from its corners, which serves if they fade.
    """
    from scipy.linalg import solve_toeplitz

    count, corner = min(size, _MOST_LEVINSON_ROWS), np.eye(size, 1)
    column, row = matrix.forward(corner)[:count, 0], matrix.adjoint(corner)[:count, 0].conj()
    try:
        x, w = (solve_toeplitz(pair, corner[:count, 0]) for pair in ((column, row), (row, column)))
    except np.linalg.LinAlgError:
        return None
    with np.errstate(all="ignore"):
        x, w = (np.pad(each, (0, size - count)) for each in (x, w))
        found = LinearMap(_from_columns(x, w), _from_columns(w.conj(), x.conj()))
        trial = np.random.default_rng(0).uniform(-1, 1, (size, 1))
        residual = np.abs(matrix.forward(found.forward(trial)) - trial).max()
    return found if residual < _MOST_RESIDUAL else None


def _from_columns(x: Array, w: Array) -> Map:
    """The inverse whose first column is x, and whose last column is w reversed."""
    size = len(x)

    def lower_times_upper(column: Array, row: Array) -> Map:
        lower, upper = _convolution(column, 0, size), _convolution(row[::-1], size - 1, size)
        return lambda vectors: lower(upper(vectors))

    first = lower_times_upper(x / x[0], w)
    second = lower_times_upper(np.append(0, w[:0:-1]) / x[0], np.append(0, x[:0:-1]))
    return lambda vectors: first(vectors) - second(vectors)


def _convolution(kernel: Array, start: int, size: int) -> Map:
    """`size` rows of each column's convolution with the kernel, from row `start` on."""
    from scipy import fft

    length = fft.next_fast_len(len(kernel) + size - 1)
    exact = fft.fft(kernel.astype(np.clongdouble), length)[:, None]
    spectra = {np.dtype(np.clongdouble): exact, np.dtype(complex): exact.astype(complex)}

    def convolve(vectors: Array) -> Array:
        modes = fft.fft(vectors, length, axis=0)
        result: Array = fft.ifft(spectra[modes.dtype] * modes, axis=0)[start : start + size]
        return result.real if np.isrealobj(kernel) and np.isrealobj(vectors) else result

    return convolve
