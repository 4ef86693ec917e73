"""The paper's Fig. 5 in a basis of positive weights, exactly in Clifford+T.

Coins choose one entry of a table, with the probabilities that Bernstein polynomials or B-splines
give. A cascade puts that entry on the amplitude, and undoing the coins takes the mean. The entries
are about as large as the function, so the scale is close to the best possible. With no coins the
circuit is a plain lookup.

- `blocks`: the blocks of `bernstein`, for a function and for given values.
- `circuit`: the circuit for a spline: toss the coins, read the entry that they choose, and undo the
  coins.
- `estimates`: what a spline's circuit will cost, before its table is known, and the best ways to
  build it.
- `sorting`: a cheap permutation that roughly sorts a list by size.
- `state_circuit`: the circuit for a state: a rough envelope, a table, and coins that smooth it.
- `states`: the blocks for states, which start from a rough envelope of the target.
"""
