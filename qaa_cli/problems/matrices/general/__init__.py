"""Matrices with no closed form, whose targets SciPy works out.

- `sparse_backed`: what every kind that has a sparse form shares: solving, norms and columns.
- `linear_algebra`: the solvers and the norm that it uses.
- `polynomials`: a polynomial of a matrix, from products with it.
- `band`: `BandMatrix`, a few or many diagonals that are constant or vary.
- `diagonals`: one diagonal, as a constant, an expression or a list.
- `circulant`, `long_taps`: a constant band on a ring, and one of very many diagonals.
- `band_grid`: `BandGrid`, the sum of one band for each axis.
- `listed`: `DenseMatrix` and `SparseMatrix`, which are given entry by entry.
- `structure`: finding which of these kinds a matrix's numbers are.
"""
