"""Methods for a function of a tridiagonal Toeplitz matrix or of a grid, and for its eigenvalues."""
