"""A band by Qrisp's `BlockEncoding.from_lcu`, as JSON. It runs in an environment of its own."""

import json
import sys
from functools import partial

import numpy as np
from qiskit import QuantumCircuit, qasm2, transpile
from qrisp import QuantumFloat, cuccaro_adder, fourier_adder, gidney_adder
from qrisp.block_encodings import BlockEncoding


def encoded(n: int, diagonals: list[tuple[int, float]], adder) -> tuple[QuantumCircuit, float]:
    """The register has one qubit more, which is post-selected, so that no shift wraps round."""

    def shift(k: int, register: QuantumFloat) -> None:
        if k:
            adder(-k % 2 ** (n + 1), register)

    weights = np.array([entry for _, entry in diagonals])
    block = BlockEncoding.from_lcu(weights, [partial(shift, k) for k, _ in diagonals])
    register = QuantumFloat(n + 1)
    block.apply(register)
    compiled = register.qs.compile(cancel_qfts=False)  # It would take the data to be 0.
    data = [compiled.qubits.index(qubit) for qubit in register]
    order = [*data, *(i for i in range(len(compiled.qubits)) if i not in data)]
    circuit = QuantumCircuit(len(order)).compose(compiled.to_qiskit(), np.argsort(order).tolist())
    basis = ["cx", "h", "x", "rx", "ry", "rz"]
    lowered = transpile(
        circuit, basis_gates=basis, optimization_level=1, qubits_initially_zero=False
    )
    return lowered, float(block.alpha)


if __name__ == "__main__":
    adders = (gidney_adder, cuccaro_adder, fourier_adder)
    variants = [encoded(*json.loads(sys.argv[1]), adder) for adder in adders]
    best, alpha = min(variants, key=lambda variant: variant[0].count_ops()["cx"])
    print(json.dumps({"qasm": qasm2.dumps(best), "phase": best.global_phase, "alpha": alpha}))
