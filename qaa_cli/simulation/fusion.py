"""Fusing a file's gates into steps.

One-qubit gates wait, multiplied together, until their qubit is needed. Gates on one target are
multiplied too, until together they take basis states to basis states. That finds the Toffolis
again in a file that spells them out, even where gates have cancelled between one and the next.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from qaa_cli.circuit import RELATIVE_TOFFOLIS, Gate
from qaa_cli.circuit.basis import one_qubit_matrix
from qaa_cli.errors import QaaError
from qaa_cli.simulation.steps import (
    FLIP,
    IDENTITY,
    GateStep,
    Matrix,
    Release,
    as_classical,
    dagger,
    multiplexer,
    times,
)

Matrices = tuple[Matrix, ...]

_MOST_CONTROLS = 3  # of a product; each one more doubles its matrices
_CX: Matrices = (IDENTITY, FLIP)
_RELATIVE_TOFFOLI: Matrices = (IDENTITY, (1, 0, 0, -1), IDENTITY, (0, -1j, 1j, 0))


class Fused(NamedTuple):
    """A circuit as steps.

    The outcome of each midway measurement is a control of its own, numbered -1, -2 and so on. A
    run fixes those controls as it fixes its input.
    """

    steps: list[GateStep]
    outcomes: list[int]


def fuse(gates: Iterable[Gate], postselect: Mapping[int, int]) -> Fused:
    """Each qubit of `postselect` is projected on its bit, as soon as its last gate has acted.

    Post-selecting early changes no amplitude, and frees the qubit's place for another.
    """
    fuser = _Fuser()
    for gate in gates:
        if gate.qubits:
            fuser.add(gate)
    return Fused(fuser.finish(postselect), fuser.outcomes)


@lru_cache(maxsize=4096)
def _matrices(name: str, angle: float) -> Matrices:
    if name in RELATIVE_TOFFOLIS:
        return _RELATIVE_TOFFOLI
    plain = name.lstrip("c")
    a, b, c, d = one_qubit_matrix(Gate(plain, (0,), angle)).ravel().tolist()
    idle = (1 << (len(name) - len(plain))) - 1  # the values of the controls that do nothing
    return (IDENTITY,) * idle + ((a, b, c, d),)


class _Part(NamedTuple):
    time: float
    controls: tuple[int, ...]
    matrices: Matrices

    def then(self, later: _Part) -> _Part:
        controls = tuple(dict.fromkeys(self.controls + later.controls))
        places = [controls.index(control) for control in later.controls]
        matrices = tuple(
            times(
                later.matrices[sum((j >> place & 1) << i for i, place in enumerate(places))],
                self.matrices[j % len(self.matrices)],
            )
            for j in range(2 ** len(controls))
        )
        return _Part(later.time, controls, matrices)


class _Fuser:
    def __init__(self) -> None:
        self.outcomes: list[int] = []
        self._time = 0
        self._steps: list[tuple[float, GateStep]] = []
        self._last_use: dict[int, float] = {}
        self._waiting: dict[int, Matrix] = {}  # the one-qubit gates that come after all else
        # For a target, its gates that are not yet classical together: their product, and each.
        self._open: dict[int, tuple[_Part, list[_Part]]] = {}
        self._targets_of: defaultdict[int, set[int]] = defaultdict(set)  # open, by control
        self._outcome_in_bit: dict[int | None, int] = {}
        self._outcome_in_qubit: dict[int, int] = {}  # for a qubit that has just been measured
        self._just_reset: set[int] = set()

    def add(self, gate: Gate) -> None:
        *controls, target = gate.qubits
        if gate.name == "reset":
            return self._reset(target)
        if self._outcome_in_qubit or self._just_reset:
            self._restore_outcomes(gate.qubits)
        if gate.name == "measure":
            return self._measure(target, gate.bit)
        if gate.name.endswith("swap"):
            exchange = gate._replace(name="cx", qubits=(target, controls[-1]))
            for part in (exchange, gate._replace(name="c" * len(controls) + "x"), exchange):
                self.add(part)
            return None
        matrices = _matrices(gate.name, gate.angle)
        if gate.bit is not None:
            if gate.bit not in self._outcome_in_bit:
                return None  # bits start as 0
            controls.append(self._outcome_in_bit[gate.bit])
            matrices = (IDENTITY,) * len(matrices) + matrices
        if controls:
            return self._add_controlled(target, tuple(controls), matrices)
        self._waiting[target] = times(matrices[0], self._waiting.get(target, IDENTITY))
        return None

    def _measure(self, qubit: int, bit: int | None) -> None:
        """Project on the outcome, and leave the qubit in 0 as the reset that follows will."""
        outcome = -1 - len(self.outcomes)
        self.outcomes.append(outcome)
        self._outcome_in_bit[bit] = self._outcome_in_qubit[qubit] = outcome
        self._time += 1
        self._close_around(qubit)
        before = self._waiting.pop(qubit, IDENTITY)
        part = _Part(self._time, (outcome,), (before, times(FLIP, before)))
        self._emit(qubit, part, Release.MEASURED)

    def _reset(self, qubit: int) -> None:
        if self._outcome_in_qubit.pop(qubit, None) is None and qubit not in self._just_reset:
            raise QaaError(
                f"the file resets qubit {qubit} midway; a reset is harmless only on a qubit that "
                "is known to be 0, or that has just been measured"
            )
        self._just_reset.add(qubit)

    def _restore_outcomes(self, qubits: Iterable[int]) -> None:
        """A measured qubit that is used with no reset still holds its outcome."""
        for qubit in qubits:
            self._just_reset.discard(qubit)
            if (outcome := self._outcome_in_qubit.pop(qubit, None)) is not None:
                self._add_controlled(qubit, (outcome,), _CX)

    def _add_controlled(self, target: int, controls: tuple[int, ...], matrices: Matrices) -> None:
        self._time += 1
        negated = sum(self._prepare_control(control) << i for i, control in enumerate(controls))
        self._close_readers(target)
        product, parts = self._open.get(target, (None, []))
        if product and len({*product.controls, *controls}) > _MOST_CONTROLS:
            self._close(target)
            product, parts = None, []
        before = self._waiting.pop(target, IDENTITY)
        matrices = tuple([times(matrices[j ^ negated], before) for j in range(len(matrices))])
        part = _Part(self._time, controls, matrices)
        product = product.then(part) if product else part

        # What all the matrices have in common can wait, and may yet cancel.
        common = product.matrices[0]
        undo, classical = dagger(common), [IDENTITY]
        for matrix in product.matrices[1:]:
            if not (rest := as_classical(times(undo, matrix))):
                self._open[target] = product, [*parts, part]
                for control in controls:
                    self._targets_of[control].add(target)
                return
            classical.append(rest)
        self._pop_open(target)
        self._emit(target, _Part(self._time, product.controls, tuple(classical)))
        self._waiting[target] = as_classical(common) or common

    def _prepare_control(self, qubit: int) -> bool:
        """Apply what the qubit is waiting for, unless that is classical. True if an X waits."""
        self._close(qubit)
        if qubit not in self._waiting:
            return False
        if classical := as_classical(self._waiting[qubit]):
            self._waiting[qubit] = classical
            return not classical[0]
        self._close_readers(qubit)
        self._emit(qubit, _Part(self._time, (), (self._waiting.pop(qubit),)))
        return False

    def _close_around(self, qubit: int) -> None:
        self._close(qubit)
        self._close_readers(qubit)

    def _close_readers(self, control: int) -> None:
        for target in sorted(self._targets_of.get(control, ())):
            self._close(target)

    def _close(self, target: int) -> None:
        """Stop waiting for a target's gates to become classical."""
        if target in self._open:
            product, parts = self._open[target]
            self._pop_open(target)
            # Steps on few qubits take the fewest swaps.
            fewest = min(len(part.controls) for part in parts)
            for part in [product] if len(product.controls) == fewest else parts:
                self._emit(target, part)

    def _pop_open(self, target: int) -> None:
        if target in self._open:
            for control in self._open.pop(target)[0].controls:
                self._targets_of[control].discard(target)

    def _emit(self, target: int, part: _Part, release: Release | None = None) -> None:
        unitary = multiplexer(tuple([as_classical(matrix) or matrix for matrix in part.matrices]))
        if release or not unitary.is_identity:
            self._steps.append((part.time, GateStep(target, part.controls, unitary, release)))
            for qubit in (target, *part.controls):
                self._last_use[qubit] = max(part.time, self._last_use.get(qubit, 0))

    def finish(self, postselect: Mapping[int, int]) -> list[GateStep]:
        self._restore_outcomes(list(self._outcome_in_qubit))
        for target in list(self._open):
            self._close(target)
        for qubit in sorted({*self._waiting, *postselect}):
            last = self._waiting.get(qubit, IDENTITY)
            last = times(FLIP, last) if postselect.get(qubit) else last
            part = _Part(self._last_use.get(qubit, 0) + 0.5, (), (last,))
            self._emit(qubit, part, Release.POSTSELECTED if qubit in postselect else None)
        return [step for _, step in sorted(self._steps, key=lambda timed: timed[0])]
