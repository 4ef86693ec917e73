"""Matrices as weighted sums of shifts.

- `bounce`: a short shift of the rows 1 to 2^n - 1 that bounces off the walls at 0 and 2^n.
- `reflecting`: a shift of the rows that turns back at both ends, as if off mirrors half a step
  beyond them.
- `ring`: shifting the rows 1 to 2^n - 1 round a ring, on which they lie with their negated images.
- `stencil`: g(A) as a weighted sum of shifts along all axes at once.
- `weighted`: a weighted sum of the shifts of one axis, with any boundary, size and first row.
"""
