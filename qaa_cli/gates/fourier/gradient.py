"""The QFT with no rotation of its own, by additions into one phase-gradient register.

The flags `gradient` hold Σ e^(-iθg)·|g⟩, on which adding a number m is the phase e^(iθm). So they
are prepared once and serve every transform (Kitaev; Nam, Su and Maslov, arXiv:1803.04933). The
register reaches the finest angle, so nothing is rounded.

Two savings are ours. A controlled phase is half of it with a controlled sign, which takes no AND.
And the register is projected on |+⟩ and not unprepared, which costs about 1% of the scale.
"""

from __future__ import annotations

import math

from qaa_cli.circuit import Circuit, Gate, Qubits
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
