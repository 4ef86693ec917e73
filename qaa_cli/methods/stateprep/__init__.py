"""Methods that put the number in a register on its amplitude.

- `cascade`: the paper's Fig. 7 with its prefixes shared, in 4n T gates.
- `gradient`: x/2^n as the mean of one random bit of x.
- `paper`: the paper's three circuits for x/2^n: Figs. 2, 7 and 3.
- `table`: x/2^n as one multiplexed rotation: one extra qubit and 2^n - 1 CX.
"""
