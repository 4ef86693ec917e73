"""The functions that make a block from a user's job.

- `function_arguments`: from the arguments that give a function and its grid to a sampled function.
- `polyeval`: the generator that evaluates a function on amplitudes.
- `shared`: what `stateprep`, `toeplitz` and `polyeval` share: their options, and building their
  job.
- `stateprep`: the generator that puts a number, or a list of numbers, on amplitudes.
- `systems`: the arguments of `toeplitz` as a matrix and a right-hand side.
- `toeplitz`: the generator for tridiagonal Toeplitz matrices, and for the grids that are made of
  them.
"""
