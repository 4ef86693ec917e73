"""Reversible arithmetic on registers.

- `adders`: ripple-carry arithmetic, modulo 2^len(register).
- `columns`: sums and maxima of whole numbers that are tabulated against registers.
- `comparators`: comparisons of a register with constants.
- `mirror`: the odd extension of a vector.
- `pieces`: which piece of the grid an index is in, and the index shifted by an amount for each
  piece.
"""
