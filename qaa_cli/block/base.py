"""The block: a circuit, the target that it holds, and what it costs."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Complex
from typing import TYPE_CHECKING

import numpy as np

from qaa_cli import limits
from qaa_cli.block.arithmetic import add, multiply, scaled
from qaa_cli.block.documents import as_written
from qaa_cli.block.encoding import Encoding, start
from qaa_cli.circuit import TOFFOLIS, Gate, drawing, renumbered
from qaa_cli.circuit.basis import to_basis
from qaa_cli.circuit.cancel import cancel
from qaa_cli.circuit.control import add_controlled
from qaa_cli.circuit.cost import Cost
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.errors import QaaError, import_extra
from qaa_cli.frameworks.common_gates import common_gates
from qaa_cli.problems.base import Array, Operator, check_count, whole
from qaa_cli.problems.primitives import Cosine

if TYPE_CHECKING:
    import cirq
    import pennylane
    import qiskit
    from qualtran.bloqs.block_encoding import BlockEncoding


@dataclass(frozen=True, eq=False, repr=False)
class Block(Encoding):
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

    # NumPy's numbers must leave `np.float64(2) * block` to us.
    __array_ufunc__ = None

    @cached_property
    def cost(self) -> Cost:
        """The gate counts, once neighbouring gates have cancelled."""
        gates = [gate for gate in self._counted_gates() if gate.name != "reset"]
        flat = Cost.of(cancel(to_basis(gates)[0]))
        return replace(flat, toffoli=sum(gate.name in TOFFOLIS for gate in gates))

    @property
    def t_estimate(self) -> int:
        """About how many T gates the block takes in Clifford+T, as `resources` gives it."""
        from qaa_cli.qasm.t_gates import t_estimate

        return t_estimate(as_written(self, self.uncompute)).t

    def _counted_gates(self) -> list[Gate]:
        """The gates once they cancel. Where ANDs are measured, a reset and a CZ undo each."""
        gates = []
        for gate in cancel(decompose(self.circuit)):
            if gate.name == "unand" and self.uncompute == "measure":
                gates += [Gate("reset", gate.qubits[2:]), Gate("cz", gate.qubits[:2])]
            else:
                gates.append(gate)
        return gates

    def __repr__(self) -> str:
        kind = f"{self.acts_as} on {self.data_qubits} of {self.num_qubits} qubits"
        return f"<Block: {kind}, {self.method}, scale {self.scale:.4g}>"

    def _repr_png_(self) -> bytes | None:
        """The picture of its stages that a notebook shows, if the extra `plot` is installed."""
        try:
            return drawing.as_picture(self.circuit, by_gates=False, form="png")
        except QaaError:
            return None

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
        circuit = self.succeeding_on_zeros().circuit
        if inverse:
            circuit = circuit.inverse()
        if controlled:
            wider, (control, *others) = start(self.num_qubits + 1)
            add_controlled(wider, control, renumbered(circuit.gates, others), circuit.phase)
            circuit = wider
        out = to_qiskit(circuit.width, cancel(decompose(circuit)), circuit.phase)
        out.name = f"qaa_{self.problem.kind}_dg" if inverse else f"qaa_{self.problem.kind}"
        return out

    def to_gate(self, *, controlled: bool = False, inverse: bool = False) -> qiskit.circuit.Gate:
        """`to_circuit`, with the same arguments, as one gate."""
        return self.to_circuit(controlled=controlled, inverse=inverse).to_gate()

    def to_cirq(self) -> cirq.Circuit:
        """The block in Cirq, with its global phase. This needs the extra `cirq`.

        Returns:
            A circuit on `LineQubit.range(num_qubits)`: the ancillas, then the data, highest bit
            first. The top-left block of its unitary is `scale` × target.
        """
        import_extra("cirq", "cirq")
        from qaa_cli.frameworks.to_cirq import to_cirq

        circuit = self.succeeding_on_zeros().circuit
        return to_cirq(circuit.width, common_gates(decompose(circuit)), circuit.phase)

    def to_pennylane(
        self, wires: Iterable[Hashable] | None = None
    ) -> pennylane.operation.Operation:
        """The block in PennyLane, with its global phase. This needs the extra `pennylane`.

        Args:
            wires: Those of the ancillas, then those of the data, highest bit first. By default
                they are `range(num_qubits)`.

        Returns:
            An operation, which a QNode applies where this is called. The top-left block of its
            matrix is `scale` × target.
        """
        import_extra("pennylane", "pennylane")
        from qaa_cli.frameworks.to_pennylane import QaaBlock

        wires = list(range(self.num_qubits) if wires is None else wires)
        if len(wires) != self.num_qubits or len(set(wires)) != len(wires):
            raise QaaError(f"wires must name each of the block's {self.num_qubits} qubits once")
        circuit = self.succeeding_on_zeros().circuit
        return QaaBlock(wires, common_gates(decompose(circuit)), circuit.phase)

    def to_qualtran(self, *, synthesise: bool = True) -> BlockEncoding:
        """The block in Qualtran, with its global phase. This needs the extra `qualtran`.

        Args:
            synthesise: Approximate the rotations as the Clifford+T file does, so that Qualtran
                counts that file's T gates. If false they stay, each with its share of the error.

        Returns:
            A `BlockEncoding` with `alpha` = 1/`scale`, whose `epsilon` is the absolute error.
            ANDs are undone by measurement. A state is the first column of what it encodes.
        """
        import_extra("qualtran.bloqs.block_encoding", "qualtran")
        from qaa_cli.frameworks.and_form import and_form
        from qaa_cli.frameworks.to_qualtran import QaaBlockEncoding

        form, epsilon = and_form(as_written(self, "measure"), synthesise=synthesise)
        error = replace(self, epsilon=epsilon).error
        return QaaBlockEncoding(form, self.problem.kind, 1 / self.scale, error)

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

        circuit, is_state = self.succeeding_on_zeros().circuit, self.acts_as == "state"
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
        circuit = self.succeeding_on_zeros().circuit.inverse()
        adjoint = Block(circuit, self.problem.adjoint(), self.method, self.scale, self.epsilon)
        return replace(adjoint, error_used=self.error_used, leak=self.leak)

    def __mul__(self, factor: complex) -> Block:
        if isinstance(factor, Block):
            raise TypeError("blocks multiply with @; * takes a number")
        if not isinstance(factor, Complex):
            return NotImplemented
        return scaled(self, complex(factor))

    __rmul__ = __mul__

    def __truediv__(self, divisor: complex) -> Block:
        return self * (1 / divisor if divisor else math.inf)

    def __neg__(self) -> Block:
        return self * -1

    def __add__(self, other: Block | complex) -> Block:
        if not isinstance(other, Block | Complex):
            return NotImplemented
        if isinstance(other, Block):
            return add(self, other)
        return self + self**0 * complex(other) if other else self

    __radd__ = __add__

    def __sub__(self, other: Block | complex) -> Block:
        return self + -other

    def __rsub__(self, other: complex) -> Block:
        return -self + other

    def __matmul__(self, other: Block) -> Block:
        if not isinstance(other, Block):
            return NotImplemented
        return multiply([self, other])

    def __pow__(self, exponent: int) -> Block:
        exponent = whole(exponent)
        if isinstance(exponent, int) and exponent < 0:
            from qaa_cli.block.qsvt.inverse import inverse

            return inverse(self) if exponent == -1 else inverse(self) ** -exponent
        check_count("a block's power", exponent, limits.QUBITS, least=0)
        if exponent == 0:
            return Block(start(self.data_qubits)[0], Cosine(self.data_qubits), "identity", 1.0)
        return multiply([self] * exponent)
