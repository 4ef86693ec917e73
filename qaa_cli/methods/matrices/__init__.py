"""Methods for a function of a matrix, and for the eigenvalues of a grid.

A method asks the problem for the structure that it needs, and is refused if that is absent:
`problem.grid` for the axes of a grid, `inverted_axis` for a single one, and `problem.apply` for the
numbers of any matrix.

- `band`: a banded or sparse matrix itself, polynomials in it, and any function of it on a ring.
- `eigenbasis`: functions of a matrix that act on its eigenvalues, between changes of basis.
- `gohberg`: the inverse of any Toeplitz matrix as two shifts, whatever its condition number.
- `green`: the inverse of a tridiagonal matrix, from its Green's function.
- `loading`: a vector that a method may load, priced before any gate is fitted to it.
- `preconditioned`: the inverse of a constant matrix plus a potential, at a degree free of its size.
- `qsvt`: a function of any matrix, as a polynomial in its block.
- `separable`: g(A) on a grid as a short sum of products, with one factor for each axis.
- `shifts`: matrices as weighted sums of shifts.
- `solve`: A⁻¹b: a circuit for b, and then the solver.
- `spectral`: what the methods for matrices share: their start, and the way to the basis of
  eigenvectors.
- `splines`: g(A) on a grid for the fewest T gates, as a spline of the eigenvalues.
- `table`: a function of a matrix of moderate size, from tabulated values.
- `walls`: a solution with values on its walls, as the sum of two states.
"""
