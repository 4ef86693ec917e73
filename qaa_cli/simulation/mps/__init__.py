"""The engine that runs Aer's matrix product state.

- `engine`: Aer's matrix product state, with no cap on its bonds.
- `stretch`: the unitaries of one call to Aer's MPS, and the work that they take.
- `swapping`: swapping qubits along a line, so that the qubits of each step are neighbours when it
  acts.
- `vidal`: a matrix product state in Vidal's form, which is what Aer takes and gives.
"""
