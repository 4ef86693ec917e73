"""Proving from a file's gates that they are rounds of amplitude amplification.

The gates must be A, and then any number of times S, A⁻¹, Z, A. S puts a phase on the states that
succeed, and Z one on the state in which all qubits are 0. Such a circuit only multiplies the
successful branch of A by a number, which depends on nothing but that branch's length (Brassard,
Høyer, Mosca and Tapp, arXiv:quant-ph/0005055). Finding that form in the gates is ours.

For an operator Z tests only the flags, and the same holds for each of its singular values.
"""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice, takewhile
from typing import NamedTuple

from qaa_cli.circuit import RELATIVE_TOFFOLIS, Gate, Qubits, inverse, touched
from qaa_cli.circuit.tracking import Tracker
from qaa_cli.gates.amplitudes.chains import implied, unguarded
from qaa_cli.qasm.header import Header
from qaa_cli.verification.checkers.normal_form import (
    are_same,
    folded,
    reduced,
    respelled,
    with_late_hadamards,
    without_opening_phase,
)

Normal = Callable[[list[Gate]], tuple[list[Gate], float]]  # gives equal gates and a global phase

_PHASES = ("p", "cp")
_LOGIC = ("x", "rccx")
_MOST_GUESSES = 3  # at the marks; each takes a pass over all the gates
_MOST_GATES_OF_A = 8  # that may be mistaken for the start of a mark's logic


class Rounds(NamedTuple):
    once: list[Gate]  # A, or gates with the same successful branch
    phases: list[tuple[float, float]]  # of S and Z, in each round
    phase: float = 0.0  # a global one, beside that of the file

    def gain(self, length: float) -> complex:
        """What the rounds multiply the successful branch by, if it has this length after A."""
        length = min(length, 1.0)
        rest = math.sqrt(1 - length**2)
        good, bad = complex(length), complex(rest)
        for on_success, on_start in self.phases:
            good *= cmath.exp(1j * on_success)
            change = (cmath.exp(1j * on_start) - 1) * (length * good + rest * bad)
            good, bad = good + change * length, bad + change * rest
        return good / length if length else 1.0


class _Mark(NamedTuple):
    """A phase gate between some logic and its inverse, which together test some qubits."""

    at: int  # where the phase gate is
    written: int  # how many gates of the logic the file has on each side
    logic: list[Gate]
    tested: set[int]

    def repeats(self, gates: list[Gate], places: Sequence[int]) -> list[int]:
        """Those places that have the same mark, with any phase."""

        def shape(at: int) -> list[tuple[str, Qubits]]:
            return [(gate.name, gate.qubits) for gate in gates[at - self.written : at + 1]]

        return [at for at in places if at >= self.at and shape(at) == shape(self.at)]

    def with_phase(self, gate: Gate) -> list[Gate]:
        return [*self.logic, gate, *inverse(self.logic)]


def find_rounds(gates: Sequence[Gate], header: Header) -> Rounds | None:
    """The rounds, or None unless the gates have exactly that form."""
    plain = dict.fromkeys(RELATIVE_TOFFOLIS, "rccx")
    gates = [Gate(plain.get(g.name, g.name), g.qubits, g.angle) for g in gates if g.qubits]
    zeros = {*header.postselect, *(header.data if header.problem.acts_as == "state" else ())}
    gates, phase = without_opening_phase(gates, zeros)
    if rounds := _rounds_in(gates, header, reduced):
        return rounds._replace(phase=rounds.phase + phase)
    gates, more = respelled(gates)
    gates, last = reduced(gates)
    gates = with_late_hadamards(gates)
    for normal in (reduced, partial(folded, zeros=zeros)):
        if rounds := _rounds_in(gates, header, normal):
            return rounds._replace(phase=rounds.phase + phase + more + last)
    return None


def _rounds_in(gates: list[Gate], header: Header, normal: Normal) -> Rounds | None:
    """`normal` rewrites gates without changing what they do, so that equal circuits look alike."""
    gates, phase = normal(gates)
    for on_success, on_start, places in islice(_guesses(gates, header), _MOST_GUESSES):
        # Where A meets its inverse across a mark, the gates on other qubits have cancelled. So the
        # first copy lacks its end, the last one its start, and the inverse both.
        first = gates[: on_success.at - on_success.written]
        undoing = gates[on_success.at + 1 + on_success.written : on_start.at - on_start.written]
        once = first + undoing + gates[places[-1][1] + 1 + on_start.written :]
        while len(shorter := normal(once)[0]) < len(once):  # What cancels may let more fold.
            once = shorter

        # That is only a guess at A. The proof is that rounds built from it give the same gates.
        rebuilt = list(once)
        for success, start in places:
            rebuilt += on_success.with_phase(gates[success]) + inverse(once)
            rebuilt += on_start.with_phase(gates[start]) + once
        rebuilt, own_phase = normal(rebuilt)
        ours, theirs = _by_qubit(rebuilt), _by_qubit(gates)
        is_same = all(are_same(ours[qubit], theirs[qubit]) for qubit in {*ours, *theirs})
        if is_same and _keeps_others_clean(once, header, on_success, on_start):
            phases = [(gates[success].angle, gates[start].angle) for success, start in places]
            once = unguarded(once, _zero_flags(header))  # The guards only slow the engines.
            return Rounds(once, phases, phase - own_phase)
    return None


def _guesses(
    gates: list[Gate], header: Header
) -> Iterator[tuple[_Mark, _Mark, list[tuple[int, int]]]]:
    """Marks that may be S and Z, with the places of the two in each round."""
    success, data = header.postselect, set(header.data)
    places = [i for i, gate in enumerate(gates) if gate.name in _PHASES]
    if header.problem.acts_as == "operator":  # The two are the same, so they take turns.
        places = [i for i in places if are_same([gates[i]], [gates[i]._replace(angle=math.pi)])]
        marks = list(_marks(gates, places, dict.fromkeys(success, 0), bool))
        for mark in sorted(marks, key=lambda mark: -len(mark.tested)):
            found = mark.repeats(gates, places)
            if len(found) % 2 == 0 and not any(success.values()):
                pairs = list(zip(found[::2], found[1::2], strict=True))
                yield mark, mark._replace(at=found[1]), pairs
        return
    zeros = dict.fromkeys([*data, *success], 0)
    for on_start in islice(_marks(gates, places, zeros, lambda tested: tested > data), 1):
        earlier = [i for i in places if i < on_start.at]
        for on_success in _marks(gates, earlier, success, (on_start.tested - data).__eq__):
            successes, starts = (mark.repeats(gates, places) for mark in (on_success, on_start))
            if len(successes) == len(starts):
                yield on_success, on_start, list(zip(successes, starts, strict=True))


def _keeps_others_clean(once: list[Gate], header: Header, *marks: _Mark) -> bool:
    """Neither mark tests the other ancillas, so A must return them to 0 whatever the rest holds.

    The later links of a guarded cascade need only be 0 where its first link is.
    """
    success = header.postselect
    work = success.keys() - marks[0].tested
    work -= implied(once, _zero_flags(header))
    scratch = {qubit for mark in marks for qubit in touched(mark.logic) - mark.tested}
    tracker = Tracker(len(header.data) + len(success), work)
    for gate in once:
        tracker.apply(gate)
    return scratch <= work and not any(tracker.values[qubit] or success[qubit] for qubit in work)


def _zero_flags(header: Header) -> list[int]:
    return [qubit for qubit, bit in header.postselect.items() if not bit]


def _by_qubit(gates: Sequence[Gate]) -> dict[int, list[Gate]]:
    """Each qubit's gates in order. Circuits that agree in these are the same."""
    wires = defaultdict(list)
    for gate in gates:
        for qubit in gate.qubits:
            wires[qubit].append(gate)
    return wires


def _marks(
    gates: Sequence[Gate],
    places: Sequence[int],
    wanted: Mapping[int, int],
    is_right: Callable[[set[int]], bool],
) -> Iterator[_Mark]:
    """The phase gates at these places that act just when the right qubits are as `wanted`."""
    for at in places:
        size = 0
        while size < min(at, len(gates) - at - 1):
            before, after = gates[at - size - 1], gates[at + size + 1]
            if before.name not in _LOGIC or before != after:
                break
            size += 1
        # The outermost of those gates may belong to A.
        for own in range(size, max(size - _MOST_GATES_OF_A, -1), -1):
            logic, controls = list(gates[at - own : at]), gates[at].qubits
            tested = _tested(logic, controls)
            if not (set(tested) <= wanted.keys() and is_right(set(tested))):
                continue
            # An X that opens the logic may have cancelled with one in A.
            flipped = touched(takewhile(lambda gate: gate.name == "x", logic))
            logic[:0] = [Gate("x", (q,)) for q in tested if not wanted[q] and q not in flipped]
            if _is_conjunction(logic, controls, {qubit: wanted[qubit] for qubit in tested}):
                yield _Mark(at, own, logic, set(tested))
                break


def _tested(logic: list[Gate], controls: Qubits) -> list[int]:
    """The qubits that a mark reads, in order. One that a Toffoli first writes to is scratch."""
    is_read: dict[int, bool] = {}
    for gate in logic:
        for qubit in gate.qubits if gate.name == "rccx" else ():
            is_read.setdefault(qubit, qubit != gate.qubits[-1])
    for qubit in controls:
        is_read.setdefault(qubit, True)
    return [qubit for qubit, read in is_read.items() if read]


def _is_conjunction(logic: list[Gate], controls: Qubits, wanted: dict[int, int]) -> bool:
    """Whether the logic sets all `controls` just when the qubits are as `wanted`. Others are 0."""
    order = list(wanted)

    def controls_set(right: int) -> int | None:
        """With the first few qubits as wanted, the next one not, and the later ones unknown."""
        bits: dict[int, int | None] = dict.fromkeys(order)
        bits |= {qubit: wanted[qubit] for qubit in order[:right]}
        if right < len(order):
            bits[order[right]] = 1 - wanted[order[right]]
        for _, (*inputs, target), *_ in logic:
            flip, bit = _all_of([bits.get(qubit, 0) for qubit in inputs]), bits.get(target, 0)
            bits[target] = None if flip is None or bit is None else bit ^ flip
        return _all_of([bits.get(qubit, 0) for qubit in controls])

    return all(controls_set(right) == (right == len(order)) for right in range(len(order) + 1))


def _all_of(bits: list[int | None]) -> int | None:
    """The AND of bits, of which those that are None are unknown."""
    if 0 in bits:
        return 0
    return None if None in bits else 1
