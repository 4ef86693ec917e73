"""Tables for states, and the ways to build a state around a simpler problem.

- `black_box`: write each value to a register, and move it to the amplitude.
- `density`: a density as a rescaled state of square roots.
- `direct`: a state prepared entry by entry, by multiplexed rotations.
- `every_point`: a function as a state: its operator, applied to the uniform superposition.
- `sparse`: a sparse vector by tables, which cost in proportion to its non-zeros.
"""
