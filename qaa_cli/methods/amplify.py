"""Amplitude amplification of a state's block.

With the phases π, r rounds take the amplitude sin θ to sin((2r + 1)·θ) (Brassard et al.,
quant-ph/0005055). There are two ways to keep that from overshooting:

- For few CX gates and qubits, both phases are smaller (Long, quant-ph/0106071). A round is
  `Placed.grover_step`, and adds at most one scratch qubit.
- For few T gates, a short Clifford+T word on the flag `damping` lowers θ. It need only land in the
  window of success, since the gain is worked out exactly. So the rounds add no rotation.
"""

from __future__ import annotations

import cmath
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.block.placed import Placed
from qaa_cli.block.sharing import with_work_qubits
from qaa_cli.circuit import Circuit
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError, QaaError
from qaa_cli.gates.amplitudes.rounds import Damping, add_rounds, damping_between
from qaa_cli.methods.choice.error_budget import LENGTH_ERROR, before_amplifying
from qaa_cli.methods.oblivious import amplify_unitary, way_to_state
from qaa_cli.problems.base import DENSE_BITS, Problem, State

# The success probability to aim for. It stays above 0.999 if the length is off by LENGTH_ERROR.
_AIM = 0.9992
# Whole rounds end so near the top of the sine that an error in length hardly changes the result's
# length. So they leave the state's error as it is, but for this share of it.
_DRIFT = 2 * LENGTH_ERROR


def rounds_needed(probability: float) -> int:
    """The fewest rounds that raise a known success probability above 0.999."""
    angle = math.asin(math.sqrt(min(probability, 1.0)))
    return max(math.ceil((math.asin(math.sqrt(_AIM)) / angle - 1) / 2), 0)


class Landing(NamedTuple):
    """So many whole rounds reach the aim from any amplitude in this window."""

    rounds: int
    least: float
    most: float


def landing(amplitude: float) -> Landing:
    """The fewest rounds for this amplitude, which is at least `least` but may be past `most`."""
    rounds, aim = rounds_needed(amplitude**2), math.asin(math.sqrt(_AIM))
    least, most = (math.sin(angle / (2 * rounds + 1)) for angle in (aim, math.pi - aim))
    return Landing(rounds, least, most if rounds else 1.0)


def damping_for(amplitude: float) -> Damping:
    """What brings this amplitude into its window. The word is empty if it is there already."""
    window = landing(amplitude)
    if amplitude <= window.most:
        return Damping((), 1.0)
    return damping_between(window.least / amplitude, window.most / amplitude)


def before_whole_rounds(state: State, epsilon: float) -> float:
    """The epsilon that a block may have, if it is to have this one after whole rounds."""
    if state.entrywise:
        return epsilon
    return min(epsilon * (1 - _DRIFT), before_amplifying(state, math.inf))


def require_state(problem: Problem) -> State:
    if not isinstance(problem, State):
        raise QaaError(f"--min-success needs a state; use --amplify, or {way_to_state(problem)}")
    return problem


def amplify(block: Block, min_success: float | None = None) -> Block:
    """Raise a state's success probability above 0.999, by amplitude amplification.

    A block that succeeds with amplitude sin θ succeeds with sin((2r + 1)·θ) after r rounds. Each
    round runs the block backward and forward once more. An operator that is a multiple of a
    unitary can be amplified too, and then succeeds on every input, up to its epsilon.

    The rounds are made for few T gates if the block has `uncompute="measure"`, or has T gates and
    no rotations. They then take more qubits. Otherwise they are made for few CX gates.

    Args:
        block: A state, or a multiple of a unitary.
        min_success: A lower bound on a state's success probability. With it the rounds are the
            fixed-point sequence of Yoder, Low and Chuang (arXiv:1409.3305), which works for every
            probability from that one up. Without it they fit the known probability.

    Returns:
        A block of the same target, with a larger `scale`.

    Example:
        >>> import qaa_cli as qaa
        >>> state = qaa.stateprep(3, input=2)
        >>> round(state.success_probability, 3), qaa.amplify(state).success_probability > 0.999
        (0.082, True)
    """
    return amplify_for(block, min_success, for_t=is_for_t(block))


def is_for_t(block: Block) -> bool:
    """Whether T gates are what counts, for a block that comes with no objective."""
    cost = Cost.of(block.circuit.gates)
    return block.uncompute == "measure" or (cost.t > 0 and not cost.rotations)


def amplify_for(
    block: Block, min_success: float | None, *, for_t: bool, max_qubits: float = math.inf
) -> Block:
    """`amplify`, for few T gates or few CX. Qubits past `max_qubits` are added only if needed."""
    if block.acts_as == "operator" and min_success is None:
        return amplify_unitary(block, max_qubits if block.uncompute == "measure" else 0)
    require_state(block.problem)
    if not block.problem.norm_is_known:
        raise QaaError(
            f"amplifying needs the state's length, which here is known only up to {DENSE_BITS} "
            "data qubits"
        )
    norm = block.held_norm() if block.held_norm else block.problem.norm
    amplitude = min(block.scale * norm, 1.0)
    if amplitude < 1e-9:
        raise NotApplicableError(
            "the circuit never succeeds on this input, so there is nothing to amplify"
        )
    if not block.held_norm and block.error > 2 * LENGTH_ERROR * norm:
        raise QaaError(
            f"the state's length is known only to {block.error / norm:.2g} of itself, too roughly "
            "to amplify; make its parts with a smaller epsilon"
        )
    # Where only the target's length is known, the state comes out scaled by the wrong one.
    damping, drift = Damping((), 1.0), 1.0
    has_room = block.file_qubits + (1 if block.circuit.scratch_qubits else 2) <= max_qubits
    if min_success is not None:
        phases = _fixed_point(amplitude, min_success)
    elif for_t and has_room:
        phases, damping = _exact(amplitude, math.pi), damping_for(amplitude)
        drift = 1.0 if block.problem.entrywise else _DRIFT
    else:
        phases = _exact(amplitude, _long_phase(amplitude))
    limits.check(
        "the number of gates",
        (2 * len(phases) + 1) * len(block.circuit.gates),
        limits.GATES,
        "the success probability is too low to amplify",
    )

    gain = damping.factor * _gain(amplitude * abs(damping.factor), phases)
    if for_t and phases:
        circuit = _iterate_for_t(with_work_qubits(block), phases, damping, max_qubits)
    else:
        circuit = _iterate(block, phases)
    circuit.phase -= cmath.phase(gain)
    growth = 1.0 if block.held_norm or not phases else 1 + drift
    rounds = "1 round" if len(phases) == 1 else f"{len(phases)} rounds"
    kind = "exact" if min_success is None else "fixed-point"
    return replace(
        block,
        circuit=circuit,
        scale=block.scale * abs(gain),
        epsilon=block.epsilon * growth,
        error_used=block.used_epsilon * growth,
        details=(*block.details, f"{rounds} of {kind} amplification"),
    )


def _long_phase(amplitude: float) -> float:
    """The phase of both reflections: Grover's π, or Long's smaller one where π would overshoot."""
    ratio = math.sin(math.pi / (4 * rounds_needed(amplitude**2) + 2)) / amplitude
    return 2 * math.asin(ratio) if ratio < 1 else math.pi


def _exact(amplitude: float, phase: float) -> list[tuple[float, float]]:
    rounds = rounds_needed(amplitude**2)
    _check_rounds(rounds)
    return [(phase, phase)] * rounds


def _fixed_point(amplitude: float, least: float) -> list[tuple[float, float]]:
    """Yoder, Low and Chuang's Eq. 11, with δ² = 1 - `_AIM` and √(1 - γ²) as `width`."""
    if not 0 < least <= 1:
        raise QaaError(f"the least success probability must be above 0 and at most 1, not {least}")
    if amplitude**2 < least * (1 - 1e-9):
        raise NotApplicableError(
            f"the success probability is {amplitude**2:.4g}, below the bound of {least:g} given; "
            "--min-success is a bound on it before amplifying, and --amplify needs none"
        )
    stretch = math.acosh(1 / math.sqrt(1 - _AIM))
    rounds = math.ceil((stretch / math.atanh(math.sqrt(min(least, _AIM))) - 1) / 2 - 1e-9)
    _check_rounds(rounds)
    length = 2 * rounds + 1
    width = math.tanh(stretch / length)
    angles = [
        -2 * math.atan2(1, math.tan(math.tau * j / length) * width) for j in range(1, rounds + 1)
    ]
    return list(zip(reversed(angles), angles, strict=True))


def _check_rounds(rounds: int) -> None:
    limits.check("the number of amplification rounds", rounds, limits.ROUNDS)


def _gain(amplitude: float, phases: list[tuple[float, float]]) -> complex:
    """What the rounds multiply the successful branch by, worked out in their plane."""
    initial = np.array([amplitude, math.sqrt(1 - amplitude**2)], complex)
    state = initial.copy()
    for on_success, on_start in phases:
        state[0] *= cmath.exp(1j * on_success)
        state += (cmath.exp(1j * on_start) - 1) * (initial @ state) * initial
    return complex(state[0]) / amplitude


def _iterate_for_t(
    block: Block, phases: list[tuple[float, float]], damping: Damping, max_qubits: float
) -> Circuit:
    circuit = block.circuit.with_gates(list(block.circuit.gates))
    if damping.word:
        circuit.note("Lower the amplitude, so that whole rounds end near 1")
        (qubit,) = circuit.register("damping", 1, "flag", "keeps the rounds from overshooting")
        for name in damping.word:
            circuit.add(name, qubit)
    add_rounds(circuit, phases, data=circuit.qubits("data"), ones=block.ones, max_qubits=max_qubits)
    return circuit


def _iterate(block: Block, phases: list[tuple[float, float]]) -> Circuit:
    source = block.circuit
    circuit = source.with_gates([], -source.phase)  # The same registers, with nothing on them.
    flags = source.qubits("flag")
    zeros = [*source.qubits("data"), *flags]
    placed = Placed(circuit, source, {q: q for q in range(source.width)}, flags, block.ones, zeros)
    placed.run()
    for number, (on_success, on_start) in enumerate(phases, 1):
        circuit.note(f"Round {number}: mark success, undo, mark the start, and redo")
        placed.grover_step(on_success, on_start)
    return circuit
