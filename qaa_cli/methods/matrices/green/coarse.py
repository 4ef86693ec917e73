"""The inverse of a long Poisson matrix from that of a shorter one. Ours.

The inverse smooths what it acts on. So within epsilon it is the same on all the rows of a cell, if
there are about 1/epsilon cells. For cells of 2^b rows,

    A⁻¹ ≈ 4^b/|E| · C⁻¹ ⊗ |+…+⟩⟨+…+|,

where C is Poisson's matrix for the cells, and acts on the high bits. The flags `rough` project the
b low bits on their uniform state, at 1 CX each.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from qaa_cli.block import Block
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.green.sinusoid import make_y_positive, smooth_image
from qaa_cli.methods.matrices.spectral import start_rows
from qaa_cli.problems.boundaries import boundary_named
from qaa_cli.problems.matrices import Axis, GridMatrix, MatrixFunction, OfMatrix, PseudoInverse

_FEWEST_CELLS = 64  # the bound on the error is checked from here up
_MARGIN = 1.1  # covers the terms of higher order in 1/cells


@dataclass(frozen=True)
class Cells:
    """`count` cells of 2^low_bits basis states each, from basis state 0 on."""

    axis: Axis
    low_bits: int
    count: int

    @property
    def error(self) -> float:
        """A bound on the error, over the norm of the inverse."""
        axis, covered = self.axis, self.count << self.low_bits
        # Poincaré's inequality bounds what the mean over a cell loses of the slowest wave, which
        # is twice as fast on a ring as between walls.
        averaging = _MARGIN * (1 if axis.has_walls else 2) / self.count
        if smooth_image(axis) > 0:
            return averaging if covered == axis.size else math.inf
        # Places are in half steps. The cells' walls lie half a step beyond their basis states.
        low_moved = (2 * axis.first - axis.half_steps_to_wall) + 1
        high_moved = (2 * axis.last + axis.half_steps_to_wall) - (2 * covered - 1)
        # Moving a wall by a share δ of the length changes the inverse by π²δ/3, under 4δ.
        return averaging + 4 * (abs(low_moved) + abs(high_moved)) / axis.ring

    @property
    def problem(self) -> MatrixFunction:
        walls = "neumann" if smooth_image(self.axis) > 0 else "dirichlet-cell"
        boundary = boundary_named(walls if self.axis.has_walls else "periodic")
        return MatrixFunction(GridMatrix.of(2.0, [self.count], [-1.0], [boundary]), PseudoInverse())

    @property
    def scale_ratio(self) -> float:
        return math.ldexp(abs(self.axis.off_diagonal), -2 * self.low_bits)

    def refine(self, inverse: Block, problem: OfMatrix, request: Request) -> Block:
        """The block for the rows, from the block for the cells."""
        circuit, data = start_rows(problem, request)
        top = self.low_bits + inverse.data_qubits
        unused = [*data[: self.low_bits], *data[top:]]
        flags = circuit.register("rough", len(unused), "flag", "what the cells leave out")
        circuit.note("Keep the mean over each cell")
        with circuit.compute() as uniform:
            make_y_positive(circuit, self.axis, data)
            circuit.each("h", data[: self.low_bits])
        for qubit, flag in zip(unused, flags, strict=True):
            circuit.add("cx", qubit, flag)
        circuit.uncompute(uniform)
        inverse.place(circuit, data[self.low_bits : top])
        if self.axis.diagonal < 0:
            circuit.phase += math.pi
        scale, details = inverse.scale * self.scale_ratio, (f"{self.count:,} cells",)
        block = Block(circuit, problem, "green", scale, request.epsilon, details=details)
        return replace(block, error_used=self.error)


def coarsest_cells(axis: Axis, tolerance: float) -> Cells | None:
    """The largest cells that keep the error within the tolerance, for |y| = 1."""
    if not axis.has_walls and smooth_image(axis) < 0:
        return None
    for low_bits in reversed(range(1, axis.bits)):
        whole = axis.last >> low_bits  # the cells below the one that holds the last row
        # If that last cell would need one more qubit, first try to post-select it away.
        for count in (whole, whole + 1) if whole.bit_count() == 1 else (whole + 1,):
            cells = Cells(axis, low_bits, count)
            if count >= _FEWEST_CELLS and cells.error <= tolerance:
                return cells
    return None
