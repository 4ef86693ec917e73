"""Approximations of functions, and the searches for the cheapest. No circuits here.

- `exponentials`: short sums of decaying exponentials.
- `lowrank`: functions of several variables, as sums of products of functions of one.
- `minimax`: the polynomial of least maximum error on a set of points, by Remez's exchange.
- `phase`: the polynomial part of a complex function's phase, such as the carrier of a wave packet.
- `piecewise`: piecewise minimax polynomials with short, sparse binary coefficients.
- `qsp`: bounded polynomials for quantum signal processing, and their phase factors.
- `series`: cosine series on pieces of a grid, fitted to have small Σ|c| at a given maximum error.
- `series_search`: the search over pieces, terms, dropped bits and periods for the cheapest cosine
  series.
- `sparse`: rounding a polynomial's coefficients to integers with few set bits.
- `splines`: the splines of the method `bernstein`.
"""
