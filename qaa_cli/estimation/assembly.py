"""Joining blocks into the circuit that an estimate prepares, and trimming that circuit."""

from __future__ import annotations

from functools import partial

from qaa_cli.block import Block, start
from qaa_cli.block.arithmetic import place_on_rows
from qaa_cli.circuit import Circuit, Gate, Qubits
from qaa_cli.circuit.control import add_controlled, add_controlled_on_zeros
from qaa_cli.circuit.cost import Cost


def in_turn(*blocks: Block) -> Circuit:
    """The blocks one after another, each on its own ancillas, which succeed on 0."""
    circuit, data = start(blocks[0].data_qubits)
    for block in blocks:
        circuit.each("x", place_on_rows(block, circuit, data))
    return circuit


def placed_gates(block: Block, circuit: Circuit, data: Qubits) -> list[Gate]:
    """The block's gates on `data` and new ancillas, which succeed on 0. They are not appended."""
    with circuit.aside() as gates:
        circuit.each("x", block.place(circuit, data))
    return gates


def add_controlled_cheaply(
    control: int, circuit: Circuit, gates: list[Gate], phase: float, reflect: bool
) -> None:
    """Append the gates, controlled in the cheaper of two ways. Their qubits must start in |0⟩
    wherever the control is 0.
    """
    ways = []
    for add in (add_controlled, partial(add_controlled_on_zeros, reflect=reflect)):
        ways.append(circuit.with_gates([]))
        add(ways[-1], control, gates, phase)
    cheaper = min(ways, key=lambda way: Cost.of(way.gates).cx)
    circuit.extend(cheaper.gates)
    circuit.phase = cheaper.phase


def light_cone(gates: list[Gate], read: Qubits) -> list[Gate]:
    """Without what a reading does not depend on, such as the undoing of a comparison."""
    needed, kept = set(read), []
    for gate in reversed(gates):
        if needed.intersection(gate.qubits):
            needed.update(gate.qubits)
            kept.append(gate)
    return kept[::-1]
