"""Matrices as weighted sums of shifts.

- `bounce`: a short shift of the rows 1 to 2^n - 1 that bounces off the walls at 0 and 2^n.
- `line`: one shift of any number of rows, which wraps, turns back or fails where it passes an end.
- `pairs`: sums in which the shifts by d and -d have the same weight, on axes with any boundary.
- `ring`: a shift of the rows 1 to 2^n - 1 round a ring that also holds their negated images.
- `stencil`: the method that writes g(A) as a sum of shifts along all axes at once.
- `weighted`: giving each shift its weight, and adding the shifts up.
"""
