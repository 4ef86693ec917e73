"""Runs of gates on one pair of qubits, each rewritten in the fewest CX, to the last digit.

    U = (A ⊗ B) · exp(i(a·XX + b·YY + c·ZZ)) · (C ⊗ D)

That takes three CX, or two if c = 0 (Vidal and Dawson, arXiv:quant-ph/0307177). Qiskit's own pass
rounds angles of 1e-5 away. Here a run is replaced only if its matrix stays the same.
"""

from __future__ import annotations

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from qaa_cli.circuit import Gate, renumbered
from qaa_cli.circuit.basis import one_qubit_matrix
from qaa_cli.circuit.conditions import is_unitary

_ROUNDING = 1e-14  # in an entry of a run's matrix
_QUARTER = math.pi / 2
_ROWS = {
    ("cx", 0): [0, 1, 3, 2],
    ("cx", 1): [0, 3, 2, 1],
}  # by the control; qubit 0 is the high bit
_AXES = {"cx": "zx", "rz": "z", "rx": "x", "x": "x"}  # what a gate commutes with, on each qubit
_YY, _ZZ = np.fliplr(np.diag([-1, 1, 1, -1])), np.array([1, -1, -1, 1])


def cx_in(gates: Iterable[Gate]) -> int:
    return sum(3 if gate.name == "swap" else len(gate.qubits) == 2 for gate in gates)


def pair_of(run: Sequence[Gate]) -> tuple[int, ...]:
    """The qubits of a run. Its last gate acts on them all."""
    return run[-1].qubits


def runs_of(gates: Iterable[Gate]) -> list[list[Gate]]:
    """The same circuit, in runs. A measurement, a reset or a conditioned gate stays alone."""
    runs: list[list[Gate]] = []
    waiting: defaultdict[int, list[Gate]] = defaultdict(list)  # one-qubit gates, put off
    latest: dict[int, list[Gate]] = {}
    for gate in gates:
        a, b = gate.qubits[0], gate.qubits[-1]
        if not is_unitary(gate):
            runs += [*(waiting.pop(qubit) for qubit in gate.qubits if waiting[qubit]), [gate]]
            latest[a], latest[b] = [], []
        elif a == b:
            waiting[a].append(gate)
        else:
            if a not in latest or latest[a] is not latest.get(b):
                latest[a] = latest[b] = []
                runs.append(latest[a])
            if gate.name == "swap":
                waiting[a], waiting[b] = (renumbered(waiting[q], {a: b, b: a}) for q in (b, a))
            else:
                latest[a] += waiting.pop(a, []) + waiting.pop(b, [])
            latest[a].append(gate)
    return runs + [run for run in waiting.values() if run]


def with_fewer_cx(gates: list[Gate], zeros: Iterable[int] = ()) -> tuple[list[Gate], float]:
    """Gates with fewer CX and their global phase, which do the same if `zeros` start in 0."""
    phases, before = [], math.inf
    while cx_in(gates) < before:
        before, fresh, out = cx_in(gates), set(zeros), []
        for run in runs_of(_without_commuting_pairs(gates)):
            pair = pair_of(run)
            known = tuple(at for at, qubit in enumerate(pair) if qubit in fresh)
            fresh.difference_update(pair)
            if len(run) == 1 and run[0].name == "swap":
                fresh.update(pair[1 - at] for at in known)
            if cx_in(run) > 1:
                new, phase = _shortest(tuple(renumbered(run, {pair[0]: 0, pair[1]: 1})), known)
                run = renumbered(new, pair)
                phases.append(phase)
            out += run
        gates = out
    return gates, math.fsum(phases)


def cx_to_swap_after(run: list[Gate]) -> int:
    """How many more CX a run on two qubits takes if it also swaps them."""
    if not is_unitary(run[-1]):
        return 3
    if cx_in(run) == 1:
        return 1
    a, b = pair_of(run)
    swapping = (*renumbered(run, {a: 0, b: 1}), Gate("swap", (0, 1)))
    return cx_in(_shortest(swapping, ())[0]) - cx_in(run)


def one_qubit_gates(matrix: Any, qubit: int) -> list[Gate]:
    """Rotations that make a 2 × 2 unitary, up to a phase."""
    top, bottom = matrix[:, 0] / cmath.sqrt(np.linalg.det(matrix))
    upper, lower = cmath.phase(top), cmath.phase(bottom)
    angles = (-lower - upper, 2 * math.atan2(abs(bottom), abs(top)), lower - upper)
    return [Gate(name, (qubit,), at) for name, at in zip(("rz", "ry", "rz"), angles, strict=True)]


def _without_commuting_pairs(gates: list[Gate]) -> list[Gate]:
    """Cancel equal CX that have only gates between them with which they commute."""
    axes: dict[int, str | None] = {}
    stretches: Counter[int] = Counter()  # for each qubit, how often its axis has changed
    unpaired: dict[tuple[int, ...], int] = {}
    cancelled = set()
    for at, gate in enumerate(gates):
        own = _AXES.get(gate.name) if is_unitary(gate) else None
        for place, qubit in enumerate(gate.qubits):
            axis = own and own[place]
            stretches[qubit] += axis is None or axis != axes.get(qubit)
            axes[qubit] = axis
        if own and gate.name == "cx":
            key = (*gate.qubits, *(stretches[qubit] for qubit in gate.qubits))
            if unpaired.setdefault(key, at) != at:
                cancelled |= {at, unpaired.pop(key)}
    return [gate for at, gate in enumerate(gates) if at not in cancelled]


@lru_cache(maxsize=16384)
def _shortest(run: tuple[Gate, ...], zeros: tuple[int, ...]) -> tuple[Sequence[Gate], float]:
    """The gates and phase for a run on qubits 0 and 1, of which `zeros` start in 0."""
    matrix = _matrix(run)
    inputs = [k for k in range(4) if not any(k >> (1 - qubit) & 1 for qubit in zeros)]
    offers = [_from_state(matrix[:, 0])] if len(zeros) == 2 else []
    offers.append(_from_unitary(matrix))
    if len(zeros) == 1:
        offers.append(_from_unitary(_with_two_cx(matrix, zeros[0])))
    for gates in sorted(offers, key=cx_in):
        if cx_in(gates) < cx_in(run):
            made, wanted = _matrix(gates)[:, inputs], matrix[:, inputs]
            phase = cmath.phase(np.vdot(made, wanted))
            if np.abs(made * cmath.exp(1j * phase) - wanted).max() <= _ROUNDING:
                return gates, phase
    return run, 0.0


def _matrix(gates: Iterable[Gate]) -> Any:
    matrix = np.eye(4, dtype=complex)
    for gate in gates:
        if len(gate.qubits) == 2:
            matrix = matrix[_ROWS.get((gate.name, gate.qubits[0]), [0, 2, 1, 3])]
        else:
            rows = matrix.reshape(1 + gate.qubits[0], 2, -1)
            matrix = (one_qubit_matrix(gate) @ rows).reshape(4, 4)
    return matrix


def _from_state(state: Any) -> list[Gate]:
    """A state of two qubits, by its Schmidt decomposition."""
    u, (large, small), v = np.linalg.svd(state.reshape(2, 2))
    entangling = [Gate("ry", (0,), 2 * math.atan2(small, large)), Gate("cx", (0, 1))]
    local = one_qubit_gates(u, 0) + one_qubit_gates(v.T, 1)
    return entangling + local if small > _ROUNDING else local


def _with_two_cx(matrix: Any, zero: int) -> Any:
    """A unitary with c = 0 that acts as `matrix` does while one qubit is in 0.

    There exp(iθ·ZZ) is a one-qubit gate, so θ is free. It is chosen to make a trace real (Shende,
    Markov and Bullock, arXiv:quant-ph/0308033).
    """
    special = matrix / np.linalg.det(matrix) ** 0.25
    diagonal = np.diagonal(_YY @ special.T @ _YY @ special)
    angle = math.atan2(diagonal.sum().imag, (diagonal @ _ZZ).real) / 2
    other_z = np.array([1, 1, -1, -1] if zero else [1, -1, 1, -1])
    return matrix * np.exp(1j * angle * (other_z - _ZZ))


def _from_unitary(matrix: Any) -> list[Gate]:
    from qiskit.synthesis import TwoQubitWeylDecomposition

    parts = TwoQubitWeylDecomposition(matrix, fidelity=None)
    a, b, c = parts.a, parts.b, parts.c
    cx, h = Gate("cx", (0, 1)), Gate("h", (1,))

    def turns(name: str, first: float, second: float) -> list[Gate]:
        return [Gate(name, (0,), first), Gate(name, (1,), second)]

    outer = [Gate("rx", (0,), -2 * a), Gate("rz", (1,), -2 * c), cx]
    if abs(c) > _ROUNDING:
        core = [Gate("rz", (1,), -_QUARTER), cx, *turns("rz", _QUARTER, _QUARTER)]
        core += [Gate("rx", (0,), 2 * b), h, cx, h, *outer]
    elif a <= _ROUNDING:
        core = []
    elif max(b, abs(2 * a - _QUARTER)) <= _ROUNDING:
        turn = Gate("h", (0,))
        core = [turn, cx, Gate("rz", (0,), -_QUARTER), Gate("rx", (1,), -_QUARTER), turn]
    else:
        core = [*turns("rx", _QUARTER, _QUARTER), cx, Gate("rz", (1,), -2 * b), *outer]
        core += turns("rx", -_QUARTER, -_QUARTER)
    first = one_qubit_gates(parts.K2l, 0) + one_qubit_gates(parts.K2r, 1)
    return first + core + one_qubit_gates(parts.K1l, 0) + one_qubit_gates(parts.K1r, 1)
