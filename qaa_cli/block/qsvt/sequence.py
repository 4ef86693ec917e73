"""A polynomial of a block, from runs of it between rotations of one `signal` qubit.

Let X be what the block U holds, and R the reflection about its success. For each singular value
cos θ of X, R·U turns a plane by θ and U·R turns it back (Gilyén et al., arXiv:1806.01838). The
signal qubit chooses between the two (Berry et al., arXiv:2401.10321), which is the D of
`fitting.phase_factors` with z = e^(iθ). So d runs give any complex Σ c_k·T_k of the parity of d, on
the singular values of X.

A series of no parity needs another block. Run U under a `half` qubit between Hadamards, and test
only that qubit for success. This holds B = (1 + U)/2 on flags in 0, and 2·B†B - 1 is (X + X†)/2.
So T_2k of B is T_k of the Hermitian part of X, at two controlled runs for each degree.
"""

from __future__ import annotations

import math
from contextlib import nullcontext
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.block.arithmetic import place_on_rows
from qaa_cli.block.encoding import ROUNDING_SHARE, Encoding, start
from qaa_cli.circuit import Circuit, Gate, Qubits
from qaa_cli.circuit.control import controlled
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.fitting.phase_factors import PhaseFactors, phase_factors
from qaa_cli.gates.amplitudes.reflection import mark
from qaa_cli.problems.base import DEFAULT_EPSILON, MAX_EPSILON_SHARE, Array

SOLVER_SHARE = 0.01  # of the polynomial's tolerance, kept for the error of its phase factors


class Transformed(NamedTuple):
    circuit: Circuit
    scale: float
    error: float  # how far it may be from the series, before that is scaled


def held_error(block: Encoding) -> float:
    """How far the block's own gates may be from its target. They are used as they are."""
    rounding = 4e-16 * math.sqrt(len(block.circuit.gates) + 1) / block.scale
    return block.used_epsilon * block.problem.unit + rounding


def share_out(epsilon: float | None, inherited: float) -> tuple[float, float]:
    """The epsilon to promise, and what is left of it for the polynomial.

    `inherited` is what the operand's error grows to. All three are over the result's norm.
    """
    if epsilon is None:
        epsilon = max(DEFAULT_EPSILON, 2 * inherited)
    epsilon = min(epsilon, MAX_EPSILON_SHARE / 2)
    left = (1 - ROUNDING_SHARE) * epsilon - inherited
    if not left > ROUNDING_SHARE * epsilon:
        raise NotApplicableError(
            f"the operand's own error grows to {inherited:.2g} of the result, too much for an "
            f"epsilon of {epsilon:.2g}; build the operand with a smaller --epsilon"
        )
    return epsilon, (1 - SOLVER_SHARE) * left


def check_degree(block: Encoding, degree: int, runs: int) -> None:
    """Refuse a polynomial that is past the limits, with what it would have cost."""
    reflection = max(6 * len(block.circuit.qubits("flag")) - 8, 2)
    cx = runs * (int(Cost.of(block.circuit.gates).cx) + reflection)
    advice = f"that would take about {cx:.2g} CX gates, and a larger --epsilon takes fewer"
    limits.check("the polynomial's degree", degree, limits.QSVT_DEGREE, advice)
    limits.check("the number of gates", runs * len(block.circuit.gates), limits.GATES, advice)


def transform(block: Encoding, series: Array, *, adjoint: bool = False) -> Transformed:
    """The series of the block's operator, or with `adjoint` of that operator's adjoint.

    A series of one parity acts on the singular values, and any other on the Hermitian part.
    """
    has_parity = not series[-2::-2].any()
    once, data = start(block.data_qubits)
    half = [] if has_parity else once.register("half", 1, "flag", "averages the operand with 1")
    with once.compute() as hadamards:
        once.each("h", half)
    place_on_rows(block.succeeding_on_zeros(), once, data, *half)
    once.uncompute(hadamards)
    if not has_parity:
        series = np.kron(series, [1, 0])[:-1]
    degree = len(series) - 1
    once.gates = [gate for gate in once.gates if gate.qubits]
    source = replace(block, circuit=once.inverse() if adjoint else once, ones=frozenset())
    check_degree(source, degree, degree)
    angles = phase_factors(series)
    return Transformed(_sequence(source, angles, bool(half)), angles.scale, angles.error)


def _sequence(block: Encoding, angles: PhaseFactors, is_halved: bool) -> Circuit:
    """The signal qubit is between Hadamards, so that the rotations by φ are about Z."""
    degree = len(angles.phi) - 1
    circuit, data = start(block.data_qubits)
    placed = block.lay_out(circuit, data)
    (signal,) = circuit.register("signal", 1, "flag", "carries the polynomial's phase factors")
    circuit.note(f"A polynomial of the operand, from {degree} runs of it and of its inverse")
    with circuit.compute() as hadamard:
        circuit.add("h", signal)
    for step, (phi, theta) in enumerate(zip(angles.phi[::-1], angles.theta[::-1], strict=True)):
        circuit.add("rx", signal, angle=-2 * theta)
        if step in (0, degree):  # Here the flags are 0, or the run has failed.
            circuit.add("rz", signal, angle=-2 * phi)
        else:  # The reflections on either side leave φ on success, and π - φ elsewhere.
            tested = placed.flags[:1] if is_halved and step % 2 else placed.flags
            circuit.add("rz", signal, angle=2 * phi - math.tau)
            _turn_if_zero(circuit, tested, signal, math.tau - 4 * phi)
        if step < degree:
            # The runs undo each other in pairs, so under a control only an odd one out needs it.
            is_paired = step > 0 or degree % 2 == 0
            with circuit.compute() if is_paired else nullcontext():
                (placed.undo if step % 2 else placed.run)()
    circuit.uncompute(hadamard)
    circuit.phase += angles.phase
    return circuit


def _turn_if_zero(circuit: Circuit, flags: Qubits, signal: int, angle: float) -> None:
    """Rz on the signal where all the flags are 0. It takes the place of the phase in `mark`."""
    turn = Gate("rz", (signal,), angle)
    with circuit.aside() as gates:
        mark(circuit, flags, (), math.pi)
    for gate in gates:
        circuit.extend([gate] if gate.conjugating else controlled(turn, gate.qubits))
    if not flags:
        circuit.extend([turn])
