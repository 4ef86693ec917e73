"""Gates that make or change amplitudes.

- `cascade`: weights 1/2, 1/4, 1/8, … from controlled Hadamards, and a number read with them.
- `chains`: cascades of which a reflection need test only the first link.
- `coins`: coins whose bias is a number in a register, and adders that add them up.
- `orthogonal`: real rotations of two qubits, exactly and in closed form.
- `reflection`: a phase on one basis state of many qubits, with one scratch qubit or many.
- `rounds`: rounds of amplitude amplification in few T gates.
- `states`: states prepared from qubits in 0: from a table of amplitudes, or with geometric weights.
"""
