"""The blocks from which the paper builds all others: 1, and a cosine."""

from __future__ import annotations

import math

from qaa_cli.block.base import Block
from qaa_cli.block.encoding import start
from qaa_cli.problems.base import real, whole
from qaa_cli.problems.primitives import Cosine


def identity(n: int) -> Block:
    """The identity, |k⟩ → |k⟩, which has no gates.

    Args:
        n: The number of data qubits.

    Returns:
        An exact operator of scale 1.

    Example:
        >>> import qaa_cli as qaa
        >>> (qaa.identity(1) - qaa.stateprep(1)).to_matrix().diagonal().real.round(6)
        array([1. , 0.5])
    """
    problem = Cosine(whole(n))
    return Block(start(problem.n)[0], problem, "identity", 1.0)


def cosine(n: int, *, period: int = 0, offset: float = 0.0) -> Block:
    """|k⟩ → cos(offset + 2πk/period)·|k⟩, by one controlled Ry for each bit (the paper's Fig. 6).

    Args:
        n: The number of data qubits.
        period: A whole number. With 0 the cosine is the constant cos(offset).
        offset: An angle in radians.

    Returns:
        An exact operator of scale 1, with one ancilla.

    Example:
        >>> import qaa_cli as qaa
        >>> qaa.cosine(2, period=6).to_matrix().diagonal().real.round(6)
        array([ 1. ,  0.5, -0.5, -1. ])
    """
    problem = Cosine(whole(n), real(offset, "the offset"), whole(period))
    period = problem.period
    circuit, data = start(problem.n)
    (work,) = circuit.register("work", 1, "flag", "each leaves a cosine on its 0 state")
    circuit.add("ry", work, angle=2 * problem.offset)
    for i, qubit in enumerate(data if period else []):
        circuit.add("cry", qubit, work, angle=2 * math.tau * (2**i % period / period))
    return Block(circuit, problem, "paper", 1.0)
