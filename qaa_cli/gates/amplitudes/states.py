"""States prepared from qubits in 0: from a table of amplitudes, or with geometric weights.

A table is Σ v_k·|k⟩/‖v‖, by one multiplexed Ry for each qubit (Möttönen et al., quant-ph/0407010).
The staircase for geometric weights extends the one that Shukla and Vedula give for equal weights
(arXiv:2306.11747). Neither takes an ancilla.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.tables.multiplexer import diagonal, tour, walk, walsh


def rotate_fresh(circuit: Circuit, controls: Qubits, target: int, angles: ArrayLike) -> None:
    """Take `target` from 0 to Ry(angles[k])|0⟩ when the controls read k.

    The target first goes to |+⟩, which a CX leaves unchanged. That saves one CX of a multiplexed
    rotation, so M angles take at most M - 1.
    """
    terms = tour(walsh(np.asarray(angles) - math.pi / 2))
    circuit.add("ry", target, angle=math.pi / 2)
    walk(circuit, "ry", controls, target, [*reversed(terms), (0, 0.0)], conjugating=False)


def prepare(circuit: Circuit, qubits: Qubits, vectors: ArrayLike, selector: Qubits = ()) -> None:
    """Prepare a vector, normalised. Given several as rows, prepare row p when `selector` reads p.

    Each qubit, from the highest down, is rotated by an angle that depends on the qubits above it.
    A real vector of M entries takes under M CX, and a complex one under 2M.
    """
    table = np.atleast_2d(np.asarray(vectors))
    if len(table) > 1:
        table = np.pad(table, ((0, 0), (0, 2 ** len(qubits) - table.shape[1])))
    flat = table.ravel()
    lengths = np.abs(flat) if np.iscomplexobj(flat) else flat
    angles = []
    for _ in qubits:
        pairs = np.pad(lengths, (0, len(lengths) % 2)).reshape(-1, 2)
        lengths = np.hypot(pairs[:, 0], pairs[:, 1])
        angle = 2 * np.arctan2(pairs[:, 1], pairs[:, 0])
        # A pair of zeros can have any angle. Repeating another pair's makes more Walsh terms 0.
        angles.append(np.where(lengths > 0, angle, angle[np.argmax(lengths)]))
    for i in reversed(range(len(qubits))):
        rotate_fresh(circuit, [*qubits[i + 1 :], *selector], qubits[i], angles[i])
    if np.iscomplexobj(flat):
        diagonal(circuit, [*qubits, *selector], np.angle(flat))


def coin_angle(decay: float, level: int) -> float:
    """Half the Ry angle for bit `level` of the product state with probabilities e^(-decay·k)."""
    return math.atan(math.exp(-decay * 2.0**level / 2))


def rotate_unless(circuit: Circuit, control: int, target: int, angle: float) -> None:
    """Take `target` from 0 to Ry(2·angle)|0⟩ when `control` is 0, with one CX."""
    circuit.add("x", control, conjugating=True)
    circuit.add("ry", target, angle=-angle, conjugating=True)
    circuit.add("cz", control, target)
    circuit.add("ry", target, angle=angle, conjugating=True)
    circuit.add("x", control, conjugating=True)


def staircase(circuit: Circuit, steps: Qubits, angles: list[float]) -> None:
    """Set each of `steps` with amplitude sin(angle), provided that the one before it is set."""
    for i, (qubit, angle) in enumerate(zip(steps, angles, strict=True)):
        if i == 0:
            circuit.add("ry", qubit, angle=2 * angle)
        else:
            rotate_fresh(circuit, [steps[i - 1]], qubit, [0.0, 2 * angle])


def geometric(circuit: Circuit, qubits: Qubits, count: int, decay: float = 0.0) -> None:
    """Prepare probabilities in proportion to e^(-decay·k) for k < count, exactly.

    For a power of two this is a product state. Any other range is cut into intervals whose lengths
    are powers of two, one for each 1 in the binary form of `count`. A staircase chooses the
    interval, and the qubits below it then get their product state. It takes at most 2 CX a qubit.
    """
    levels = [i for i in reversed(range(count.bit_length())) if count >> i & 1]

    def weight(length: int) -> float:
        return -math.expm1(-decay * length) if decay else float(length)

    odds = [math.exp(-decay * 2**i) * weight(count % 2**i) / weight(2**i) for i in levels[:-1]]
    staircase(circuit, [qubits[i] for i in levels[:-1]], [math.atan(math.sqrt(x)) for x in odds])
    for i in range(levels[0]):
        if i < levels[-1]:
            circuit.add("ry", qubits[i], angle=2 * coin_angle(decay, i))
        else:
            above = min(level for level in levels if level > i)
            rotate_unless(circuit, qubits[above], qubits[i], coin_angle(decay, i))
