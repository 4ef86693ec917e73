"""Polynomials for quantum signal processing.

- `chebyshev`: Chebyshev series, their values, and bounds on them.
- `bounded`: a series that is near to given values, and not much larger anywhere else.
- `reciprocal`: odd polynomials that are near to 1/x.
- `phase_factors`: the angles that give a series.
"""
