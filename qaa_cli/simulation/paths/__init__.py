"""The engine that sums a circuit's paths, for many inputs at once.

- `contraction`: a sum over paths applied to a whole vector, one bit after another.
- `diagonals`: the sparse vector's long diagonal stretches, each as a sum over paths.
- `path_sum`: a circuit as a sum over paths through basis states.
- `stages`: working out a sum over paths, for many basis states at once.
"""
