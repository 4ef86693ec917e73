"""A test of an observable that needs no control, if the observable only turns one flag.

A table turns its flag by an angle Θ that depends on the data, which leaves the amplitude cos(Θ/2)
on 0. Half of that turn leaves 0 with the probability cos²(Θ/4) = (1 + cos(Θ/2))/2. That is the
outcome of a Hadamard test, for a third of the CX gates and with one qubit fewer.

Grover's step turns the flag, marks it and turns it back. The mark reverses the sense of a turn, so
that is one turn by twice the angle, for half of the gates again.
"""

from __future__ import annotations

import math
from collections import Counter
from itertools import takewhile

from qaa_cli.block import Block
from qaa_cli.circuit import Gate, Qubits


def half_turn(observable: Block) -> list[Gate] | None:
    """The gates that go between the test's two H, or None if the observable has another form.

    The form is H, then Rz and CX onto the flag, then H. The flag is the qubit after the data.
    """
    flag = observable.data_qubits
    if observable.num_qubits != flag + 1 or observable.ones or not observable.problem.rows.full:
        return None
    gates = [gate for gate in observable.circuit.gates if gate.name != "note"]
    if not all(gate.qubits[-1:] == (flag,) for gate in gates):
        return None
    # A file holds its global phase as Rz gates on the flag while that is still 0.
    phases = [-gate.angle / 2 for gate in takewhile(lambda gate: gate.name == "rz", gates)]
    half_turns = math.fsum([observable.circuit.phase, *phases]) / math.pi
    names = [gate.name for gate in gates[len(phases) :]]
    has_form = len(names) > 1 and names[0] == names[-1] == "h" and {*names[1:-1]} <= {"rz", "cx"}
    if not has_form or abs(half_turns - round(half_turns)) > 1e-9:
        return None
    halved = [Gate(g.name, g.qubits, g.angle / 2) for g in gates[len(phases) + 1 : -1]]
    is_negated = round(half_turns) % 2 == 1
    return [*halved, Gate("z", (flag,))] if is_negated else halved


def last_turn(gates: list[Gate], read: Qubits) -> list[Gate]:
    """The end of `gates`, if it turns the one qubit that is read about Z and then applies H."""
    if len(read) != 1 or not gates or (gates[-1].name, gates[-1].qubits) != ("h", tuple(read)):
        return []
    turn = list(takewhile(lambda g: g.name in ("rz", "cx") and g.qubits[-1] in read, gates[-2::-1]))
    return gates[-len(turn) - 1 :] if any(gate.name == "rz" for gate in turn) else []


def around_mark(turn: list[Gate]) -> list[Gate]:
    """A `last_turn`, a Z on its qubit, and the turn's inverse."""
    *walk, hadamard = turn
    doubled = [Gate(gate.name, gate.qubits, 2 * gate.angle) for gate in walk]
    # The inverse would have undone the flips that the walk leaves.
    flips = Counter(gate.qubits for gate in walk if gate.name == "cx")
    closing = [Gate("cx", qubits) for qubits, count in flips.items() if count % 2]
    return [*doubled, *closing, Gate("x", hadamard.qubits)]
