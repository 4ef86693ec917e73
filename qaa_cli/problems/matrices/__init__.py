"""Matrices of grids, and the problems that are made from them.

A `Matrix` is a sum over its axes, each `Axis` has a `Boundary`, and a `SpectralFunction` says what
is done to the eigenvalues. `MatrixFunction`, `Spectrum` and `Solve` are the problems.

- `axis`: one axis: a tridiagonal Toeplitz matrix with a boundary, in closed form at any size.
- `columns`: one column of g(A), for matrices of any size.
- `matrix`: the matrix of a grid: D on the diagonal, and each axis's E on the neighbours along it.
- `operators`: a function of a matrix as an operator, and its eigenvalues as a diagonal.
- `recurrence`: A⁻¹b on a long axis with walls, in time and memory that are linear in its size.
- `solve`: a right-hand side b, and the state g(A)·b.
- `spectral`: the function that is applied to a matrix's eigenvalues: 1/λ, the pseudo-inverse's, or
  any g.
"""

from qaa_cli.problems.boundaries import BOUNDARIES, Boundary, boundary_named
from qaa_cli.problems.matrices.axis import Axis
from qaa_cli.problems.matrices.matrix import Matrix, size_of_bits
from qaa_cli.problems.matrices.operators import MatrixFunction, OfMatrix, OperatorOfMatrix, Spectrum
from qaa_cli.problems.matrices.solve import RightHandSide, Solve
from qaa_cli.problems.matrices.spectral import Applied, Inverse, PseudoInverse, SpectralFunction

__all__ = [
    "BOUNDARIES",
    "Applied",
    "Axis",
    "Boundary",
    "Inverse",
    "Matrix",
    "MatrixFunction",
    "OfMatrix",
    "OperatorOfMatrix",
    "PseudoInverse",
    "RightHandSide",
    "Solve",
    "SpectralFunction",
    "Spectrum",
    "boundary_named",
    "size_of_bits",
]
