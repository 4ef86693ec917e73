"""States with no ancilla and no failure, built from the structure in their numbers.

- `ansatz`: small circuits of CZ and one-qubit gates, multiplied out and fitted many at a time.
- `dense`: exact circuits for states, unitaries and isometries that have no structure.
- `disentangle`: turning the qubits of an MPS to 0 one after another.
- `method`: the method `mps`: every construction that may suit a state.
- `plan`: in which order to disentangle the qubits, and what that should cost, from Schmidt
  coefficients.
- `rotations`: from fitted layers to Ry, Rz, Rx and CX gates, and from those gates back to a matrix.
- `sampled`: the target for a state that is too wide to write out, from samples of its entries.
- `search`: the search for a short circuit that turns the first qubit of a window to 0.
- `sources`: targets from a whole vector, or from its non-zero entries.
- `sparse`: exact circuits for a state with few non-zero entries, on any number of qubits.
- `target`: a state as an MPS of length 1, together with the measure of another state's error
  against it.
"""
