"""What a file costs, counted from its text.

- `claims`: growth claims, tested on circuits that are built, written and read back.
- `counting`: counting the gates that are in a file.
- `physical`: physical qubits and running time under error correction.
- `reflections`: the T gates that a round of amplification adds to its two runs of the circuit.
- `report`: everything that `resources` says of a file.
- `sweep`: the result of a sweep.
"""
