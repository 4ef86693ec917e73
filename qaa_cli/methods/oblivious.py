"""Oblivious amplification of a multiple of a unitary (Berry et al., arXiv:1312.1414).

Such a block succeeds with the same amplitude sin θ on every input, so rounds that reflect about
the flags alone take it to sin((2k + 1)·θ). One more flag, `damping`, first lowers θ to exactly
π/(4k + 2), which makes that 1.

Let the block be within a share e ≤ 0.1 of the unitary. The rounds keep its singular vectors, which
are within 2e/(2 - e), and leave (2k + 1)·θ within 2e of π/2. So the result is within e + 3e², and
fails with an amplitude of at most 2e.
"""

from __future__ import annotations

import math

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.block.arithmetic import on_rows
from qaa_cli.block.sharing import ROUNDING, run_on, with_work_qubits
from qaa_cli.errors import QaaError
from qaa_cli.gates.amplitudes.rounds import add_rounds
from qaa_cli.methods.choice.error_budget import NEARLY_UNITARY_SHARE
from qaa_cli.problems.base import Problem
from qaa_cli.problems.unitary import SingularRange, singular_range

_STATE_OPTIONS = {
    "stateprep": "--values, --oracle or ",
    "toeplitz": "--rhs, --rhs-function or ",
    "polyeval": "--state or ",
    "function": "--state or ",
}


def way_to_state(problem: Problem) -> str:
    return f"add {_STATE_OPTIONS.get(problem.kind, '')}--input"


def require_unitary(problem: Problem, epsilon: float) -> SingularRange:
    known = singular_range(problem)
    if known and known.least and known.distance <= NEARLY_UNITARY_SHARE * epsilon * problem.unit:
        return known
    cause = "this one is too large to tell whether it is unitary"
    if known:
        cause = (
            f"this one is not unitary: its singular values run from {known.least:.7g} to "
            f"{known.greatest:.7g}, so its success depends on its input"
        )
    raise QaaError(
        f"amplification needs a state or a multiple of a unitary, and {cause}; "
        + way_to_state(problem)
    )


def epsilon_before(known: SingularRange, epsilon: float, unit: float) -> float:
    """The epsilon that a block may have, if it is to have this one once it is amplified."""
    growth = 1 + 3 * epsilon * unit / known.middle
    return epsilon / growth - 2 * known.distance / unit


def rounds_for(amplitude: float) -> int:
    """The fewest rounds that take this amplitude of success to 1."""
    angle = math.asin(min(amplitude * (1 + ROUNDING), 1.0))
    return math.ceil(math.pi / (4 * angle) - 0.5)


def amplify_unitary(block: Block, max_qubits: float = 0) -> Block:
    """The reflections may widen the circuit up to `max_qubits`, which saves T gates."""
    problem = block.problem
    known = require_unitary(problem, 2 * block.epsilon)
    amplitude = block.scale * known.middle
    if amplitude >= 1 - block.scale * block.error - ROUNDING:
        return block
    rounds = rounds_for(amplitude)
    limits.check("the number of amplification rounds", rounds, limits.ROUNDS)

    once = with_work_qubits(on_rows(block))
    circuit, data = start(problem.bits, block.circuit.registers[0].about)
    size = len(once.circuit.qubits("flag"))
    flags = circuit.register("flag", size, "flag", "the rounds bring these back to 0")
    run_on(circuit, once, data, flags)
    ratio = math.sin(math.pi / (4 * rounds + 2)) / amplitude
    if ratio < 1 - ROUNDING:
        (damping,) = circuit.register("damping", 1, "flag", "makes the rounds end exactly on 1")
        circuit.add("ry", damping, angle=2 * math.acos(ratio))
    add_rounds(circuit, [(math.pi, math.pi)] * rounds, max_qubits=max_qubits)
    circuit.phase += math.pi * (rounds % 2)  # Each round changes the sign.

    def share(epsilon: float) -> float:
        return (epsilon * problem.unit + known.distance) / known.middle

    def after(epsilon: float) -> float:
        error = known.middle * share(epsilon) * (1 + 3 * share(epsilon)) + known.distance
        return error / problem.unit

    count = "1 round" if rounds == 1 else f"{rounds} rounds"
    return Block(
        circuit,
        problem,
        block.method,
        1 / known.middle,
        after(block.epsilon),
        details=(*block.details, f"{count} of oblivious amplification"),
        error_used=after(block.used_epsilon),
        leak=2 * share(block.epsilon),
        uncompute=block.uncompute,
        device=block.device,
    )
