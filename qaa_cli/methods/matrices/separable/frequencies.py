"""An axis's factors as tables between a Fourier transform and its inverse: f(A) = F†·f(Λ)·F.

A factor falls with the frequency. So it is a cosine of a tabulated angle on the low bits of the
frequency, and 0 wherever a higher bit is set. The transform leaves the step in the data and in
scratch; with no fast transform, a window takes more flags. This construction is ours.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.arithmetic.comparators import keep_rows
from qaa_cli.gates.fourier.transforms import TRANSFORMS, fold, to_frequencies
from qaa_cli.gates.fourier.windowed import LEAKS, fraction_bits, nearest_peak, windowed_transform
from qaa_cli.gates.tables.multiplexer import Floats, hadamard, terms_above
from qaa_cli.methods.matrices.separable.tables import Basis, Tables
from qaa_cli.methods.matrices.separable.terms import Factor, Ladder

_TAIL = 4.0  # a table may leave out values this many times the least Walsh term that is kept
_HEADROOM = 0.002  # the share of the scale that one term may give up for a shorter table


@contextmanager
def _fast_basis(ladder: Ladder, circuit: Circuit, rows: Qubits) -> Iterator[Qubits]:
    """Hold the step of each eigenvector in a register."""
    axis = ladder.axis
    bits = axis.ring.bit_length() - 2
    overflows = ladder.steps > 2**bits  # a ring has one more distinct mode than half its points
    if overflows:
        carry_bits = bits
    elif circuit.save_qubits:
        carry_bits = 0
    else:
        carry_bits = bits - 1
    circuit.note("Transform to the eigenvectors of this axis")
    with ExitStack() as stack:
        with circuit.compute() as transform:
            frequency = to_frequencies(circuit, axis.boundary.transform, rows, axis.first)
            if ladder.from_middle:  # adding ring/2 puts the middle at 0
                circuit.add("x", frequency[-1])
            carries = stack.enter_context(circuit.scratch(carry_bits))
            step = fold(circuit, frequency, int(ladder.lowest), carries)
        if overflows:  # only the last step carries out of the fold, so that is its top bit
            step = [*step, carries[-1] if carries else frequency[-1]]
        yield step
        circuit.uncompute(transform, "Transform back")


@contextmanager
def _windowed_basis(
    ladder: Ladder, copies: int, circuit: Circuit, rows: Qubits
) -> Iterator[Qubits]:
    """The same for an axis with no fast transform. It is right to within LEAKS[copies]."""
    axis = ladder.axis
    keep_rows(circuit, rows, axis.first, axis.last)
    missing = (axis.ring - 1).bit_length() - len(rows)
    if axis.has_walls:  # the transform adds a qubit of its own for the mirror image
        missing -= 1
    padding = circuit.register("padding", missing, "flag", "makes room for the wall")
    circuit.note("Transform to the eigenvectors of this axis, under a window")
    with ExitStack() as stack:
        with circuit.compute() as transform:
            points = TRANSFORMS[axis.boundary.transform](circuit, [*rows, *padding], axis.first)
            frequency = windowed_transform(
                circuit, points, axis.ring, copies, signed=axis.has_walls
            )
            if ladder.from_middle:
                circuit.add("x", frequency[-1])
            # The top bit is set before the first step, so that every table is 0 there.
            width = fraction_bits(axis.ring) + (ladder.steps - 1).bit_length() + 1
            product = stack.enter_context(circuit.scratch(width))
            step = nearest_peak(circuit, frequency, axis.ring, ladder.lowest, product)
        yield step
        circuit.uncompute(transform, "Transform back")
    keep_rows(circuit, rows, axis.first, axis.last)


def frequency_basis(ladder: Ladder, allowed_leak: float) -> tuple[Basis, float]:
    """The axis's transform and its leak, with the shortest window that is allowed if need be."""
    if ladder.axis.has_fast_transform:
        return partial(_fast_basis, ladder), 0.0
    copies = next((count for count, leak in LEAKS.items() if leak <= allowed_leak), max(LEAKS))
    return partial(_windowed_basis, ladder, copies), LEAKS[copies]


class ByFrequency:
    """The factors of all terms on one axis.

    With no fast transform, the window's error is within about `allowed_leak` if that can be.
    """

    def __init__(
        self,
        ladder: Ladder,
        factors: Sequence[Factor],
        weights: Floats,
        negligible: float,
        allowed_leak: float,
    ) -> None:
        self.weights = weights
        # A factor rises to 1 and falls again.
        self._basis, self._leak = frequency_basis(ladder, allowed_leak / (2 * weights.sum()))

        def values(first: int, stop: int) -> Floats:
            steps = np.arange(first, stop)
            heights = ladder.heights(steps)
            return np.array([factor.values(steps, heights) for factor in factors])

        # The last step in the arrays stands for all that follow, as every factor falls there.
        count = 1 << max(factor.start for factor in factors).bit_length()
        while count < ladder.steps and weights @ np.abs(values(count, count + 1)) > negligible:
            count *= 2
        limits.check("the number of frequencies that matter", count, limits.TABLE_MATRIX)
        count = min(count, 1 << (ladder.steps - 1).bit_length())
        self.exact = values(0, min(count + 1, ladder.steps))
        self._tails = np.maximum.accumulate(np.abs(self.exact[:, ::-1]), axis=1)[:, ::-1]
        # The angle is smooth if the cosine peaks where the factor does, which may be before step 0.
        peaks = values(-int(ladder.lowest), 1)[:, 0]
        worthwhile = (peaks > 1) & (weights * (peaks - 1) < _HEADROOM)
        self._gains = np.where(worthwhile, peaks, 1.0)
        # Steps past the last may have any value, so the factors simply go on.
        self._angles = np.arccos(np.clip(values(0, count) / self._gains[:, None], -1, 1))

    def approximate(self, threshold: float) -> Tables:
        angles, held = [], np.zeros_like(self.exact)
        for k, weight in enumerate(self.weights):
            needed = int(np.count_nonzero(weight * self._tails[k] > _TAIL * threshold))
            exact = self._angles[k, : 1 << max(needed - 1, 0).bit_length()]
            coefficients = terms_above(exact, threshold / weight)
            angles.append(coefficients)
            held[k, : len(exact)] = np.cos(hadamard(coefficients))[: held.shape[1]]
        return Tables(self._basis, angles, held * self._gains[:, None], self._gains, self._leak)
