"""IBM's offline device models. Nothing here contacts a service.

- `fidelity`: the chance of a run with no error, from the model's error rates.
- `layout`: which qubits a circuit takes, and the best of several ways to route it.
- `level3`: Qiskit's own result, and checking it.
- `models`: finding a device and its working qubits.
- `native`: routed gates in the device's own.
- `noise`: running a routed circuit under the device's noise.
- `routing`: from a file to the routed file, with its header.
- `runs`: the fewest CX for each run of gates on two qubits.
- `swaps`: the search for swaps from one starting layout.
- `task`: a circuit before and after it is laid out.
"""
