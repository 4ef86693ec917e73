"""The QFT with no rotation of its own, by additions into one phase-gradient register.

The flags `gradient` hold Σ e^(-iθg)·|g⟩, on which adding a number m is the phase e^(iθm). So they
are prepared once and serve every transform (Kitaev; Nam, Su and Maslov, arXiv:1803.04933). The
register reaches the finest angle, so nothing is rounded.

Two savings are ours. A controlled phase is half of it with a controlled sign, which takes no AND.
And the register is projected on |+⟩ and not unprepared, which costs about 1% of the scale.
"""

from __future__ import annotations

import math
from dataclasses import replace

from qaa_cli.circuit import Circuit, Gate, Qubits, inverse
from qaa_cli.circuit.conjugation import mark_conjugating
from qaa_cli.gates.arithmetic.adders import carry_out
from qaa_cli.gates.fourier.qft import fourier_transform

_NAME = "gradient"
_COARSEST = math.pi / 8  # the angle of the register's first qubit; each later one has half as much


def fourier_up_to_phases(circuit: Circuit, bits: Qubits) -> list[int]:
    """The QFT as `fourier_transform` returns it, but for a phase on each frequency.

    Call it inside `compute`. If the circuit `adds_phases`, finish that with `prepare_gradient`.
    """
    if not circuit.adds_phases or len(bits) <= 3:  # which need no rotation
        return fourier_transform(circuit, bits)
    # The bit y at place t gives the number L below it the phase π·y·L/2^t. With M the complement of
    # L where y is set and else L, that is π·(L - M)/2^(t + 1) and a phase on y. The terms in L add
    # up to S gates and to the phase that the top bit would give, negated.
    *low, below_top, top = bits
    circuit.each("s", low)
    circuit.add("h", top)
    circuit.add("cp", top, below_top, angle=math.pi / 2)
    circuit.add("x", top)
    with circuit.scratch(len(low)) as gated:
        with circuit.compute() as gating:
            circuit.extend(Gate("and", (top, *pair)) for pair in zip(low, gated, strict=True))
        turn_back(circuit, gated)
        circuit.uncompute(gating)
    circuit.add("x", top)
    for place in reversed(range(len(bits) - 1)):
        circuit.add("h", bits[place])
        circuit.each("cx", bits[:place], bits[place])
        turn_back(circuit, bits[:place])
        circuit.each("cx", bits[:place], bits[place])
    return list(reversed(bits))


def turn_back(circuit: Circuit, number: Qubits) -> None:
    """Add the phase -π/4 on the number's top bit, and half as much on each bit below."""
    circuit.each("tdg", number[-1:])
    if addend := number[:-1]:
        _add_to_gradient(circuit, addend)


def _add_to_gradient(circuit: Circuit, addend: Qubits) -> None:
    """The same from -π/8 down."""
    held = _gradient(circuit)
    missing = max(len(addend) - len(held), 0)
    held += circuit.register(_NAME, missing, "flag", "adding a number to it gives a phase")
    register = held[: len(addend)][::-1]
    with carry_out(circuit, register, addend, None, keep_sum=True) as carry:
        circuit.add("tdg", carry)


def _gradient(circuit: Circuit) -> list[int]:
    return [qubit for each in circuit.registers if each.name == _NAME for qubit in each.qubits]


def prepare_gradient(circuit: Circuit, worthwhile: float) -> float:
    """Put the register's preparation around the circuit, and return the factor on its scale.

    A qubit's rotation is undone only if that saves more than the share `worthwhile` of the scale.
    """
    qubits, overlap = _gradient(circuit), 1.0
    if not qubits:
        return overlap
    hadamards = [Gate("h", (qubit,), conjugating=True) for qubit in qubits]
    turns = [Gate("rz", (qubit,), math.ldexp(_COARSEST, -i)) for i, qubit in enumerate(qubits)]
    circuit.gates[:0] = [Gate("note", (), text="Prepare the phase gradient"), *hadamards, *turns]
    circuit.note("Project the phase gradient, which the additions have left as it was")
    for turn in turns:
        if 2 * math.sin(turn.angle / 4) ** 2 > worthwhile:
            circuit.gates.append(turn.inverse())
        else:
            overlap *= math.cos(turn.angle / 2)
    circuit.extend(hadamards)
    return overlap


def with_one_gradient(source: Circuit, *, measures_ands: bool) -> Circuit | None:
    """The same circuit, with each series of rotations as an addition into one new gradient.

    A series is phases of π/8, π/16, … in a row, all of one sign. A looked-up phase is one, and so
    is the preparation of a factor's own gradient. It gives None if that saves no rotations.
    """
    circuit = replace(source.with_gates([]), measures_ands=measures_ands, _spare=[])
    circuit.registers = [
        replace(each, name=f"own_{_NAME}") if each.name == _NAME else each
        for each in source.registers
    ]
    gates, at, replaced = source.gates, 0, 0
    while at < len(gates):
        series = _series(gates, at)
        if len(series) < 2:
            circuit.gates.append(gates[at])
            at += 1
            continue
        number = [gate.qubits[0] for gate in sorted(series, key=lambda gate: abs(gate.angle))]
        with circuit.aside() as adding:
            _add_to_gradient(circuit, number)
        circuit.extend(adding if series[0].angle < 0 else inverse(adding))
        circuit.phase -= sum(gate.angle / 2 for gate in series if gate.name == "rz")
        at, replaced = at + len(series), replaced + len(series)
    if replaced <= 2 * len(_gradient(circuit)):
        return None
    prepare_gradient(circuit, worthwhile=0.0)
    # Only part of a conjugating pair may have become an addition, so the marks are found anew.
    return circuit.with_gates(mark_conjugating(circuit.gates))


def _series(gates: list[Gate], at: int) -> list[Gate]:
    """The longest series that starts here, from its coarsest angle down or up to that."""
    series: list[Gate] = []
    while at < len(gates) and gates[at].name in ("p", "rz"):
        gate, at = gates[at], at + 1
        ratio = gate.angle / series[-1].angle if series else 2.0
        is_new = all(gate.qubits != other.qubits for other in series)
        if not (is_new and ratio in (0.5, 2.0) and 0 < abs(gate.angle) <= _COARSEST):
            break
        if len(series) > 1 and ratio != series[1].angle / series[0].angle:
            break
        series.append(gate)
    return series if any(abs(gate.angle) == _COARSEST for gate in series) else []
