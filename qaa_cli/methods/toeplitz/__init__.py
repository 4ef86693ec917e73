"""Methods for the inverse of a tridiagonal Toeplitz matrix, and for its eigenvalues."""
