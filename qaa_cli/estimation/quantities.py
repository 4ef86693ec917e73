"""What can be estimated, each as a circuit whose chance of a good outcome is sin² θ."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from qaa_cli.block import Block, start
from qaa_cli.block.arithmetic import place_on_rows
from qaa_cli.circuit import Circuit, inverse, renumbered
from qaa_cli.circuit.decompose import decompose
from qaa_cli.errors import QaaError, warn
from qaa_cli.estimation.assembly import add_controlled_cheaply, in_turn, light_cone, placed_gates
from qaa_cli.estimation.half_turn import half_turn
from qaa_cli.functions.base import Function
from qaa_cli.gates.amplitudes.reflection import mark, mark_on
from qaa_cli.problems.base import DENSE_BITS, Operator, Problem, State
from qaa_cli.problems.functions.density import Density
from qaa_cli.problems.functions.polyeval import OnDomain

_WAY_OUT = "; generate a state, or add --input"
REAL_PART = "the target is complex, and this is the real part"


class GoodOutcome(NamedTuple):
    """Of `qubits`, those in `ones` read 1 and the others 0."""

    qubits: list[int]
    ones: frozenset[int] = frozenset()


class ErrorShare(NamedTuple):
    """How far one file's epsilon can move the number."""

    argument: str  # "state", "observable" or "overlap"
    epsilon: float
    bias: float


@dataclass(frozen=True)
class Quantity:
    """A number in the user's units. It is sin θ/scale, or offset + (2·sin² θ - tested)/scale."""

    name: str  # "length", "expectation", "overlap", "entry" or "mean"
    preparation: Circuit
    good: GoodOutcome
    scale: float
    errors: tuple[ErrorShare, ...]
    blocks: tuple[Block, ...]  # the state, and then any observable or other state
    offset: float = 0.0
    # For a quantity whose second block qaa has built: what was asked, as in "entry at row 3".
    question: str | None = None
    function: Function | None = None  # the f of Σ|ψ|²·f, if an expression gave it
    classical: Callable[[], complex | None] | None = None  # a shorter way to the targets' value
    notes: tuple[str, ...] = ()
    is_magnitude: bool = False  # of an overlap, in place of its real part
    tested: float = 1.0  # the chance of the branches in which a Hadamard test can be good
    border: float | None = None  # It is enough to know on which side of this the number lies.

    @property
    def bias(self) -> float:
        """The most by which the circuits' own errors move the number."""
        return sum(share.bias for share in self.errors)

    @property
    def errors_of_files(self) -> tuple[ErrorShare, ...]:
        """The shares that the user can lower, by generating a file again."""
        return self.errors[:1] if self.question else self.errors

    @property
    def uncompute(self) -> str:
        """How ANDs are undone when T gates are counted: as in the state's own file."""
        return self.blocks[0].uncompute

    @property
    def is_signed(self) -> bool:
        return self.name != "length" and not self.is_magnitude

    @property
    def is_bare_test(self) -> bool:
        """Whether the good outcome is a Hadamard test's alone, which noise makes a fair coin."""
        return self.is_signed and len(self.good.qubits) == 1

    @property
    def title(self) -> str | None:
        """What was asked, if the name does not say it all."""
        if self.is_magnitude:
            return f"magnitude of the {self.question or self.name}"
        return self.question

    @property
    def steepest(self) -> float:
        """The most that the number changes for each radian of θ."""
        return (2 if self.is_signed else 1) / self.scale

    def from_targets(self) -> float | None:
        """The classical value, where that can be worked out."""
        value = self._complex_value()
        if value is None:
            return None
        return float(abs(value) if self.is_magnitude else value.real)

    def _complex_value(self) -> complex | None:
        if self.classical:
            return self.classical()
        psi, other = require_state(self.blocks[0]), self.blocks[-1].problem
        if self.name == "length":
            return psi.norm if psi.norm_is_known else None
        if psi.bits > DENSE_BITS:
            return None
        vector = psi.vector()
        if isinstance(other, Operator):
            return self.offset + complex(np.vdot(vector, other.apply(vector[:, None])[:, 0]))
        return complex(np.vdot(require_state(self.blocks[1]).vector(), vector))

    def round_trip(self) -> Circuit:
        """A circuit that takes 0 to 0 with the amplitude sin² θ, or if signed with the real part
        2·sin² θ - tested. For a magnitude, the amplitude has the size sin θ. It has no control, so
        it can be simulated where the preparation cannot.
        """
        if len(self.blocks) > 1 and self.blocks[1].acts_as == "state":
            forward, undone = self.blocks[:1], self.blocks[1]
        else:
            forward, undone = self.blocks, self.blocks[0]
        circuit = in_turn(*forward)
        circuit.extend(inverse(placed_gates(undone, circuit, circuit.qubits("data"))))
        circuit.phase -= undone.circuit.phase
        return circuit

    def value(self, angle: float) -> float:
        held = 1 - self.tested - math.cos(2 * angle) if self.is_signed else math.sin(angle)
        return float(self.offset + held / self.scale)

    def angle(self, round_trip_amplitude: complex, tested: float = 1.0) -> float:
        real = abs(round_trip_amplitude) ** 2 if self.is_magnitude else round_trip_amplitude.real
        chance = (tested + real) / 2 if self.is_signed else real
        return math.asin(math.sqrt(min(max(chance, 0.0), 1.0)))


def length(state: Block) -> Quantity:
    """‖ψ‖: the good outcome is that the block succeeds."""
    require_state(state)
    circuit, data = start(state.data_qubits)
    ones = state.place(circuit, data)
    return Quantity(
        name="length",
        preparation=circuit,
        good=GoodOutcome(circuit.qubits("flag"), ones),
        scale=state.scale,
        errors=(ErrorShare("state", state.epsilon, state.error),),
        blocks=(state,),
    )


def expectation(state: Block, observable: Block) -> Quantity:
    """Re⟨ψ|B|ψ⟩, by a Hadamard test. Only the observable is controlled, if anything is."""
    require_state(state)
    if not isinstance(observable.problem, Operator):
        raise QaaError(
            "--observable must be an operator, and this is a state; make an operator with "
            "polyeval, or use --overlap"
        )
    _check_match(state, observable, "observable")
    # No block holds more than 1/scale. That bounds the norms without a look at the targets.
    return _hadamard_test(state, observable, 1 / state.scale)


def built_expectation(state: Block, observable: Block, offset: float) -> Quantity:
    """offset + Re⟨ψ|B|ψ⟩, for an observable that is on the state's grid by construction."""
    size, by_ands = length_bound(state), state.uncompute == "measure"
    quantity = _hadamard_test(state, observable, size, by_ands, post_selects=has_length_1(state))
    kept = light_cone(decompose(quantity.preparation), quantity.good.qubits)
    return replace(quantity, preparation=quantity.preparation.with_gates(kept), offset=offset)


def has_length_1(state: Block) -> bool:
    return state.problem.norm_is_known and abs(state.problem.norm - 1) < 1e-12


def length_bound(state: Block) -> float:
    """An upper bound on ‖ψ‖, and on the length that the circuit holds."""
    most = 1 / state.scale
    return min(1 + state.error, most) if has_length_1(state) else most


def quadratic_error(state: Block, size: float) -> float:
    """The most that the state's error moves ⟨ψ|B|ψ⟩, if ‖B‖ is 1 and `size` bounds ‖ψ‖."""
    return state.error * (2 * size + state.error)


def _hadamard_test(
    state: Block, observable: Block, size: float, by_ands: bool = False, post_selects: bool = False
) -> Quantity:
    """`size` bounds the length of ψ. `by_ands` is as for `Placed`.

    If ‖ψ‖ is 1, the state succeeds with the known chance scale². With `post_selects` its failed
    branches then count as bad, which keeps a small value's chance near 0, where θ moves fastest.
    """
    circuit, data = start(state.data_qubits)
    ones = state.place(circuit, data)
    flags = circuit.qubits("flag")
    (control,) = circuit.register("test", 1, "flag", "the control of the Hadamard test")
    circuit.add("h", control)
    turn = half_turn(observable)
    if turn is None:
        place_on_rows(observable, circuit, data, control)
    else:
        circuit.extend(renumbered(turn, [*data, control]))
    operator_size = 1 / observable.scale + observable.error
    good, tested = GoodOutcome([control]), 1.0
    if flags and post_selects:
        good, tested = GoodOutcome([*flags, control], ones), state.scale**2
        operator_size += 1 / observable.scale  # The state's error also moves that chance.
    elif flags:
        # Where the state has failed, a Z on a qubit in |+⟩ makes the test a fair coin.
        (coin,) = circuit.register("coin", 1, "flag", "hides the state's failed branches")
        circuit.add("h", coin)
        circuit.add("cz", control, coin)
        marked, ones = [*flags, coin, control], ones | {control, coin}
        if by_ands:
            with circuit.scratch(len(marked) - 1) as spare:
                mark_on(circuit, marked, ones, math.pi, spare)
        else:
            mark(circuit, [control, coin, *flags], ones, math.pi)
    circuit.add("h", control)

    return Quantity(
        name="expectation",
        preparation=circuit,
        good=good,
        tested=tested,
        scale=state.scale**2 * observable.scale,
        errors=(
            ErrorShare("state", state.epsilon, operator_size * quadratic_error(state, size)),
            ErrorShare("observable", observable.epsilon, observable.error * size**2),
        ),
        blocks=(state, observable),
    )


def overlap(state: Block, other: Block, *, reflect: bool = False) -> Quantity:
    """Re⟨φ|ψ⟩: a Hadamard test of preparing ψ and then undoing the preparation of φ.

    `reflect` is as for `add_controlled_on_zeros`. It is off for a second file, since a folder of
    version 0.2.0 knows that overlap by its gates.
    """
    require_state(state)
    require_state(other, "--overlap", "; use --observable")
    _check_match(state, other, "other state")
    circuit, data = start(state.data_qubits)
    (control,) = circuit.register("test", 1, "flag", "the control of the Hadamard test")
    circuit.add("h", control)
    prepare = placed_gates(state, circuit, data)
    add_controlled_cheaply(control, circuit, prepare, state.circuit.phase, reflect)
    unprepare = inverse(placed_gates(other, circuit, data))
    add_controlled_cheaply(control, circuit, unprepare, -other.circuit.phase, reflect)
    circuit.add("h", control)

    return Quantity(
        name="overlap",
        preparation=circuit,
        good=GoodOutcome([control]),
        scale=state.scale * other.scale,
        errors=(
            ErrorShare("state", state.epsilon, state.error / other.scale),
            ErrorShare("overlap", other.epsilon, other.error * (1 / state.scale + state.error)),
        ),
        blocks=(state, other),
    )


def magnitude(signed: Quantity) -> Quantity:
    """|⟨φ|ψ⟩| for an overlap: the good outcome is that undoing φ after ψ leaves all qubits in 0.

    No gate needs a control. The angle moves twice as fast as a Hadamard test's, which halves the
    queries.
    """
    circuit = signed.round_trip()
    return replace(
        signed,
        preparation=circuit,
        good=GoodOutcome([*circuit.qubits("data"), *circuit.qubits("flag")]),
        notes=tuple(note for note in signed.notes if note != REAL_PART),
        is_magnitude=True,
    )


def require_state(block: Block, what: str = "the first file", way_out: str = _WAY_OUT) -> State:
    if not isinstance(block.problem, State):
        raise QaaError(f"{what} must be a state, and this is an operator{way_out}")
    return block.problem


def _check_match(state: Block, other: Block, what: str) -> None:
    if state.data_qubits != other.data_qubits:
        raise QaaError(
            f"the state has {state.data_qubits} data qubits and the {what} {other.data_qubits}; "
            "they must have equally many"
        )
    first, second = _grid(state.problem), _grid(other.problem)
    if first and second and first != second:
        warn(
            f"the state is on {first} and the {what} on {second}, so one basis state stands for "
            "different points in the two; give both the same -n, --domain and --grid"
        )


def _grid(problem: Problem) -> str | None:
    """The points on which a function is sampled, if the target is one."""
    sampled = problem.roots if isinstance(problem, Density) else problem
    return sampled.sampled.describe_grid() if isinstance(sampled, OnDomain) else None
