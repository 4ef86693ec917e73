"""The paper's three circuits for x/2^n: Figs. 2, 7 and 3.

Each is a sum with one term for each bit. The circuit is H on the controls, then the terms, then H
again. That leaves the sum on the branch where the controls are 0 and the work qubit is 1.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit
from qaa_cli.circuit.cost import Cost
from qaa_cli.methods.choice.request import Request
from qaa_cli.problems.stateprep import StatePrep

_TOFFOLI = Cost(cx=6, t=7, depth=6)  # the least that each control of a term costs


class _BitTerm(NamedTuple):
    pattern: dict[int, int]  # for each control that matters, the value that selects this term
    amplitude: float


def _binary(value: int, bits: int) -> dict[int, int]:
    return {i: value >> i & 1 for i in range(bits)}


def _unary(count: int) -> dict[int, int]:
    return {i: int(i < count) for i in range(count + 1)}


def _control_count(n: int) -> int:
    return (n - 1).bit_length()


def figure_2(problem: StatePrep, request: Request) -> Iterator[Block]:
    """Fig. 2: ⌈log₂ n⌉ + 1 extra qubits, scale 2^-⌈log₂ n⌉."""
    m = _control_count(problem.n)
    request.must_beat(m * problem.n * _TOFFOLI, 2.0**-m)
    terms = [_BitTerm(_binary(i, m), 0.5 ** (i + 1)) for i in range(problem.n)]
    yield _add_up(problem, "paper-basic", m, 2.0**-m, [("Fig. 2", terms)])


def figure_7(problem: StatePrep, request: Request) -> Iterator[Block]:
    """Fig. 7: n + 1 extra qubits, O(n²) Toffolis, scale 1."""
    request.must_beat(problem.n**2 / 2 * _TOFFOLI, 1.0)
    limits.check("the number of gates", 18 * problem.n * problem.bits, limits.FLAT_GATES, "lower n")
    terms = [_BitTerm(_unary(i), 1.0) for i in range(problem.n)]
    yield _add_up(problem, "paper-unary", problem.n, 1.0, [("Fig. 7", terms)])


def figure_3(problem: StatePrep, request: Request) -> Iterator[Block]:
    """Fig. 3: ⌈log₂ n⌉ + 2 extra qubits, O(n log n) Toffolis, scale 1/2."""
    m = _control_count(problem.n)
    request.must_beat(m * problem.n * _TOFFOLI, 0.5)
    high = [_BitTerm({**_unary(i), m: 0}, 1.0) for i in range(m)]
    low = [_BitTerm({**_binary(i, m), m: 1}, 0.5 ** (i + 1)) for i in range(problem.n - m)]
    yield _add_up(
        problem, "paper", m + 1, 0.5, [("Fig. 3, part I", high), ("Fig. 3, part II", low)]
    )


def _add_up(
    problem: StatePrep,
    method: str,
    control_count: int,
    scale: float,
    stages: Sequence[tuple[str, list[_BitTerm]]],
) -> Block:
    """The circuit for titled groups of terms. The first term is the top bit's, and so on down."""
    circuit, data = start(problem.bits)
    controls = circuit.register(
        "control", control_count + problem.complex, "flag", "picks a bit of the sum"
    )
    (work,) = circuit.register("work", 1, "flag", "its 1 state carries the amplitude")
    circuit.note("Put the controls in uniform superposition")
    with circuit.compute() as superposition:
        circuit.each("h", controls)
    names = [" of the real part", " of the imaginary part"] if problem.complex else [""]
    for part, name in enumerate(names):
        unread = data[part * problem.n : (part + 1) * problem.n]
        sign = -1 if problem.signed else 1
        for title, terms in stages:
            if terms:
                circuit.note(f"{title}: one term for each bit{name}")
            for pattern, amplitude in terms:
                chosen = {controls[i]: bit for i, bit in pattern.items()}
                if problem.complex:
                    chosen[controls[-1]] = part
                chosen[unread.pop()] = 1
                _term(circuit, chosen, work, sign * amplitude, imaginary=part == 1)
                sign = 1  # Only the top bit can have a negative weight.
    circuit.uncompute(superposition, "Add the terms up")
    halvings = problem.signed + problem.complex
    borrows = any(gate.name == "mcx" for gate in circuit.gates)
    details = ("multi-controlled gates borrow idle data qubits",) if borrows else ()
    return Block(
        circuit, problem, method, scale / 2**halvings, ones=frozenset({work}), details=details
    )


def _term(
    circuit: Circuit, pattern: dict[int, int], work: int, amplitude: float, *, imaginary: bool
) -> None:
    """Put `amplitude` on the 1 state of `work`, which is 0 wherever `pattern` holds.

    On a qubit in 0, R(θ)·Z·R(-θ) acts as R(2θ) does. It needs one multi-controlled gate, where a
    controlled rotation needs two.
    """
    with circuit.compute() as computed:
        circuit.each("x", [qubit for qubit, bit in pattern.items() if not bit])
        if imaginary:
            # Rx brings a factor -i, so the angle has the opposite sign to give +i.
            circuit.add("rx", work, angle=math.asin(amplitude))
        elif amplitude != 1:
            circuit.add("ry", work, angle=-math.asin(amplitude))
        if imaginary or amplitude != 1:
            circuit.add("h", work)
    circuit.flip(pattern, work)
    circuit.uncompute(computed)
