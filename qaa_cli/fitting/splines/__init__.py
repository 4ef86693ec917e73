"""The splines of the method `bernstein`.

- `envelope`: a rough envelope of a spline, from which its state can start.
- `pieces`: where a spline's pieces lie and how large its cells are.
- `precision`: sharing a spline's tolerance out among the lengths of its coins and of its entries.
- `search`: the search for the cheapest spline: over symmetry, pieces, basis, degree and size of
  cell.
- `spline`: piecewise polynomials whose value is the mean of a randomly chosen table entry.
"""
