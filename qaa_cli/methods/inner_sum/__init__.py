"""A function of several variables as g(f₁(x) + f₂(y) + …), with the sum held in a register.

- `form`: finding the inner sum and g in an expression.
- `rounding`: the sum as a whole number, and a bound on what that does to g.
- `method`: the circuit.
"""
