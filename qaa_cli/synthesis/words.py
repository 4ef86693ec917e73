"""Sequences of one-qubit Clifford+T gates, and the unitaries that they make."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qaa_cli.circuit import Gate
from qaa_cli.circuit.basis import one_qubit_matrix

Word = tuple[str, ...]  # gate names, in the order in which they act
Matrix = NDArray[np.complex128]

# The phase gate of k eighths of a turn.
EIGHTHS: tuple[Word, ...] = (
    *((), ("t",), ("s",), ("s", "t")),
    *(("z",), ("z", "t"), ("sdg",), ("tdg",)),
)
ROUNDING = 2e-15  # allowed for in every error that is worked out in doubles


class Euler(NamedTuple):
    """e^(i·phase) · Rz(after) · Ry(tilt) · Rz(before)."""

    phase: float
    after: float
    tilt: float
    before: float


class Approximation(NamedTuple):
    word: Word
    error: float  # in the operator norm
    euler: Euler  # what the word is exactly


def t_gates(word: Iterable[str]) -> int:
    return sum(name in ("t", "tdg") for name in word)


def inverted(word: Word) -> Word:
    return tuple(Gate(name, ()).inverse().name for name in reversed(word))


@cache
def _named_matrix(name: str) -> Matrix:
    return one_qubit_matrix(Gate(name, ()))


def matrix_of(word: Word) -> Matrix:
    matrix = np.eye(2, dtype=complex)
    for name in word:
        matrix = _named_matrix(name) @ matrix
    return matrix


def euler_angles(matrix: Matrix) -> Euler:
    """The angles of a one-qubit unitary, with a tilt from 0 to π."""
    (a, b), (c, d) = matrix.tolist()
    phase = cmath.phase(a * d - b * c) / 2
    cos, sin = (entry * cmath.exp(-1j * phase) for entry in (a, c))
    total, difference = -cmath.phase(cos), cmath.phase(sin)
    return Euler(phase, total + difference, 2 * math.atan2(abs(sin), abs(cos)), total - difference)
