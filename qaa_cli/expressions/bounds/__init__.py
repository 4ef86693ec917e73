"""Bounds on a function over boxes, in any number of variables.

- `intervals`: arithmetic on arrays of intervals.
- `enclosures`: bounds on a real function and on its slopes, and how they combine.
- `real_rules`, `complex_rules`: those bounds for each operation of the expression language.
- `enclose`: those bounds for a whole expression.
"""
