"""The quantities that need no second file.

- `axes`: the rows that a state speaks of, and the place x of each.
- `entries`: one entry of the target, and the mean of all.
- `observable`: the expectation of an expression, by the observable that makes the run cheapest.
- `quantile`: a quantile of a density, by a search of many estimates.
- `finer_grid`: how far any quantity of a function moves on a finer grid.
"""
