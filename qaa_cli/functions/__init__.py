"""Users' functions, and what can be known of them on a grid that is too large to visit.

- `base`: what every function offers, and the function that an expression gives.
- `curves`: functions of x that are given by numbers: polynomials, polynomial pieces and samples.
- `grid`: a function of the grid index, and the search for an approximation's worst error.
- `lattice`: points of a grid of several axes, held as one column each.
- `patches`: a copy of a Python callable that a file can hold, so that the file can be checked.
- `poles`: finding poles that lie between grid points.
- `square_root`: the square root of a probability density.
- `summation`: the sum of |f|² over a grid that is too large to visit, by adaptive quadrature.
- `surrogate`: a Python callable as a function.
- `survey`: splitting a grid into boxes, until nothing can hide between their corners.
- `edges`: finding the edges of a function, which are its kinks and jumps, from its values alone.
- `median`: the median.
"""
