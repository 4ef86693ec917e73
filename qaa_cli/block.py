"""The block and its arithmetic (the paper's Fig. 1 and Appendix A)."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from numbers import Complex
from typing import TYPE_CHECKING

from qaa_cli import limits
from qaa_cli.circuit import Circuit, Gate, Qubits, inverse
from qaa_cli.errors import QaaError
from qaa_cli.gates.cancel import cancel
from qaa_cli.gates.comparators import keep_rows
from qaa_cli.gates.control import add_controlled
from qaa_cli.gates.decompose import decompose
from qaa_cli.gates.to_qiskit import to_qiskit
from qaa_cli.problems.base import ActsAs, Array, Operator, Problem, check_count
from qaa_cli.problems.primitives import Cosine
from qaa_cli.problems.products import factors_of, product_of
from qaa_cli.problems.sums import sum_of, terms_of

if TYPE_CHECKING:
    import qiskit

COMPOSED = "composed"


def start(
    bits: int, about: str = "the data, lowest bit first", *, save_qubits: bool = False
) -> tuple[Circuit, list[int]]:
    """A new circuit whose first qubits are the data."""
    circuit = Circuit(save_qubits=save_qubits)
    return circuit, circuit.register("data", bits, "data", about)


@dataclass(frozen=True, eq=False, repr=False)
class Block:
    """A circuit that holds `scale` × a target, on the branch where its ancillas mark success.

    Qubits 0 to `data_qubits` - 1 are the data, lowest bit first, and the others start in 0.
    Blocks multiply with `@`, add with `+`, and take numbers as factors and terms.
    """

    circuit: Circuit
    problem: Problem
    method: str
    scale: float
    epsilon: float = 0.0  # the promised error, measured as the problem says
    ones: frozenset[int] = frozenset()  # the ancillas that mark success with 1, and not 0
    details: tuple[str, ...] = ()  # the method's choices, for a person
    # What the approximation really holds, where that is known: its length, and its entries.
    held_norm: Callable[[], float] | None = None
    held_values: Callable[[Array], Array] | None = None

    # NumPy's numbers must leave `np.float64(2) * block` to us.
    __array_ufunc__ = None

    @property
    def data_qubits(self) -> int:
        return self.problem.bits

    @property
    def num_qubits(self) -> int:
        return self.circuit.width

    @property
    def acts_as(self) -> ActsAs:
        return self.problem.acts_as

    @property
    def error(self) -> float:
        """A bound on the absolute error: in the spectral norm, or in length for a state."""
        every_entry = self.problem.entrywise and self.acts_as == "state"
        entries = self.problem.rows.count if every_entry else 1
        return self.epsilon * self.problem.unit * math.sqrt(entries)

    def __repr__(self) -> str:
        return (
            f"<Block {self.problem.describe()}: method {self.method}, {self.num_qubits} qubits, "
            f"scale {self.scale:.6g}, error {self.error:.3g}>"
        )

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
        return [*self.circuit.gates, *(Gate("x", (q,)) for q in sorted(self.ones))]

    def to_circuit(self, *, controlled: bool = False) -> qiskit.QuantumCircuit:
        """The block in Qiskit: data qubits, then ancillas, which start in 0 and succeed on 0.

        With `controlled`, one more qubit ahead of them turns the block on. That takes far fewer
        gates than Qiskit's `control`, but is the identity when off only for ancillas in 0.
        """
        circuit = self.circuit.with_gates(self._gates_for_zeros())
        if controlled:
            gates = [g._replace(qubits=tuple(q + 1 for q in g.qubits)) for g in circuit.gates]
            circuit, _ = start(self.num_qubits + 1)
            add_controlled(circuit, 0, gates, self.circuit.phase)
        out = to_qiskit(circuit.width, cancel(decompose(circuit)), circuit.phase)
        out.name = f"qaa_{self.problem.kind}"
        return out

    def to_gate(self, *, controlled: bool = False) -> qiskit.circuit.Gate:
        """`to_circuit` as one gate."""
        return self.to_circuit(controlled=controlled).to_gate()

    def adjoint(self) -> Block:
        """The block of the conjugate transpose."""
        if not isinstance(self.problem, Operator):
            raise QaaError("a state has no adjoint; only an operator does")
        gates = inverse(self._gates_for_zeros())
        circuit = self.circuit.with_gates(gates, -2 * self.circuit.phase)
        return Block(circuit, self.problem.adjoint(), self.method, self.scale, self.epsilon)

    def __mul__(self, factor: complex) -> Block:
        if isinstance(factor, Block):
            raise TypeError("blocks multiply with @; * takes a number")
        if not isinstance(factor, Complex):
            return NotImplemented
        factor = complex(factor)
        if not 1e-100 < abs(factor) < 1e100:
            raise QaaError(f"a block's factor must be between 1e-100 and 1e100, not {abs(factor)}")
        circuit = self.circuit.with_gates(self.circuit.gates, cmath.phase(factor))
        problem = sum_of((factor * weight, part) for weight, part in terms_of(self.problem))
        size, held = abs(factor), self.held_norm
        scaled = Block(circuit, problem, COMPOSED, self.scale / size, self.error * size, self.ones)
        return replace(scaled, held_norm=(lambda: size * held()) if held else None)

    __rmul__ = __mul__

    def __truediv__(self, divisor: complex) -> Block:
        return self * (1 / divisor if divisor else math.inf)

    def __neg__(self) -> Block:
        return self * -1

    def __add__(self, other: Block | complex) -> Block:
        if isinstance(other, Block):
            return add(self, other)
        if not isinstance(other, Complex):
            return NotImplemented
        return add(self, identity(self.data_qubits) * complex(other)) if other else self

    __radd__ = __add__

    def __sub__(self, other: Block | complex) -> Block:
        return self + -other

    def __rsub__(self, other: complex) -> Block:
        return -self + other

    def __matmul__(self, other: Block) -> Block:
        return multiply([self, other]) if isinstance(other, Block) else NotImplemented

    def __pow__(self, exponent: int) -> Block:
        check_count("a block's power", exponent, limits.QUBITS, least=0)
        return multiply([self] * exponent) if exponent else identity(self.data_qubits)


def identity(n: int) -> Block:
    """1 on every basis state of n qubits, with no gates."""
    return Block(start(n)[0], Cosine(n), "identity", 1.0)


def cosine(n: int, *, period: int = 0, offset: float = 0.0) -> Block:
    """cos(offset + 2πk/period) on basis state k: one controlled Ry a bit (Fig. 6, Eq. A3)."""
    problem = Cosine(n, offset, period)
    circuit, data = start(n)
    (work,) = circuit.register("work", 1, "flag", "each leaves a cosine on its 0 state")
    circuit.add("ry", work, angle=2 * offset)
    for i, bit in enumerate(data if period else []):
        circuit.add("cry", bit, work, angle=2 * math.tau * (2**i % period / period))
    return Block(circuit, problem, "paper", 1.0)


def _place_whole(
    block: Block, circuit: Circuit, data: Qubits, control: int | None = None
) -> frozenset[int]:
    """Place a block so that its target is zero outside its rows, as arithmetic takes it to be."""
    if block.acts_as == "operator" and not block.problem.rows.full:
        inner, bits = start(len(data))
        for offset, span in block.problem.rows.axes():
            keep_rows(inner, bits[offset : offset + span.bits], span.first, span.last)
        block = replace(block, circuit=inner, ones=block.place(inner, bits))
    return block.place(circuit, data, control)


def multiply(blocks: Sequence[Block]) -> Block:
    """The product: the blocks in turn from last to first, each on its own ancillas."""
    problem = product_of(factor for block in blocks for factor in factors_of(block.problem))
    circuit, data = start(problem.bits)
    ones: frozenset[int] = frozenset()
    scale, norm, error = 1.0, 1.0, 0.0
    for block in reversed(blocks):
        ones |= _place_whole(block, circuit, data)
        error = error * (block.problem.bound + block.error) + norm * block.error
        scale, norm = scale * block.scale, norm * block.problem.bound
    if scale < 1e-300:
        raise QaaError("the product's scale is below 1e-300, so no run would ever succeed")
    return Block(circuit, problem, COMPOSED, scale, error, ones)


def add(first: Block, second: Block) -> Block:
    """The sum: a new qubit chooses between the blocks, with weights that undo their scales."""
    problem = sum_of(terms_of(first.problem) + terms_of(second.problem))
    circuit, data = start(problem.bits)
    (select,) = circuit.register("select", 1, "flag", "each chooses between the terms of a sum")
    with circuit.compute() as weights:
        if first.scale == second.scale:
            circuit.add("h", select)
        else:
            circuit.add("ry", select, angle=2 * math.atan(math.sqrt(first.scale / second.scale)))
    for block in (first, second):
        circuit.add("x", select, conjugating=True)
        _place_whole(block, circuit, data, select)
    circuit.uncompute(weights)
    scale = 1 / (1 / first.scale + 1 / second.scale)
    return Block(circuit, problem, COMPOSED, scale, first.error + second.error)
