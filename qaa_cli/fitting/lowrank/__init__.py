"""Functions of several variables, as sums of products of functions of one.

- `bases`: bases for the functions of one axis: a cosine series, or a table.
- `mesh`: a function's values on a lattice, and the search for an approximation's worst error.
- `splines`: the splines of `bernstein`, with coins on each axis and one table.
- `tucker`: sums of products, and finding one of few terms.
"""
