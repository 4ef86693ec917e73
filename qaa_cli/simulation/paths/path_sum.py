"""A circuit as a sum over paths through basis states.

    amplitude(x) = Σ over the free bits of Π factors

A step that makes a superposition gives its target a new free bit, and any other step gives it a
Boolean function of earlier bits. Each of those is a node. A factor is the entry that one step
contributes, as a table over a few nodes. Equal functions are one node, so the half of a circuit
that undoes the other adds factors and hardly any nodes. This use of the path sum is ours.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qaa_cli.simulation.fingerprints import Fingerprints
from qaa_cli.simulation.steps import (
    IDENTITY,
    ROUNDING,
    GateStep,
    Monomials,
    Multiplexer,
    Release,
    as_classical,
    multiplexer,
    times,
)

# Twice the number of a node, plus 1 if it is negated. Node 0 is the constant 0.
Literal = int

_HADAMARD = (0.5**0.5, 0.5**0.5, 0.5**0.5, -(0.5**0.5))
_WIDEST_FACTOR = 6  # more would sum out more free bits in advance, in tables twice as long each


class PathFactor(NamedTuple):
    reads: tuple[Literal, ...]
    table: tuple[complex, ...]  # with the first literal as the lowest bit of the index


class NodeFunction(NamedTuple):
    """`node` is the XOR of `start` and of some ANDs of the `controls`."""

    node: int
    start: Literal
    controls: tuple[Literal, ...]
    ands: Monomials

    @property
    def reads(self) -> tuple[Literal, ...]:
        return self.start, *self.controls


class FreeBit(NamedTuple):
    node: int


Term = PathFactor | NodeFunction | FreeBit


@dataclass
class PathSum:
    terms: list[Term] = field(default_factory=list)  # in the order of the circuit
    index: list[Literal] = field(default_factory=list)  # the bits of x, which are not summed over
    constant: complex = 1.0


def diagonal_paths(
    steps: Iterable[GateStep], data: Sequence[int], bits: Mapping[int, int]
) -> tuple[PathSum, PathSum | None]:
    """⟨x|U|x⟩, with the outcomes in `bits`, and a second sum if the data may have changed.

    That one adds every other ⟨y|U|x⟩ with a random weight, so the two agree only if those are 0.
    """
    tracer = _Tracer(bits)
    tracer.sum.index = [tracer.give_new_bit(qubit) for qubit in data]
    for step in steps:
        tracer.add(step)
    ends, paths = [tracer.read(qubit) for qubit in data], tracer.sum
    changed = [pair for pair in zip(paths.index, ends, strict=True) if pair[0] != pair[1]]
    if not changed:
        return paths, None

    def weighted(weights: Iterable[complex]) -> PathSum:
        factors = (PathFactor(pair, (1, w, w, 1)) for pair, w in zip(changed, weights, strict=True))
        return replace(paths, terms=[*paths.terms, *factors])

    phases = np.exp(2j * np.pi * np.random.default_rng(0).random(len(changed)))
    return weighted([0] * len(changed)), weighted(phases.tolist())


def paths_if_diagonal(steps: Sequence[GateStep], inputs: Sequence[int]) -> PathSum | None:
    """⟨x|U|x⟩, if on every path the inputs end as they began and all other qubits end in 0."""
    tracer = _Tracer({})
    tracer.sum.index = [tracer.give_new_bit(qubit) for qubit in inputs]
    for step in steps:
        tracer.add(step)
    starts = dict(zip(inputs, tracer.sum.index, strict=True))
    touched = {step.target for step in steps}
    return tracer.sum if all(tracer.read(q) == starts.get(q, 0) for q in touched) else None


def state_paths(steps: Iterable[GateStep], data: Sequence[int], bits: Mapping[int, int]) -> PathSum:
    """⟨x|U|0⟩. A free bit that a data qubit ends with becomes a bit of x."""
    tracer = _Tracer(bits)
    for step in steps:
        tracer.add(step)
    ends, paths = [tracer.read(qubit) for qubit in data], tracer.sum
    free = {term.node for term in paths.terms if isinstance(term, FreeBit)}
    for qubit, end in zip(data, ends, strict=True):
        if end >> 1 in free:
            free.remove(end >> 1)
            paths.index.append(end)
        else:
            paths.index.append(tracer.give_new_bit(qubit))
            paths.terms.append(PathFactor((end, paths.index[-1]), (1, 0, 0, 1)))
    paths.terms = [t for t in paths.terms if not isinstance(t, FreeBit) or t.node in free]
    return paths


def matrix_paths(
    steps: Iterable[GateStep], inputs: Sequence[int], outputs: Sequence[int]
) -> tuple[PathSum, list[Literal]]:
    """⟨y|U|x⟩, and the bits of y. Those are nodes of their own, as the bits of x are."""
    tracer = _Tracer({})
    tracer.sum.index = [tracer.give_new_bit(qubit) for qubit in inputs]
    for step in steps:
        tracer.add(step)
    pairs = [(tracer.read(qubit), tracer.give_new_bit(qubit)) for qubit in outputs]
    tracer.sum.terms += [PathFactor(pair, (1, 0, 0, 1)) for pair in pairs]
    return tracer.sum, [bit for _, bit in pairs]


def backward_paths(
    steps: Sequence[GateStep], data: Sequence[int], bits: Mapping[int, int]
) -> PathSum:
    """The same, as ⟨0|Uᵀ|x⟩. Arithmetic that ends on the data then starts from x, on one path."""
    tracer, transposed, live = _Tracer(bits), [], set(bits)
    for step in steps:
        transposed += [_projection(qubit) for qubit in step.qubits if qubit not in live]
        matrices = tuple((a, c, b, d) for a, b, c, d in step.unitary.matrices)
        transposed.append(GateStep(step.target, step.controls, multiplexer(matrices)))
        live.update(step.qubits)
        if step.release:  # Backward, the qubit starts here in 0.
            live.remove(step.target)
            tracer.sum.constant *= step.release.weight
    transposed += [_projection(qubit) for qubit in data if qubit not in live]
    tracer.sum.index = [tracer.give_new_bit(qubit) for qubit in data]
    for step in reversed(transposed):
        tracer.add(step)
    return tracer.sum


def reached(steps: Iterable[GateStep], data: Sequence[int], count: int, seed: int) -> list[int]:
    """Where random paths from 0 end. They go wherever the circuit can put much amplitude."""
    rng = np.random.default_rng(seed)
    bits: defaultdict[int, np.ndarray] = defaultdict(lambda: np.zeros(count, np.int64))
    for step in steps:
        case = sum(bits[qubit] << i for i, qubit in enumerate(step.controls))
        to_one = np.array(step.unitary.matrices)[case, 2 + bits[step.target]]
        is_one = (rng.random(count) < np.abs(to_one) ** 2) & (not step.release)
        bits[step.target] = is_one.astype(np.int64)
    return list(np.sum([bits[qubit].astype(object) << i for i, qubit in enumerate(data)], axis=0))


def _projection(qubit: int) -> GateStep:
    return GateStep(qubit, (), multiplexer((IDENTITY,)), Release.POSTSELECTED)


class _Unread(NamedTuple):
    """The amplitudes of a qubit that nothing has read since it went into superposition."""

    reads: tuple[Literal, ...]
    amplitudes: np.ndarray  # a row of two for each value of `reads`


class _Tracer:
    def __init__(self, bits: Mapping[int, int]) -> None:
        self.sum = PathSum()
        self._functions = Fingerprints()
        self._value = dict(bits)  # each qubit's fingerprint
        self._nodes = {0: 0}  # by the fingerprint less its lowest bit, which negates
        self._unread: dict[int, _Unread] = {}
        self._turned: set[int] = set()  # qubits whose value is that in the X basis

    def give_new_bit(self, qubit: int) -> Literal:
        self._value[qubit] = self._functions.variable() & ~1
        self._nodes[self._value[qubit] >> 1] = len(self._nodes)
        return self.read(qubit)

    def _turn(self, qubit: int) -> None:
        self._turned.discard(qubit)
        self._superpose(qubit, (), multiplexer((_HADAMARD,)), None)

    def read(self, qubit: int) -> Literal:
        if qubit in self._turned:
            self._turn(qubit)
        if unread := self._unread.pop(qubit, None):
            bit = self.give_new_bit(qubit)
            self.sum.terms.append(FreeBit(bit >> 1))
            self._add_factor((bit, *unread.reads), unread.amplitudes.ravel().tolist())
        value = self._value.get(qubit, 0)
        return 2 * self._nodes[value >> 1] + (value & 1)

    def add(self, step: GateStep) -> None:
        target, release = step.target, step.release
        known = tuple(None if (bit := self.read(q)) > 1 else bit for q in step.controls)
        unitary, left = step.unitary.given(known)
        controls = [step.controls[i] for i in left]
        reads = tuple(map(self.read, controls))
        in_x_basis = _in_x_basis(unitary)
        is_turned = target in self._turned and in_x_basis.classical and not release
        if target in self._turned and not is_turned:
            self._turn(target)
        unread = self._unread.get(target)
        if unread and len({*unread.reads, *reads}) >= _WIDEST_FACTOR:
            # Flat CZ gates may have lost their Hadamards. The X basis then has the fewer paths.
            turned = np.abs(unread.amplitudes @ np.reshape(_HADAMARD, (2, 2))) > ROUNDING
            is_sparser = turned.sum() < np.count_nonzero(unread.amplitudes)
            if is_turned := bool(is_sparser and in_x_basis.classical and not release):
                self._turn(target)
            self.read(target)
        if is_turned:
            self._turned.discard(target)
            self._permute(target, controls, in_x_basis)
            self._turned.add(target)
            return
        if target in self._unread or release or not unitary.classical:
            self._superpose(target, reads, unitary, release)
        else:
            self._permute(target, controls, unitary)

    def _permute(self, target: int, controls: list[int], unitary: Multiplexer) -> None:
        start, *reads = map(self.read, (target, *controls))
        if not unitary.phases.is_identity:
            self._add_factor((start, *reads), unitary.phase_table)
        flip = self._functions.evaluate(unitary.flips, [self._value[q] for q in controls])
        value = self._value[target] = self._value.get(target, 0) ^ flip
        if value >> 1 not in self._nodes:
            node = self._nodes[value >> 1] = len(self._nodes)
            self.sum.terms.append(
                NodeFunction(node, start ^ (value & 1), tuple(reads), unitary.flips)
            )

    def _superpose(
        self, target: int, reads: tuple[Literal, ...], unitary: Multiplexer, release: Release | None
    ) -> None:
        """Multiply the step into the target's amplitudes, which sums over the bit between."""
        before = self._unread.pop(target, None) or _Unread((self.read(target),), np.eye(2))
        both = tuple(dict.fromkeys(bit & ~1 for bit in before.reads + reads if bit > 1))
        matrices = np.reshape(unitary.matrices, (-1, 2, 2))[_cases(reads, both)]
        after = np.einsum("kij,kj->ki", matrices, before.amplitudes[_cases(before.reads, both)])
        after[np.abs(after) < ROUNDING] = 0
        if release:
            self._value[target] = 0
            self._add_factor(both, (after[:, 0] * release.weight).tolist())
        else:
            self._unread[target] = _Unread(both, after)

    def _add_factor(self, reads: tuple[Literal, ...], table: Sequence[complex]) -> None:
        if all(abs(entry - table[0]) <= ROUNDING * abs(entry) for entry in table):
            self.sum.constant *= table[0]
            return
        if abs(abs(table[0]) - 1) < ROUNDING:  # what is left is mostly signs, which are quick
            self.sum.constant *= table[0]
            table = [entry / table[0] for entry in table]
        self.sum.terms.append(PathFactor(reads, tuple(table)))


@lru_cache(maxsize=2**14)
def _in_x_basis(unitary: Multiplexer) -> Multiplexer:
    turned = (times(_HADAMARD, times(matrix, _HADAMARD)) for matrix in unitary.matrices)
    return multiplexer(tuple(as_classical(matrix) or matrix for matrix in turned))


def _cases(reads: Sequence[Literal], among: Sequence[Literal]) -> np.ndarray:
    """The value of `reads` for each value of `among`, which holds all their nodes unnegated."""
    every = np.arange(2 ** len(among))
    cases = np.zeros_like(every)
    for i, literal in enumerate(reads):
        node = every >> among.index(literal & ~1) & 1 if literal > 1 else 0
        cases |= (node ^ (literal & 1)) << i
    return cases
