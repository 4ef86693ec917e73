"""A document as OpenQASM text."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from qaa_cli import limits
from qaa_cli.circuit import RELATIVE_TOFFOLIS, ROTATIONS, Gate, Register
from qaa_cli.circuit.decompose import decompose
from qaa_cli.qasm.clifford_t import to_clifford_t
from qaa_cli.qasm.dialects import DIALECTS, Dialect
from qaa_cli.qasm.document import Document, global_phase, plain_rotations
from qaa_cli.qasm.portable import PHASE_ROUNDING, flatten, with_phase_in_gates
from qaa_cli.qasm.program import Program

# Gates that stdgates.inc lacks. Qiskit takes them by name, so each is exactly Qiskit's own.
_DEFINITIONS = {
    "rccx": [
        "// A Toffoli up to phases, which cancel in pairs",
        "gate rccx a, b, c { h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c; }",
    ],
    "ecr": [
        "// Echoed cross-resonance; the first four gates are its global phase",
        "gate ecr a, b { tdg a; x a; tdg a; x a; s a; sx b; cx a, b; x a; }",
    ],
}
_KEYWORDS = """
    angle array arccos arcsin arctan barrier bool break case ceiling complex const continue
    cphase creg cswap ctrl default defcal defcalgrammar delay duration durationof else euler
    extern false float floor gate gphase imag include input measure mutable negctrl opaque
    output phase popcount pragma qreg qubit rccx readonly real reset return rotl rotr sizeof
    sqrt stretch swap switch true uint void while
"""
# The classical registers are named c, c1, … and m0, m1, …
_SAFE_NAME = r"q[0-9]*|(?![cm][0-9]+$)[a-z][a-z0-9_]{3,}"


def dumps(document: Document, dialect: str = "qasm3", epsilon: float | None = None) -> str:
    """The text. `epsilon` is what a file in Clifford+T may promise."""
    document.require_runnable()
    form = DIALECTS[dialect]
    if form.clifford_t:
        document = to_clifford_t(document, epsilon)
    elif form.flat:
        document = with_phase_in_gates(flatten(document))
    limits.check("the number of gates", len(document.circuit.gates), limits.GATES)
    text = "\n".join([*_opening(document, form), *_body(document, form), ""])
    limits.check("the size of the file in bytes", len(text), limits.FILE_BYTES)
    return text


def literal(angle: float) -> str:
    """Every digit of the double, and always with a point: some readers refuse `1e-19`."""
    mantissa, e, exponent = repr(float(angle)).partition("e")
    return f"{mantissa if '.' in mantissa else mantissa + '.0'}{e}{exponent}"


def comment(text: str) -> str:
    """One line of printable ASCII, which no reader takes for code, a header or a block comment."""
    text = re.sub(r"[^ -~]", "?", text).replace("*/", "* /").replace("/*", "/ *")
    return ("// " + re.sub(r"^( *qaa):", r"\1 :", text)).rstrip(" \\")


def _opening(document: Document, form: Dialect) -> Iterator[str]:
    yield f"OPENQASM {form.version};"
    if form.include:
        yield f'include "{form.include}";'
    if document.program.preamble:
        yield from ["", *map(comment, document.program.preamble)]
    if document.header:
        yield from ["", *document.header.lines()]
    yield ""


def _clifford_phase(eighths: int) -> list[Gate]:
    """So many eighths of a turn, on qubit 0 in any state: (HS)³ is one, and (XS)² is two."""
    quarters, odd = divmod(eighths, 2)
    names = ["s", "h"] * 3 if odd else []
    if quarters:
        names += [("s", "z", "sdg")[quarters - 1], "x"] * 2
    note = [Gate("note", (), text="Global phase")] if names else []
    return [*note, *(Gate(name, (0,)) for name in names)]


def _body(document: Document, form: Dialect) -> Iterator[str]:
    program, circuit = document.program, document.circuit
    gates, phase = plain_rotations(decompose(circuit)), math.remainder(circuit.phase, math.tau)
    gates = [g._replace(name="rccx") if g.name in RELATIVE_TOFFOLIS else g for g in gates]
    if form.clifford_t and abs(math.remainder(phase, math.pi / 4)) < PHASE_ROUNDING:
        gates[:0] = _clifford_phase(round(phase / (math.pi / 4)) % 8)  # Cirq refuses any gphase
    elif form.clifford_t:
        yield f"gphase({literal(phase)});"
    elif phase and (fresh := document.fresh_qubit) is not None:
        gates[:0] = global_phase(fresh, phase)
    elif abs(phase) > 1e-15 and (form.flat or program.physical):
        yield comment(f"The source has a further global phase of {phase!r}, which is left out")
    elif abs(phase) > 1e-15:
        yield f"gphase({literal(phase)});"
    for name in sorted({gate.name for gate in gates} & set(_DEFINITIONS)):
        yield from [*_DEFINITIONS[name], ""]

    old = form.version == "2.0"
    names = [f"${qubit}" for qubit in range(circuit.width)]
    if not program.physical:
        whole = [Register("q", tuple(range(circuit.width)))]
        for name, register in _named(whole if form.flat else circuit.registers):
            size = len(register.qubits)
            yield f"qreg {name}[{size}];" if old else f"qubit[{size}] {name};"
            for i, qubit in enumerate(register.qubits):
                names[qubit] = f"{name}[{i}]"
    bits: list[str] = []
    tests: list[str] = []
    for name, size, tested_whole in _bit_registers(program, form):
        yield f"creg {name}[{size}];" if old else f"bit[{size}] {name};"
        bits += [f"{name}[{i}]" for i in range(size)]
        tests += [name] if tested_whole else bits[-size:]

    def measure(qubit: int, bit: int) -> str:
        source, target = names[qubit], bits[bit]
        return f"measure {source} -> {target};" if old else f"{target} = measure {source};"

    yield from (f"reset {names[qubit]};" for qubit in program.resets)
    for name, qubits, angle, _, text, bit in gates:
        if name == "note":
            yield f"\n{comment(text)}"
        elif name == "measure" and bit is not None:
            yield measure(qubits[0], bit)
        else:
            call = form.cx if name == "cx" else name
            call += f"({literal(angle)})" if name in ROTATIONS else ""
            condition = "" if bit is None else f"if ({tests[bit]} == 1) "
            yield f"{condition}{call} {', '.join([names[qubit] for qubit in qubits])};"
    if program.measurements:
        yield ""
    yield from (measure(qubit, bit) for qubit, bit in program.measurements)


def _bit_registers(program: Program, form: Dialect) -> Iterator[tuple[str, int, bool]]:
    """Each classical register's name and size, and whether a condition tests it as a whole.

    Qiskit tests only whole registers, so each bit that is used midway gets a register of its own.
    Braket wants one register for all.
    """
    midway = {gate.bit for gate in program.circuit.gates} - {None}
    if not (midway or program.measurements):
        return
    singles = runs = 0
    is_alone = (bit in midway and not form.shared_bits for bit in range(program.bits))
    for alone, run in groupby(is_alone):
        size = len(list(run))
        if alone:
            yield from ((f"m{singles + i}", 1, True) for i in range(size))
            singles += size
        else:
            yield f"c{runs or ''}", size, False
            runs += 1


def _named(registers: Sequence[Register]) -> Iterator[tuple[str, Register]]:
    """Names that are unique, and that no reader takes for a gate or a keyword."""
    taken: set[str] = set()
    for register in registers:
        name = register.name
        if name in _KEYWORDS.split() or not re.fullmatch(_SAFE_NAME, name):
            name = "reg_" + re.sub(r"\W", "", name, flags=re.ASCII)
        while name in taken:
            name += "_"
        taken.add(name)
        yield name, register
