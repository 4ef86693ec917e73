"""What a user can ask for. A problem is frozen and validated, and knows its target classically.

- `base`: the three types of problem: an operator, a diagonal operator, and a state.
- `boundaries`: how an axis of a grid ends.
- `composites`: targets that are made of other targets.
- `decode`: from a file's header back to the problem.
- `fields`: typed access to JSON that came from a file, and so may hold anything.
- `functions`: targets that are a function's values on a grid.
- `matrices`: matrices of any kind, and the problems that are made from them.
- `on_input`: an operator run on one basis state, which is the form that a device can execute.
- `primitives`: the target of a single rotation, from which the paper builds the others.
- `rows`: the basis states that a problem speaks of: an interval, or a grid of intervals.
- `sparse`: a state that is given by its few non-zero values.
- `stateprep`: a number in a register as an amplitude, and the states that this makes from data.
- `unitary`: how near an operator is to a multiple of a unitary.
"""
