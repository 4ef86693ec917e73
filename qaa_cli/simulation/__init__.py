"""Running gates: on Aer's state vector and matrix product state, or on a sparse vector.

- `aer`: the one place that starts Aer.
- `amplitude`: one number from a circuit, on whichever engine can hold it.
- `by_axis`: a grid's circuit on the sparse vector, one axis at a time.
- `constants`: propagating constants, so that an engine holds only the qubits that may be entangled.
- `errors`: the error by which an engine gives up.
- `fingerprints`: Boolean functions as fingerprints, which are equal only if the functions are.
- `fusion`: fusing a file's gates into steps.
- `logic`: reversible logic on many basis states at once.
- `mps`: the engine that runs Aer's matrix product state.
- `paths`: the engine that sums a circuit's paths, for many inputs at once.
- `sparse`: a list of the amplitudes that are not zero, for the circuits that Aer cannot hold.
- `statevector`: Aer's state vector, on the qubits that are in use at once, or on a sliding window.
- `steps`: steps, the one form in which every engine takes a circuit.
"""
