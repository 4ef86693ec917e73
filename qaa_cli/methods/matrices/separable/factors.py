"""What the ways of building an axis's factors have in common, and their joint error."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Protocol

import numpy as np

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.fitting.exponentials import Floats

_EXHAUSTIVE = 2**25  # eigenvectors; past this the error is bounded one axis at a time
_SAMPLED = 2**16  # eigenvectors of a quick look; with fewer, the full check fails more often
_CHUNK = 2**20  # numbers held at once


class AxisCircuit(Protocol):
    """A circuit for one axis, whose block is held[k]/gains[k] when term k is selected."""

    @property
    def held(self) -> Floats:
        """For each term, the values on the axis's steps."""

    @property
    def gains(self) -> Floats: ...

    @property
    def slack(self) -> Floats:
        """For each term, a bound on the error that `held` does not show."""

    def append(self, circuit: Circuit, rows: Qubits, selectors: Qubits) -> None: ...


class AxisFactors(Protocol):
    """The factors of all terms on one axis."""

    @property
    def exact(self) -> Floats:
        """For each term, the values on the axis's steps."""

    def approximate(self, threshold: float) -> AxisCircuit:
        """Drop what changes a term, with its weight, by less than about `threshold`."""


def worst_error(
    weights: Floats, exact: Sequence[Floats], held: Sequence[Floats], *, quickly: bool
) -> float:
    """The most by which the sum of products is off on an eigenvector, or a bound on that.

    `quickly` looks only at each axis's most suspect steps, and so may give too little.
    """
    misses = [np.abs(weights) @ np.abs(h - e) for h, e in zip(held, exact, strict=True)]
    if math.prod(map(len, misses)) > _EXHAUSTIVE:
        largest = math.prod(max(float(np.abs(each).max()), 1.0) for each in held)
        return largest * sum(float(miss.max()) for miss in misses)
    # The difference of the two sums is one sum, of twice as many products.
    tables = [np.concatenate(pair) for pair in zip(held, exact, strict=True)]
    if quickly:
        count = round(_SAMPLED ** (1 / len(tables)))
        tables = [t[:, _suspects(miss, count)] for t, miss in zip(tables, misses, strict=True)]
    *others, longest = sorted(tables, key=lambda table: table.shape[1])
    rest = np.concatenate([weights, -weights])[:, None]
    for table in others:
        rest = (rest[:, :, None] * table[:, None, :]).reshape(len(rest), -1)
    chunks = np.array_split(longest, -(-rest.shape[1] * longest.shape[1] // _CHUNK), axis=1)
    return max(float(np.abs(rest.T @ chunk).max(initial=0)) for chunk in chunks)


def _suspects(misses: Floats, count: int) -> list[int]:
    """The worst step in each of about `count` stretches, which lengthen as the steps rise."""
    if len(misses) <= count:
        return list(range(len(misses)))
    ends = np.unique(np.geomspace(1, len(misses), count).round().astype(int))
    return [a + int(np.argmax(misses[a:b])) for a, b in pairwise([0, *ends.tolist()])]
