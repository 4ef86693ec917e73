"""The inverse of any Toeplitz matrix as two shifts, whatever its condition number.

- `method`: the method `gohberg`: the formula of Gohberg and Semencul as a circuit.
- `vectors`: the two vectors of that formula, from a classical solve whose error is bounded.
- `weights`: a vector as the product of a state to prepare and a state to project on.
"""
