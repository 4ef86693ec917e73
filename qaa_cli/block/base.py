"""The block: a circuit, the target that it holds, and what it costs."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Complex
from typing import TYPE_CHECKING

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import TOFFOLIS, Circuit, Gate, Qubits, drawing
from qaa_cli.circuit import inverse as inverse_gates
from qaa_cli.circuit.basis import to_basis
from qaa_cli.circuit.cancel import cancel
from qaa_cli.circuit.control import add_controlled
from qaa_cli.circuit.cost import Cost
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import ActsAs, Array, Operator, Problem

if TYPE_CHECKING:
    import qiskit

DEFAULT_EPSILON = 1e-6
ROUNDING_SHARE = 0.05  # of epsilon, left for rounding the angles, or for synthesising them


def exact_epsilon(problem: Problem) -> float:
    """The epsilon within which an exact circuit's rotations are synthesised, unless one is given.

    It is the default, moved by powers of ten to lie from about 1e-9 to 1e-5 of the target.
    """
    size = problem.peak / problem.unit
    digits = math.ceil(math.log10(size)) if size else 0
    return float(f"{DEFAULT_EPSILON * 10.0 ** (min(digits, 0) + max(digits - 3, 0)):.1g}")


def start(
    bits: int, about: str = "the data, lowest bit first", *, save_qubits: bool = False
) -> tuple[Circuit, list[int]]:
    """A new circuit whose first qubits are the data."""
    circuit = Circuit(save_qubits=save_qubits)
    return circuit, circuit.register("data", bits, "data", about)


@dataclass(frozen=True, eq=False, repr=False)
class Block:
    """A block encoding: a circuit U with ⟨success|U|0⟩ = scale × target, on its ancillas.

    The target is an operator on the data qubits, or a state of them. Qubits 0 to
    `data_qubits` - 1 are the data, lowest bit first. The others are ancillas, which start in 0
    and are post-selected. Blocks multiply with `@`, add with `+`, and take numbers as factors
    and as terms.

    Attributes:
        method: The name of the method that built it.
        scale: The factor on the target, which is 1/α in the literature.
        epsilon: The promised error, in the measure of the generator that made the block.
        details: The choices that the method made, as short phrases.

    Example:
        >>> import qaa_cli as qaa
        >>> x = qaa.stateprep(2)
        >>> (1 - x @ x).to_matrix().diagonal().real.round(6)
        array([1.    , 0.9375, 0.75  , 0.4375])
    """

    circuit: Circuit
    problem: Problem
    method: str
    scale: float
    epsilon: float = 0.0
    ones: frozenset[int] = frozenset()  # the ancillas that mark success with 1, and not 0
    details: tuple[str, ...] = ()
    # What the approximation really holds, where that is known: its length, and its entries.
    held_norm: Callable[[], float] | None = None
    held_values: Callable[[Array], Array] | None = None
    # A bound on the part of epsilon that the approximation uses. None stands for all that it may.
    error_used: float | None = None
    # How the block's text is written, unless the caller says otherwise. The block stays unitary.
    uncompute: str = "unitary"
    device: str | None = None

    # NumPy's numbers must leave `np.float64(2) * block` to us.
    __array_ufunc__ = None

    @property
    def data_qubits(self) -> int:
        """The number of qubits that the target is on."""
        return self.problem.bits

    @property
    def num_qubits(self) -> int:
        """The number of qubits of `to_circuit()`, ancillas included."""
        return self.circuit.width

    @property
    def file_qubits(self) -> int:
        """The same for its file, which needs an ancilla to carry an operator's global phase."""
        has_phase = math.remainder(self.circuit.phase, math.tau) != 0
        has_no_carrier = self.num_qubits == self.data_qubits and self.acts_as == "operator"
        return self.num_qubits + (has_phase and has_no_carrier)

    @property
    def acts_as(self) -> ActsAs:
        """Whether the target is an "operator" or a "state"."""
        return self.problem.acts_as

    @property
    def error(self) -> float:
        """A bound on the absolute error: in the spectral norm, or in length for a state."""
        every_entry = self.problem.entrywise and self.acts_as == "state"
        entries = self.problem.rows.count if every_entry else 1
        return self.epsilon * self.problem.unit * math.sqrt(entries)

    @property
    def success_probability(self) -> float | None:
        """(scale × ‖target‖)², for an operator on its best input; None if the norm is unknown."""
        if not self.problem.norm_is_known:
            return None
        return min(self.scale * self.problem.norm, 1.0) ** 2

    @cached_property
    def cost(self) -> Cost:
        """The gate counts, once neighbouring gates have cancelled."""
        gates = [gate for gate in self._counted_gates() if gate.name != "reset"]
        flat = Cost.of(cancel(to_basis(gates)[0]))
        return replace(flat, toffoli=sum(gate.name in TOFFOLIS for gate in gates))

    @property
    def t_estimate(self) -> int:
        """About how many T gates the block takes in Clifford+T, as `resources` gives it."""
        from qaa_cli.costs.counting import t_estimate_of

        return t_estimate_of(self)

    def _counted_gates(self) -> list[Gate]:
        """The gates once they cancel. Where ANDs are measured, a reset and a CZ undo each."""
        gates = []
        for gate in cancel(decompose(self.circuit)):
            if gate.name == "unand" and self.uncompute == "measure":
                gates += [Gate("reset", gate.qubits[2:]), Gate("cz", gate.qubits[:2])]
            else:
                gates.append(gate)
        return gates

    @property
    def spare_epsilon(self) -> float:
        """The part of epsilon that the approximation leaves for synthesising rotations."""
        if self.error_used is None:
            return ROUNDING_SHARE * self.epsilon
        return max(self.epsilon - self.error_used, 0.0)

    @property
    def used_epsilon(self) -> float:
        """The rest of epsilon, which the approximation may have used."""
        return self.epsilon - self.spare_epsilon

    @property
    def synthesis_error(self) -> float:
        """`spare_epsilon` as an error in amplitude. An exact block is given `exact_epsilon`."""
        allowed = self.spare_epsilon or self.epsilon or exact_epsilon(self.problem)
        return allowed * self.problem.unit * self.scale

    def promising(self, epsilon: float) -> Block:
        """The same circuit under a looser promise, which leaves more for synthesis."""
        return replace(self, epsilon=max(epsilon, self.epsilon), error_used=self.used_epsilon)

    def __repr__(self) -> str:
        kind = f"{self.acts_as} on {self.data_qubits} of {self.num_qubits} qubits"
        return f"<Block: {kind}, {self.method}, scale {self.scale:.4g}>"

    def _repr_png_(self) -> bytes | None:
        """The picture of its stages that a notebook shows, if the extra `plot` is installed."""
        try:
            return drawing.as_picture(self.circuit, by_gates=False, form="png")
        except QaaError:
            return None

    def place(self, circuit: Circuit, data: Qubits, control: int | None = None) -> frozenset[int]:
        """Append this block on `data` and new ancillas, and return those that succeed on 1.

        Under a `control` all succeed on 0, so that the block is the identity when it is off.
        """
        where = dict(enumerate(data))
        with circuit.scratch(len(self.circuit.scratch_qubits)) as scratch:
            where.update(zip(self.circuit.scratch_qubits, scratch, strict=True))
            for own in self.circuit.registers:
                if own.qubits[0] not in where:
                    new = circuit.register(own.name, len(own.qubits), own.role, own.about)
                    where.update(zip(own.qubits, new, strict=True))
        source = self.circuit.gates if control is None else self._gates_for_zeros()
        gates = [
            Gate(name, tuple([where[q] for q in qubits]), angle, conjugating, text)
            for name, qubits, angle, conjugating, text, _ in source
        ]
        if control is not None:
            add_controlled(circuit, control, gates, self.circuit.phase)
            return frozenset()
        circuit.extend(gates)
        circuit.phase += self.circuit.phase
        return frozenset(where[q] for q in self.ones)

    def _gates_for_zeros(self) -> list[Gate]:
        """The gates, followed by those that make every success bit a 0."""
        return [*self.circuit.gates, *(Gate("x", (q,)) for q in sorted(self.ones))]

    def _circuit_for_zeros(self, *, inverse: bool) -> Circuit:
        if inverse:
            gates = inverse_gates(self._gates_for_zeros())
            return self.circuit.with_gates(gates, -2 * self.circuit.phase)
        return self.circuit.with_gates(self._gates_for_zeros())

    def to_circuit(
        self, *, controlled: bool = False, inverse: bool = False
    ) -> qiskit.QuantumCircuit:
        """The block in Qiskit: data qubits, then ancillas, which start in 0 and succeed on 0.

        Args:
            controlled: Put one more qubit first, which turns the block on. That takes far fewer
                gates than Qiskit's `control`, but is the identity when off only for ancillas in 0.
            inverse: Give U† in place of U. For a state, that is the circuit which unprepares it.

        Returns:
            The circuit, with its global phase.

        Example:
            >>> import qaa_cli as qaa
            >>> from qiskit.quantum_info import Statevector
            >>> state = qaa.stateprep(values=[3, -4])
            >>> Statevector([0.6, -0.8]).evolve(state.to_circuit(inverse=True)).equiv([1, 0])
            True
        """
        circuit = self._circuit_for_zeros(inverse=inverse)
        if controlled:
            gates = [g._replace(qubits=tuple(q + 1 for q in g.qubits)) for g in circuit.gates]
            phase, (circuit, _) = circuit.phase, start(self.num_qubits + 1)
            add_controlled(circuit, 0, gates, phase)
        out = to_qiskit(circuit.width, cancel(decompose(circuit)), circuit.phase)
        out.name = f"qaa_{self.problem.kind}" + "_dg" * inverse
        return out

    def to_gate(self, *, controlled: bool = False, inverse: bool = False) -> qiskit.circuit.Gate:
        """`to_circuit`, with the same arguments, as one gate."""
        return self.to_circuit(controlled=controlled, inverse=inverse).to_gate()

    def to_matrix(self) -> Array:
        """Run a small block's gates, and give the post-selected amplitudes over `scale`.

        Returns:
            The target as the circuit holds it: a complex matrix with a row and a column for each
            basis state of the data qubits, or a vector for a state.

        Example:
            >>> import qaa_cli as qaa
            >>> qaa.stateprep(values=[3, -4]).to_matrix().real.round(6)
            array([ 3., -4.])
        """
        from qaa_cli.simulation.statevector import Schedule

        circuit, is_state = self._circuit_for_zeros(inverse=False), self.acts_as == "state"
        schedule = Schedule.of_gates(decompose(circuit), range(self.data_qubits))
        qubits = schedule.width + (0 if is_state else self.data_qubits)
        most = limits.SIMULATION_BYTES // 64
        limits.check("the number of amplitudes to hold", 2**qubits, most, "use simulate()")
        size = 2**self.data_qubits
        held = schedule.run(np.eye(size, 1 if is_state else size))
        held = held * np.exp(1j * circuit.phase) / self.scale
        return np.asarray(held[:, 0] if is_state else held)

    def adjoint(self) -> Block:
        """The block of the conjugate transpose, at the same scale and error."""
        if not isinstance(self.problem, Operator):
            raise QaaError("a state has no adjoint; to_circuit(inverse=True) unprepares it")
        circuit = self._circuit_for_zeros(inverse=True)
        adjoint = Block(circuit, self.problem.adjoint(), self.method, self.scale, self.epsilon)
        return replace(adjoint, error_used=self.error_used)

    # The arithmetic makes blocks, so the operators import it only when they are used.

    def __mul__(self, factor: complex) -> Block:
        if isinstance(factor, Block):
            raise TypeError("blocks multiply with @; * takes a number")
        if not isinstance(factor, Complex):
            return NotImplemented
        from qaa_cli.block import arithmetic

        return arithmetic.scaled(self, complex(factor))

    __rmul__ = __mul__

    def __truediv__(self, divisor: complex) -> Block:
        return self * (1 / divisor if divisor else math.inf)

    def __neg__(self) -> Block:
        return self * -1

    def __add__(self, other: Block | complex) -> Block:
        if not isinstance(other, Block | Complex):
            return NotImplemented
        from qaa_cli.block import arithmetic

        return arithmetic.plus(self, other)

    __radd__ = __add__

    def __sub__(self, other: Block | complex) -> Block:
        return self + -other

    def __rsub__(self, other: complex) -> Block:
        return -self + other

    def __matmul__(self, other: Block) -> Block:
        if not isinstance(other, Block):
            return NotImplemented
        from qaa_cli.block import arithmetic

        return arithmetic.multiply([self, other])

    def __pow__(self, exponent: int) -> Block:
        from qaa_cli.block import arithmetic

        return arithmetic.power(self, exponent)
