"""The checkers. Each runs a file on one kind of engine, and compares with its target.

- `amplified`: checking an amplified file by running only the circuit that is amplified.
- `amplitude`: checking a state one amplitude at a time, when it is a diagonal applied to equal
  amplitudes.
- `contracted`: the checks of `vector` for a solver's wide adder, by contraction.
- `engines`: the choice of engine for a file.
- `lanczos`: the spectral norm of an error E that can only be applied to vectors, by Lanczos
  iteration.
- `mps`: checks of an operator on the matrix product state, where a state vector would be too wide.
- `normal_form`: one spelling for a circuit's gates, whichever dialect they were written in.
- `paths`: checks of a diagonal or a state by its sum over paths, which takes many inputs at once.
- `probes`: the runs that a check consists of, and which inputs to run when there are too many.
- `rounds`: proving from a file's gates that they are rounds of amplitude amplification.
- `state`: checks of a state that is too wide for a state vector.
- `vector`: checks that hold every amplitude of the data, and so can cover every input.
"""
