"""An operator's circuit run on one basis state."""

from __future__ import annotations

from dataclasses import replace

from qaa_cli.block.base import Block
from qaa_cli.circuit import input_gates
from qaa_cli.problems.on_input import on_input


def on_basis_state(block: Block, index: int) -> Block:
    gates = input_gates(range(block.data_qubits), index) + block.circuit.gates
    circuit = block.circuit.with_gates(gates)
    return replace(block, circuit=circuit, problem=on_input(block.problem, index), held_norm=None)
