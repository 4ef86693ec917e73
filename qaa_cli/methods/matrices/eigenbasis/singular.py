"""A function of a small matrix of any kind, as g(A) = U·Σ·V†, its singular value decomposition.

V† and U are dense unitaries on the data. Between them a table of Σ/‖Σ‖ turns one flag, so η is 1.
This is the textbook block encoding. The gates grow as 4^n.
"""

from __future__ import annotations

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit import inverse, renumbered
from qaa_cli.gates.tables.multiplexer import amplitudes
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.spectral import require_known_eigenvalues, start_rows
from qaa_cli.problems.matrices import MatrixFunction, OfMatrix


def by_singular_values(problem: OfMatrix, request: Request) -> Block:
    from qaa_cli.methods.mps.dense import DenseSynthesis

    assert isinstance(problem, MatrixFunction)
    limits.check("the number of data qubits", problem.bits, limits.DENSE_AXIS_BITS)
    require_known_eigenvalues(problem, request)
    target = problem.apply(np.eye(2**problem.bits))
    left, values, right = np.linalg.svd(target)
    synthesis = DenseSynthesis.for_qubits(2 * problem.bits, is_complex=np.iscomplexobj(target))
    # Each unitary is undone only up to a phase on each column, which the table puts right.
    undo_left, left_phases = synthesis.isometry(left)
    undo_right, right_phases = synthesis.isometry(right.conj().T)
    table = np.real_if_close(values / values[0] * left_phases / right_phases)

    circuit, data = start_rows(problem, request)
    (flag,) = circuit.register("flag", 1, "flag", "its 0 state carries the singular value")
    circuit.extend(renumbered(undo_right, data[::-1]))
    amplitudes(circuit, data, flag, table)
    circuit.extend(inverse(renumbered(undo_left, data[::-1])))
    scale = 1 / float(values[0])
    return Block(
        circuit, problem, "dense", scale, request.epsilon, details=("exact",), error_used=0.0
    )
