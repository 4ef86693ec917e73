"""A block as a Qualtran `BlockEncoding`, whose ANDs are Qualtran's own."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from qualtran import Bloq, BloqBuilder, CtrlSpec, QAny, QBit, Signature
from qualtran.bloqs import basic_gates as basic
from qualtran.bloqs.block_encoding import BlockEncoding
from qualtran.bloqs.mcmt import And
from qualtran.bloqs.mcmt.specialized_ctrl import get_ctrl_system_1bit_cv_from_bloqs
from qualtran.bloqs.reflections.prepare_identity import PrepareIdentity
from qualtran.bloqs.state_preparation.black_box_prepare import BlackBoxPrepare

from qaa_cli.circuit import Gate
from qaa_cli.circuit.basis import DEFINITIONS
from qaa_cli.circuit.control import controlled
from qaa_cli.frameworks.and_form import AndForm

_BLOQS = {
    "h": basic.Hadamard(),
    "x": basic.XGate(),
    "y": basic.YGate(),
    "z": basic.ZGate(),
    "s": basic.SGate(),
    "sdg": basic.SGate().adjoint(),
    "t": basic.TGate(),
    "tdg": basic.TGate().adjoint(),
    "cx": basic.CNOT(),
    "cz": basic.CZ(),
    "ccx": basic.Toffoli(),
    "and": And(),
    "unand": And().adjoint(),
}
_CONTROL, _BOTH = -1, -2  # the qubits that a control adds; the second is scratch


@dataclass(frozen=True)
class QaaBlockEncoding(BlockEncoding):
    """The registers are `system` and `ancilla`, highest bit first. Scratch is allocated inside."""

    form: AndForm = field(repr=False)
    name: str
    alpha: float = 1.0
    epsilon: float = 0.0
    is_controlled: bool = False
    resource_bitsize = 0

    @property
    def system_bitsize(self) -> int:
        return len(self.form.data)

    @property
    def ancilla_bitsize(self) -> int:
        return len(self.form.flags)

    @property
    def signal_state(self) -> BlackBoxPrepare:
        return BlackBoxPrepare(PrepareIdentity.from_bitsizes([self.ancilla_bitsize]))

    @cached_property
    def signature(self) -> Signature:
        control = {"ctrl": QBit()} if self.is_controlled else {}
        system, ancilla = QAny(self.system_bitsize), QAny(self.ancilla_bitsize)
        return Signature.build_from_dtypes(**control, system=system, ancilla=ancilla)

    def __str__(self) -> str:
        return f"C[B[{self.name}]]" if self.is_controlled else f"B[{self.name}]"

    def adjoint(self) -> QaaBlockEncoding:
        name = self.name.removesuffix("†") if self.name.endswith("†") else f"{self.name}†"
        return replace(self, form=self.form.inverse(), name=name)

    def get_ctrl_system(self, ctrl_spec: CtrlSpec) -> Any:
        return get_ctrl_system_1bit_cv_from_bloqs(
            self,
            ctrl_spec,
            current_ctrl_bit=1 if self.is_controlled else None,
            bloq_with_ctrl=replace(self, is_controlled=True),
            ctrl_reg_name="ctrl",
        )

    def build_call_graph(self, ssa: object) -> Counter[Bloq]:
        """Counting needs no wires, and joining them up is slow."""
        return Counter(bloq for bloq, _ in self._bloqs())

    def build_composite_bloq(self, bb: BloqBuilder, **registers: Any) -> dict[str, Any]:
        outer = {"system": self.form.data[::-1], "ancilla": self.form.flags[::-1]}
        outer = {name: qubits for name, qubits in outer.items() if qubits}
        wires = {_CONTROL: registers["ctrl"]} if self.is_controlled else {}
        for name, qubits in outer.items():
            wires.update(zip(qubits, bb.split(registers[name]), strict=True))

        def take(qubit: int) -> Any:
            return wires.pop(qubit) if qubit in wires else bb.allocate(dtype=QBit())

        for bloq, qubits in self._bloqs():
            inputs, outputs = qubits, qubits
            if bloq == _BLOQS["unand"]:
                outputs = qubits[:2]
            elif bloq == _BLOQS["and"]:
                inputs = qubits[:2]
                if qubits[2] in wires:
                    bb.free(wires.pop(qubits[2]))
            taken = map(take, inputs)
            given = {  # Two controls are one register.
                register.name: [next(taken), next(taken)] if register.shape else next(taken)
                for register in bloq.signature.lefts()
            }
            made = [wire for each in bb.add_t(bloq, **given) for wire in np.ravel(each)]
            wires.update(zip(outputs, made, strict=True))

        registers = {"ctrl": wires.pop(_CONTROL)} if self.is_controlled else {}
        for name, qubits in outer.items():
            registers[name] = bb.join(list(map(take, qubits)))
        for scratch in wires.values():
            bb.free(scratch)
        return registers

    def _bloqs(self) -> Iterator[tuple[Bloq, tuple[int, ...]]]:
        """Each gate as a bloq, with its qubits."""
        gates, eps = (
            [Gate("gphase", (), self.form.phase), *self.form.gates],
            self.form.rotation_error,
        )
        if self.is_controlled:
            gates = [part for gate in gates for part in _under_control(gate)]
            eps /= 2  # An Ry becomes two.
        for gate in gates:
            if gate.name == "gphase":
                yield basic.GlobalPhase(exponent=gate.angle / math.pi), ()
            elif gate.name == "p":
                yield basic.ZPowGate(exponent=gate.angle / math.pi, eps=eps), gate.qubits
            elif gate.name == "ry":
                yield basic.Ry(gate.angle, eps=eps), gate.qubits
            else:
                yield _BLOQS[gate.name], gate.qubits


def _under_control(gate: Gate) -> list[Gate]:
    """Qualtran cannot control an `And`, and would take a controlled T for a rotation."""
    if gate.name == "gphase":
        return [Gate("p", (_CONTROL,), gate.angle)]
    if gate.name in ("and", "unand", "p", "s", "sdg", "t", "tdg"):
        both = Gate("and", (_CONTROL, gate.qubits[0], _BOTH))
        return [both, gate._replace(qubits=(_BOTH, *gate.qubits[1:])), both.inverse()]
    if gate.name == "ry":
        return DEFINITIONS["cry"]((_CONTROL, *gate.qubits), gate.angle)[0]
    return controlled(gate, (_CONTROL,))
