"""Which inputs to run when there are too many to run all."""

from __future__ import annotations

import cmath
import math
import random
from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple

from qaa_cli.problems.base import Problem
from qaa_cli.problems.matrix import Matrix
from qaa_cli.tensors.mps import Products

Kind = Literal["state", "matrix", "superposition", "basis", "mode"]


class Probe(NamedTuple):
    """One run. `number` is the basis state, the eigenvector, or the seed of the phases."""

    kind: Kind
    number: int = 0


def basis_inputs(problem: Problem, count: int, seed: int) -> list[int]:
    """Ends, borders, carries and single bits, and for the last third random inputs."""
    first, last = problem.rows
    if last - first < count:
        return list(range(first, last + 1))
    rng = random.Random(seed)
    chosen = dict.fromkeys(x for x in _edge_inputs(problem) if first <= x <= last)
    chosen = dict.fromkeys(islice(chosen, count - count // 3))
    while len(chosen) < count:
        chosen[rng.randint(first, last)] = None
    return list(chosen)


def edge_count(problem: Problem) -> int:
    return len(set(_edge_inputs(problem)))


def _edge_inputs(problem: Problem) -> Iterator[int]:
    """The most telling first, so that any start of the list is a fair choice."""
    (first, last), n = problem.rows, problem.bits
    yield from (first, last, first + 1, last - 1, (2**n - 1) // 3, 2 * (2**n - 1) // 3)
    for mark in problem.landmarks():
        yield from (mark - 1, mark)
    # From both ends and the middle inward, in case the list is cut short.
    for bit in sorted(range(n), key=lambda b: (-((b + 1) & -(b + 1)) if 0 < b < n - 1 else -n, -b)):
        yield from (2**bit, 2**bit - 1)  # a borrow and a carry that run through `bit` places
    for step in (2, 3, 5, 8):
        yield from (first + step, last - step)


def modes(matrix: Matrix, count: int, seed: int) -> list[int]:
    """Eigenvectors: the one that A⁻¹ stretches most, its neighbours, powers of two, and others."""
    first, last = matrix.rows
    if last - first < count:
        return list(range(first, last + 1))
    weakest, rng = matrix.weakest_mode, random.Random(seed)
    near = [weakest + step for step in (0, 1, -1, 2, -2, 3, -3)]
    powers = [abs(end - 2**bit) for bit in range(matrix.bits) for end in (0, last + 1)]
    chosen = dict.fromkeys(j for j in [*near, first, last, *powers] if first <= j <= last)
    chosen = dict.fromkeys(islice(chosen, count - count // 4))
    while len(chosen) < count:
        chosen[rng.randint(first, last)] = None
    return list(chosen)


def eigenvector(matrix: Matrix, j: int) -> Products:
    """Eigenvector j of a matrix that fills its register, as one or two plane waves."""

    def wave(sign: int) -> dict[int, tuple[complex, complex]]:
        turns = (sign * (j << bit) % matrix.ring / matrix.ring for bit in range(matrix.bits))
        return {bit: (0.5**0.5, cmath.rect(0.5**0.5, math.tau * t)) for bit, t in enumerate(turns)}

    if matrix.periodic:
        return [(1, wave(1))]
    return [(-1j * 0.5**0.5, wave(1)), (1j * 0.5**0.5, wave(-1))]


def random_phases(bits: int, seed: int) -> Products:
    """Every basis state at once, each bit with a seeded phase."""
    rng = random.Random(seed)
    return [
        (1, {b: (0.5**0.5, cmath.rect(0.5**0.5, math.tau * rng.random())) for b in range(bits)})
    ]


def basis_state(index: int) -> Products:
    return [(1, {bit: (0, 1) for bit in range(index.bit_length()) if index >> bit & 1})]
