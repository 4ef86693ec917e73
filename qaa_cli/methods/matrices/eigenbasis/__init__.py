"""Functions of a matrix that act on its eigenvalues, between changes of basis.

- `dense`: any function of a small matrix, from eigenvectors that NumPy works out.
- `eigen_table`: g(A) as one table of g(λ), between the fast transforms of all axes.
- `paper`: the paper's Fig. 4: 1/λ_j = Π(1 + (cos θ_j / y)^(2^i)) / 2y, by arithmetic on blocks.
- `poisson`: the exact inverse for |y| = 1, as a product of cosines (after Wang et al.,
  arXiv:2005.00256).
- `singular`: `dense` for a matrix that is no grid, from its singular values.
"""
