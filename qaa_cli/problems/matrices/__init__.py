"""Matrices, and the problems that are made from them.

- `matrix`: `Matrix`, which every kind of matrix subclasses. Import a new kind here.
- `spectral`: the function g that is applied to a matrix.
- `of_array`: an expression g at complex numbers, and g(A) for a square array.
- `operators`: the problems g(A) and, for a grid, its eigenvalues as a diagonal.
- `solve`: a right-hand side b, and the problem g(A)·b.
- `walls`: the same with values on the walls, as their steady state plus the rest.
- `general`: the kinds that have no closed form, such as bands.

One kind of matrix is the grid of tridiagonal axes, which is in closed form at any size:

- `grid`: `GridMatrix`, its operations and its header.
- `axis`: one axis: a tridiagonal Toeplitz matrix with a boundary.
- `modes`: the eigenvalues of the grid, and searches among them.
- `columns`: one column of g(A).
- `recurrence`: A⁻¹b on a long axis with walls.
"""

from qaa_cli.problems.boundaries import Boundary, boundary_named
from qaa_cli.problems.matrices.axis import Axis
from qaa_cli.problems.matrices.general.band import BandMatrix
from qaa_cli.problems.matrices.general.band_grid import BandGrid, simplest_kind
from qaa_cli.problems.matrices.general.listed import DenseMatrix, SparseMatrix
from qaa_cli.problems.matrices.grid import GridMatrix, size_of_bits
from qaa_cli.problems.matrices.matrix import Matrix
from qaa_cli.problems.matrices.operators import MatrixFunction, OfMatrix, OperatorOfMatrix, Spectrum
from qaa_cli.problems.matrices.solve import RightHandSide, Solve
from qaa_cli.problems.matrices.spectral import Applied, Inverse, PseudoInverse, SpectralFunction
from qaa_cli.problems.matrices.walls import BetweenWalls

__all__ = [
    "Applied",
    "Axis",
    "BandGrid",
    "BandMatrix",
    "BetweenWalls",
    "Boundary",
    "DenseMatrix",
    "GridMatrix",
    "Inverse",
    "Matrix",
    "MatrixFunction",
    "OfMatrix",
    "OperatorOfMatrix",
    "PseudoInverse",
    "RightHandSide",
    "Solve",
    "SparseMatrix",
    "SpectralFunction",
    "Spectrum",
    "boundary_named",
    "simplest_kind",
    "size_of_bits",
]
