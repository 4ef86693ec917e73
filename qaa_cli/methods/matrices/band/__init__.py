"""A banded or sparse matrix itself, polynomials in it, and any function of it on a ring.

- `terms`: any banded matrix or grid as a list of diagonals, each with a weight.
- `moves`: the flags that choose a diagonal, and the chain of carries that shifts by it.
- `shift_sum`: a band as a weighted sum of shifts, with a function for the entries that vary.
- `polynomial`: the method `band` for A and for polynomials in it.
- `convolution`: constant diagonals by their symbol, and g(A) on a ring by its kernel.
- `sparse`: any sparse matrix, by two lookups.
"""
