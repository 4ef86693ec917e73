"""Targets that are a function's values on a grid.

- `density`: a probability distribution as a state of length 1.
- `domain`: the grid points of one variable.
- `function_json`: a sampled function in a file's header.
- `polyeval`: a function on a grid, as a diagonal operator or as a state.
- `peeling`: finding a product or a sum in a table of values.
- `subexpressions`: the factors or the terms of an expression, as functions of their own variables.
- `sampled`: a function on the grid of one to eight variables, checked to be finite there.
"""
