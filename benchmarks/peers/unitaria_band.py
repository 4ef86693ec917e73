"""A band as a sum of Unitaria's additions, as JSON. It runs in an environment of its own."""

import json
import sys
from functools import reduce
from operator import add, matmul

import unitaria as ut

_NAMES = {"Phase": "p", "GlobalPhase": "global_phase", "I": "id"}  # Tequila's, in Qiskit


def shift(bits: int, k: int) -> ut.Node:
    if not k:
        return ut.Identity(dim=2**bits)
    zeros = (k & -k).bit_length() - 1  # A shift by 2 is an increment of the higher bits.
    step = reduce(matmul, [ut.Increment(bits=bits - zeros)] * (abs(k) >> zeros))
    step = step & ut.Identity(dim=2**zeros) if zeros else step
    return step.adjoint() if k > 0 else step


if __name__ == "__main__":
    # The register has one qubit more, which is post-selected, so that no shift wraps round.
    n, diagonals = json.loads(sys.argv[1])
    node = reduce(add, (entry * shift(n + 1, k) for k, entry in diagonals))
    circuit, gates = node.circuit(), []
    for gate in circuit._tq_circuit.gates:
        name = _NAMES.get(gate.name, gate.name.lower())
        angles = [float(gate.parameter)] if hasattr(gate, "parameter") else []
        if name in ("swap", "global_phase"):
            groups = [gate.target if name == "swap" else ()]
        else:
            groups = [[target] for target in gate.target]
        gates += [(name, angles, gate.control, targets) for targets in groups]
    found = {"qubits": circuit.n_qubits, "gates": gates, "alpha": float(node.normalization)}
    print(json.dumps(found))
