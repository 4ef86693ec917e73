"""Matrices of grids, and the problems that are made from them.

A `Matrix` is a sum over its axes, each `Axis` has a `Boundary`, and a `SpectralFunction` says what
is done to the eigenvalues. `MatrixFunction`, `Spectrum` and `Solve` are the problems.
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
