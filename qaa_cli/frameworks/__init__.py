"""A block's circuit in other frameworks. Each `to_` module needs the extra of its name.

All three frameworks put the highest bit first, so our qubits stand there in reverse.

- `and_form`: the circuit that the T count is of, with its ANDs and its scratch qubits named.
- `common_gates`: writing out the gates that some framework lacks.
- `to_cirq`: a Cirq circuit.
- `to_pennylane`: a PennyLane operation.
- `to_qualtran`: a Qualtran `BlockEncoding`.
"""
