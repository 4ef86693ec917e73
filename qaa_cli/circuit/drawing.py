"""Pictures of circuits, through Qiskit's drawers."""

from __future__ import annotations

import io
import string
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from qaa_cli import limits
from qaa_cli.circuit import Circuit, Gate, renumbered
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import import_extra

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

_WIDTH = 80
_STAGES_SHOWN = 40  # of more stages than this, the middle ones are drawn as one
# Stages have letters, since Qiskit writes numbers in a box to mark its wires.
_LETTERS = string.ascii_uppercase + string.ascii_lowercase
_FILL, _INK = "#dbe7f3", "#1b2733"


class Stage(NamedTuple):
    title: str
    gates: list[Gate]


def stages(circuit: Circuit) -> list[Stage]:
    """The circuit, cut at each of its comments."""
    found = [Stage("", [])]
    for gate in circuit.gates:
        if gate.name == "note":
            found.append(Stage("".join(c if c.isprintable() else "?" for c in gate.text), []))
        else:
            found[-1].gates.append(gate)
    found = [Stage(_title(stage), stage.gates) for stage in found if stage.gates]
    if len(found) > _STAGES_SHOWN:
        middle = slice(_STAGES_SHOWN // 2, 1 - _STAGES_SHOWN // 2)
        gates = [gate for stage in found[middle] for gate in stage.gates]
        found[middle] = [Stage(f"{len(found[middle]):,} more stages", gates)]
    return found


def _title(stage: Stage) -> str:
    # Gates with no comment of their own, as in a routed file, follow on from the global phase.
    runs_on = stage.title == "Global phase" and any(gate.name != "rz" for gate in stage.gates)
    return stage.title if stage.title and not runs_on else "Gates"


def with_measurements(circuit: Circuit, measurements: Sequence[tuple[int, int]]) -> Circuit:
    """The circuit with a last stage that measures each (qubit, bit)."""
    last = [Gate("measure", (qubit,), bit=bit) for qubit, bit in measurements]
    return circuit.with_gates([*circuit.gates, Gate("note", (), text="Measure"), *last])


def as_text(circuit: Circuit, *, by_gates: bool, routed: bool = False) -> str:
    if by_gates:
        return "\n".join([*_of_gates(circuit).draw("text", fold=_WIDTH).lines(), ""])
    parts = stages(circuit)
    boxes = _of_stages(circuit, parts).draw("text", fold=_WIDTH, justify="none")
    return "\n".join([*boxes.lines(), "", _key(parts, routed), ""])


def as_picture(circuit: Circuit, *, by_gates: bool, form: str, routed: bool = False) -> bytes:
    """The bytes of a picture in the format `form`, such as "png"."""
    import_extra("pylatexenc", "plot")
    pyplot = import_extra("matplotlib.pyplot", "plot")
    if by_gates:
        figure = _of_gates(circuit).draw("mpl", fold=32)
    else:
        parts, style = stages(circuit), {"gatefacecolor": _FILL, "gatetextcolor": _INK}
        figure = _of_stages(circuit, parts).draw("mpl", fold=28, justify="none", style=style)
        (axes,) = figure.axes
        key = {"va": "top", "family": "monospace", "color": _INK, "linespacing": 1.6}
        axes.text(0.02, 0, _key(parts, routed), transform=axes.transAxes, parse_math=False, **key)
    picture = io.BytesIO()
    figure.savefig(picture, format=form, dpi=110, bbox_inches="tight")
    pyplot.close(figure)
    return picture.getvalue()


def _key(parts: Sequence[Stage], routed: bool) -> str:
    """A line for each stage: its letter, its two-qubit gates and its title."""
    unit = "CX"
    if routed:  # An ECR is read as the gates that define it, so only CZ can be told by its name.
        names = {gate.name for each in parts for gate in each.gates if len(gate.qubits) > 1}
        unit = "CZ" if names == {"cz"} else "two-qubit"
    counts = [f"{Cost.of([g for g in each.gates if len(g.qubits) > 1]).cx:,.0f}" for each in parts]
    digits = max(map(len, counts), default=0)
    lines = []
    for letter, count, stage in zip(_LETTERS, counts, parts, strict=False):
        start = f"{letter}  {count:>{digits}} {unit}  "
        indent = " " * len(start)
        lines.append(
            textwrap.fill(start + stage.title, _WIDTH, subsequent_indent=indent, max_lines=3)
        )
    return "\n".join(lines)


def _of_stages(circuit: Circuit, parts: Sequence[Stage]) -> QuantumCircuit:
    """One wire for each register, and one box for each stage."""
    from qiskit import QuantumCircuit, QuantumRegister
    from qiskit.circuit import Gate as Box

    limits.check("the number of registers to draw", len(circuit.registers), limits.DRAWN_QUBITS)
    wire_of = {qubit: i for i, each in enumerate(circuit.registers) for qubit in each.qubits}
    names = _distinct([f"{each.name} ({len(each.qubits)})" for each in circuit.registers])
    boxes = QuantumCircuit(*(QuantumRegister(1, name) for name in names))
    for stage, label in zip(parts, _LETTERS, strict=False):
        wires = sorted({wire_of[qubit] for gate in stage.gates for qubit in gate.qubits})
        boxes.append(Box("stage", len(wires), [], label=label), wires)
    return boxes


def _of_gates(circuit: Circuit) -> QuantumCircuit:
    from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister

    from qaa_cli.circuit.to_qiskit import append

    gates = [gate for gate in circuit.gates if gate.qubits]
    way_out = "leave out --gates to draw the stages"
    limits.check("the number of gates to draw", len(gates), limits.DRAWN_GATES, way_out)
    limits.check("the number of qubits to draw", circuit.width, limits.DRAWN_QUBITS, way_out)
    names = _distinct([each.name for each in circuit.registers])
    order = [qubit for each in circuit.registers for qubit in each.qubits]
    wire_of = {qubit: i for i, qubit in enumerate(order)}
    drawn = QuantumCircuit(*map(QuantumRegister, (len(r.qubits) for r in circuit.registers), names))
    bits = sorted({gate.bit for gate in gates if gate.bit is not None})
    if bits:
        drawn.add_register(ClassicalRegister(len(bits), _distinct([*names, "bits"])[-1]))
    for gate in renumbered(gates, wire_of):
        bit = None if gate.bit is None else bits.index(gate.bit)
        append(drawn, [gate._replace(bit=bit)])
    return drawn


def _distinct(names: Sequence[str]) -> list[str]:
    return [name + "'" * names[:i].count(name) for i, name in enumerate(names)]
