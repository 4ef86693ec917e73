"""The inverse of a long Poisson matrix from that of a shorter one.

The inverse smooths what it acts on. So within epsilon it is the same on all the rows of a cell, if
there are about 1/epsilon cells. The low bits of the row are then only projected on their uniform
state, at 1 CX each, and the high bits take the inverse for the cells.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from qaa_cli.block import Block
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.green.sinusoid import smooth_image
from qaa_cli.methods.matrices.spectral import start_rows
from qaa_cli.problems.matrices import (
    Axis,
    Matrix,
    MatrixFunction,
    OfMatrix,
    PseudoInverse,
    boundary_named,
)

_FEWEST_CELLS = 64  # the bound on the error is checked from here up


@dataclass(frozen=True)
class Cells:
    """`count` cells of 2^low_bits basis states each, from basis state 0 on."""

    axis: Axis
    low_bits: int
    count: int

    @property
    def error(self) -> float:
        """A bound on the error, over the norm of the inverse."""
        axis, offset = self.axis, round(2 * self.axis.boundary.offset)
        # Poincaré's inequality bounds what the mean over a cell loses of the slowest wave.
        averaging = (1 if axis.boundary.image else 2) / self.count
        if smooth_image(axis) > 0:
            return 1.1 * averaging if self.count << self.low_bits == axis.size else math.inf
        # Moving a wall by a share δ of the length changes the inverse by π²δ/3.
        half_steps = abs(2 * axis.first - offset + 1)
        half_steps += abs(2 * (axis.last - (self.count << self.low_bits)) + offset + 1)
        return 1.1 * averaging + 4 * half_steps / axis.ring

    @property
    def problem(self) -> MatrixFunction:
        walls = "neumann" if smooth_image(self.axis) > 0 else "dirichlet-cell"
        boundary = boundary_named(walls if self.axis.boundary.image else "periodic")
        return MatrixFunction(Matrix.of(2.0, [self.count], [-1.0], [boundary]), PseudoInverse())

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
            circuit.each("z", data[: self.axis.alternating])  # this changes the sign of y
            circuit.each("h", data[: self.low_bits])
        for qubit, flag in zip(unused, flags, strict=True):
            circuit.add("cx", qubit, flag)
        circuit.uncompute(uniform)
        inverse.place(circuit, data[self.low_bits : top])
        circuit.phase += math.pi * (self.axis.diagonal < 0)
        scale, details = inverse.scale * self.scale_ratio, (f"{self.count:,} cells",)
        return Block(
            circuit,
            problem,
            "green",
            scale,
            request.epsilon,
            details=details,
            error_used=self.error,
        )


def coarsest_cells(axis: Axis, tolerance: float) -> Cells | None:
    """The largest cells that keep the error within the tolerance, for |y| = 1."""
    if not axis.boundary.image and smooth_image(axis) < 0:
        return None
    for low_bits in reversed(range(1, axis.bits)):
        count = (axis.last >> low_bits) + 1
        # A last cell that would need one more qubit is left out, and is post-selected away.
        for cells in [count - 1] * ((count - 1).bit_count() == 1) + [count]:
            if cells >= _FEWEST_CELLS and Cells(axis, low_bits, cells).error <= tolerance:
                return Cells(axis, low_bits, cells)
    return None
