"""Running the factors of a product on the same ancillas.

Work qubits return to 0, so any block may use them next. Flags are shared in two ways.

A block that always succeeds leaves its flags in 0, but for an amplitude l, its leak. What leaks
from block i spoils the product only if a later block j brings it back, so the error in amplitude
grows by at most Σ l_i·l_j over all i < j. That bound is ours.

After any other block, a counter takes one step if the flags are 0, and the run succeeds if it has
taken every step (the compression gadget of Low and Wiebe, arXiv:1805.00675). Ours counts down in
Gray code. A step is then one Toffoli of many controls, and a run that misses one is left behind.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from enum import IntEnum
from typing import TypeVar

from qaa_cli.block.encoding import Encoding
from qaa_cli.block.placed import Placed
from qaa_cli.circuit import Circuit, Qubits, Register
from qaa_cli.circuit.refold import refold
from qaa_cli.circuit.tracking import returning_to_zero
from qaa_cli.gates.amplitudes.reflection import mark
from qaa_cli.problems.unitary import singular_range

B = TypeVar("B", bound=Encoding)

ROUNDING = 1e-12  # an amplitude of success this close to 1 is 1


class Sharing(IntEnum):
    """Which ancillas the factors of a product share. Each level is narrower than the one before."""

    UNITARIES = 0  # those of the factors that always succeed
    WORK = 1  # also the work qubits of the others
    FLAGS = 2  # all, by a counter


LEVEL = ContextVar("sharing", default=Sharing.UNITARIES)


@contextmanager
def sharing(level: Sharing) -> Iterator[None]:
    """Every product that is made inside the `with` shares this much."""
    token = LEVEL.set(level)
    try:
        yield
    finally:
        LEVEL.reset(token)


def with_work_qubits(block: B) -> B:
    """The block, with each flag that provably returns to 0 made a work qubit.

    In a block that was read from a file, every ancilla starts as a flag.
    """
    source = block.circuit
    gates, _ = refold(source.gates)
    known = [*source.qubits("work"), *source.scratch_qubits]
    work = returning_to_zero(gates, source.width, set(source.qubits("flag")) - block.ones, known)
    if not work:
        return block
    circuit = source.with_gates(source.gates)
    left = ((r, tuple(q for q in r.qubits if q not in work)) for r in source.registers)
    circuit.registers = [replace(register, qubits=qubits) for register, qubits in left if qubits]
    circuit.registers.append(Register("clean", tuple(sorted(work)), "work", "returned to 0"))
    return replace(block, circuit=circuit)


def with_leak(block: B) -> B:
    """The block with its `leak` worked out, which is None unless it always succeeds."""
    slack = block.error * block.scale + ROUNDING
    if not block.problem.rows.full or block.scale * block.problem.bound < 1 - slack:
        return replace(block, leak=None)
    proved = with_work_qubits(block)
    if not proved.circuit.qubits("flag"):
        return replace(proved, leak=0.0)
    if block.leak is not None:
        return proved
    known = singular_range(block.problem)
    if known is None or block.scale * known.least < 1 - 2 * slack:
        return block
    least = block.scale * (known.least - block.error)
    return replace(proved, leak=math.sqrt(1 - least**2) if least < 1 - ROUNDING else 0.0)


def leak_error(blocks: Sequence[Encoding]) -> float:
    """What leaks add to the error of the product, as a share of its greatest norm."""
    leaks = [block.leak for block in blocks if block.leak]
    return (sum(leaks) ** 2 - sum(leak**2 for leak in leaks)) / 2


def run_in_turn(circuit: Circuit, blocks: Sequence[Encoding], data: Qubits) -> None:
    """Append the blocks. Those with a `leak` share their flags, and the others get their own."""
    common = _shared_flags(circuit, [block for block in blocks if block.leak is not None])
    for block in blocks:
        flags = _shared_flags(circuit, [block]) if block.leak is None else common
        run_on(circuit, block, data, flags)


def _shared_flags(circuit: Circuit, blocks: Sequence[Encoding]) -> Qubits:
    size = max((len(block.circuit.qubits("flag")) for block in blocks), default=0)
    return circuit.register("flag", size, "flag", "the flags of the factors")


def run_on(circuit: Circuit, block: Encoding, data: Qubits, flags: Qubits) -> None:
    """Append the block on the first of these flags, with scratch for its work qubits."""
    source = block.succeeding_on_zeros().circuit
    own_flags, work = source.qubits("flag"), source.qubits("work")
    with circuit.scratch(len(work)) as lent:
        own, places = [*range(len(data)), *work, *own_flags], [*data, *lent, *flags]
        where = dict(zip(own, places, strict=False))
        Placed(circuit, source, where, flags, frozenset(), flags).run()


def run_counted(circuit: Circuit, blocks: Sequence[Encoding], data: Qubits) -> None:
    """Append the blocks in turn on one set of flags, and count their successes."""
    flags = _shared_flags(circuit, blocks)
    # The last block's flags are post-selected as they are.
    left = max(sum(bool(block.circuit.qubits("flag")) for block in blocks) - 1, 0)
    counter = circuit.register("counter", left.bit_length(), "flag", "counts down the successes")

    def gray_code(count: int) -> set[int]:
        return {qubit for i, qubit in enumerate(counter) if (count ^ count >> 1) >> i & 1}

    circuit.each("x", sorted(gray_code(left)))
    for block in blocks:
        run_on(circuit, block, data, flags)
        used = flags[: len(block.circuit.qubits("flag"))]
        if used and left:
            circuit.note("Count the factor's success")
            (changing,) = gray_code(left) ^ gray_code(left - 1)
            circuit.add("h", changing, conjugating=True)
            mark(circuit, [*used, *counter], gray_code(left) | {changing}, math.pi)
            circuit.add("h", changing, conjugating=True)
            left -= 1
