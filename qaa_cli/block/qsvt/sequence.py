"""A polynomial of a block, from runs of it between rotations of one `signal` qubit.

Let X be what the block U holds, and R the reflection about its success. For each singular value
cos θ of X, R·U turns a plane by θ and U·R turns it back (Gilyén et al., arXiv:1806.01838). The
signal qubit chooses between the two (Berry et al., arXiv:2401.10321), which is the D of
`phase_factors` with z = e^(iθ). So d runs give any complex Σ c_k·T_k of the parity of d, on
the singular values of X.

A series of no parity has two forms. Split, it is the sum of its even and odd parts, which share all
runs but one; a `parity` qubit chooses the angles, and the parts' peaks add up in the scale.

Halved, it keeps its own peak, which matters for e^(itx). That form is ours. Run U under a `half`
qubit between Hadamards, and test only that qubit for success. This holds B = (1 + U)/2 on flags in
0, and 2·B†B - 1 is (X + X†)/2. So T_2k of B is T_k of the Hermitian part of X, at two controlled
runs for each degree.
"""

from __future__ import annotations

import math
from contextlib import nullcontext
from dataclasses import replace
from typing import TypeVar

import numpy as np

from qaa_cli import limits
from qaa_cli.block.arithmetic import place_on_rows
from qaa_cli.block.encoding import ROUNDING_SHARE, Encoding, rounding, start
from qaa_cli.block.sharing import with_work_qubits
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.fitting.qsp.chebyshev import by_parity
from qaa_cli.fitting.qsp.phase_factors import PhaseFactors, phase_factors
from qaa_cli.gates.amplitudes.reflection import mark
from qaa_cli.gates.tables.multiplexer import multiplex
from qaa_cli.problems.base import DEFAULT_EPSILON, MAX_EPSILON_SHARE, Array, Problem

B = TypeVar("B", bound=Encoding)

SOLVER_SHARE = 0.01  # of the polynomial's tolerance, kept for the error of its phase factors
_ROUNDING = 2e-15  # in amplitude, for each run and its rotations
_DEFAULT_GROWTH = 3  # with no epsilon given, the result may have this times the error it inherits


class InheritedError(NotApplicableError):
    """The operand's own error grows past what the result may have."""


def held_error(block: Encoding) -> float:
    """How far the block's own gates may be from its target. They are used as they are."""
    from_rounding = rounding(len(block.circuit.gates)) / block.scale
    return block.used_epsilon * block.problem.unit + from_rounding


def share_out(epsilon: float | None, inherited: float) -> tuple[float, float]:
    """The epsilon to promise, and what is left of it for the polynomial.

    `inherited` is what the operand's error grows to. All three are over the result's norm.
    """
    if epsilon is None:
        epsilon = max(DEFAULT_EPSILON, _DEFAULT_GROWTH * inherited)
    epsilon = min(epsilon, MAX_EPSILON_SHARE / 2)
    left = (1 - ROUNDING_SHARE) * epsilon - inherited
    if not left > ROUNDING_SHARE * epsilon:
        raise InheritedError(
            f"the operand's own error grows to {inherited:.2g} of the result, too much for an "
            f"epsilon of {epsilon:.2g}; build the operand with a smaller --epsilon"
        )
    return epsilon, (1 - SOLVER_SHARE) * left


def magnified(error: float, series: Array, norm: float) -> float:
    """How far a series of a contraction can move, if that moves by `error` from one of this norm.

    T_k(X) - T_k(Y) is a sum of k terms 2·U_m(Y)·(X - Y)·T_j(X), and ‖U_m(Y)‖ is at most m + 1 and
    at most 1/√(1 - ‖Y‖²).
    """
    orders = np.arange(len(series))
    growth = np.minimum(orders**2, 2 * orders / math.sqrt(max(1 - norm**2, 1e-30)))
    return error * float(np.abs(series) @ growth)


def one_run(block: Encoding, *, halved: bool) -> Encoding:
    """The block as the sequence runs it: 0 off its rows, succeeding on zeros, with no comments."""
    once, data = start(block.data_qubits)
    half = once.register("half", int(halved), "flag", "averages the operand with 1")
    with once.compute() as hadamards:
        once.each("h", half)
    place_on_rows(with_work_qubits(block).succeeding_on_zeros(), once, data, *half)
    once.uncompute(hadamards)
    once.gates = [gate for gate in once.gates if gate.qubits]
    return replace(block, circuit=once, ones=frozenset())


def cost_of_runs(block: Encoding, runs: int) -> int:
    """About how many CX gates these many runs take, with their reflections."""
    reflection = max(6 * len(block.circuit.qubits("flag")) - 8, 2)
    return runs * (int(Cost.of(block.circuit.gates).cx) + reflection)


def check_degree(block: Encoding, degree: int) -> None:
    """Refuse a polynomial that is past the limits, with what it would have cost."""
    advice = f"it would take about {cost_of_runs(block, degree):,} CX gates"
    limits.check("the polynomial's degree", degree, limits.QSVT_DEGREE, advice)
    limits.check("the number of gates", degree * len(block.circuit.gates), limits.GATES, advice)


def transformed(
    block: B,
    series: Array,
    target: Problem,
    error: float,
    used: float,
    *,
    adjoint: bool = False,
    halved: bool = False,
) -> B:
    """The series of the block's operator, or of its adjoint, which is within `used` of `target`.

    The result promises the absolute `error`.
    """
    details = (f"degree {len(series) - 1}",)
    if halved:
        series = np.kron(series, [1, 0])[:-1]
    source = one_run(block, halved=halved)
    if adjoint:
        source = replace(source, circuit=source.circuit.inverse())
    check_degree(source, len(series) - 1)
    parts = [phase_factors(part) for part in by_parity(series)]
    used += sum(part.error + _ROUNDING * len(series) / part.scale for part in parts)
    if used > (1 - ROUNDING_SHARE) * error:
        raise InheritedError(
            f"its error can be bounded only by {used / target.peak:.2g} of the result; raise "
            "--epsilon, or build the operand with a smaller one"
        )
    return type(block)(
        _sequence(source, parts, halved),
        target,
        "qsvt",
        1 / sum(1 / part.scale for part in parts),
        error / target.unit,
        details=details,
        error_used=used / target.unit,
    )


def _sequence(block: Encoding, parts: list[PhaseFactors], is_halved: bool) -> Circuit:
    """The signal qubit is between Hadamards, so that the rotations by φ are about Z.

    A second part is one degree lower. It is built where `parity` is 0, and skips the first run.
    """
    degree, is_split = len(parts[0].phi) - 1, len(parts) > 1
    circuit, data = start(block.data_qubits)
    placed = block.lay_out(circuit, data)
    (signal,) = circuit.register("signal", 1, "flag", "carries the polynomial's phase factors")
    parity = circuit.register("parity", int(is_split), "flag", "chooses the even or the odd part")
    circuit.note(f"A polynomial of the operand, from {degree} runs of it and of its inverse")
    with circuit.compute() as opening:
        circuit.add("h", signal)
        if is_split:
            circuit.add(
                "ry", *parity, angle=2 * math.atan((parts[1].scale / parts[0].scale) ** 0.5)
            )
    # A row for each step, and a column for each part.
    phis = np.column_stack([np.pad(part.phi, (0, i))[::-1] for i, part in enumerate(parts)])
    thetas = np.column_stack([np.pad(part.theta, (0, i))[::-1] for i, part in enumerate(parts)])
    for step, (phi, theta) in enumerate(zip(phis, thetas, strict=True)):
        if theta.any():
            circuit.add("h", signal)
            _turn(circuit, signal, parity, [], -2 * theta)
            circuit.add("h", signal)
        if step in (0, degree):  # Here the flags are 0, or the run has failed.
            _turn(circuit, signal, parity, [], -2 * phi)
        else:  # The reflections on either side leave φ on success, and π - φ elsewhere.
            tested = placed.flags[:1] if is_halved and step % 2 else placed.flags
            _turn(circuit, signal, parity, tested, -2 * phi, 2 * phi - math.tau)
        if step == 0 and is_split:
            placed.run(*parity, off_on_zeros=True)
        elif step < degree:
            # The runs undo each other in pairs, so under a control only an odd one out needs it.
            is_unpaired = step == int(is_split) and (degree - step) % 2 == 1
            with nullcontext() if is_unpaired else circuit.compute():
                (placed.undo if step % 2 else placed.run)()
    circuit.phase += parts[-1].phase
    if is_split:
        circuit.add("p", *parity, angle=parts[0].phase - parts[1].phase)
    circuit.uncompute(opening)
    return circuit


def _turn(
    circuit: Circuit,
    signal: int,
    parity: Qubits,
    flags: Qubits,
    on_success: Array,
    elsewhere: Array | None = None,
) -> None:
    """Rz on the signal, by an angle that depends on the part and on whether the flags are 0."""
    with circuit.aside() as marking:
        mark(circuit, flags, (), math.pi)
    # The one gate that does not conjugate is the phase, on qubits that are all 1 just on success.
    middle = len(marking) // 2
    tested = marking[middle].qubits if flags else ()
    angles = np.tile(on_success if elsewhere is None else elsewhere, (2 ** len(tested), 1))
    angles[-1] = on_success
    circuit.extend(marking[:middle])
    multiplex(circuit, "rz", [*parity, *tested], signal, angles[:, ::-1].ravel())
    circuit.extend(marking[middle + 1 :])
