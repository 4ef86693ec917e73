"""The OpenQASM reader, against Qiskit's matrices and against bad files."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit import library as lib
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator

from qaa_cli import limits
from qaa_cli.circuit import Gate, Register
from qaa_cli.circuit.control import controlled
from qaa_cli.errors import NotApplicableError, QaaError
from qaa_cli.qasm.reader import loads
from qaa_cli.qasm.reader.definitions import standard_gates
from qaa_cli.qasm.reader.expansion import PRIMITIVES, controlled_size

V2 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[4]; creg c[4];\n'
V3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[4] q; bit[4] c;\n'
RCCX = "h c; t c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; h c;"
CCX = (
    "h c; cx b, c; tdg c; cx a, c; t c; cx b, c; tdg c; cx a, c; "
    "t b; t c; h c; cx a, b; t a; tdg b; cx a, b;"
)
ANGLES = (0.37, -1.21, 2.53, 0.83)
QISKIT = lib.get_standard_gate_name_mapping()


def matrix(text):
    circuit = loads(text).circuit
    built = QuantumCircuit(circuit.width, global_phase=circuit.phase)
    for name, qubits, angle, *_ in circuit.gates:
        if name == "mcx":
            assert len(qubits) > 3
            built.mcx(list(qubits[:-1]), qubits[-1])
        elif name != "note":
            getattr(built, name)(*[angle] * PRIMITIVES[name][0], *qubits)
    return Operator(built).data


def gates(text):
    return [(gate.name, *gate.qubits) for gate in loads(text).circuit.gates]


def diagonal(*entries):
    return np.diag([np.exp(1j * entry) for entry in entries])


def same_as(name):
    return QISKIT[name].base_class


# Every other standard name is Qiskit's own. The first operand is the low bit.
REFERENCES = {
    "U": lib.UGate,
    **{
        ours: same_as(theirs)
        for ours, theirs in re.findall(
            r"(\w+)=(\w+)",
            "CX=cx phase=p cphase=cp i=id cnot=cx ccnot=ccx si=sdg ti=tdg v=sx vi=sxdg cv=csx "
            "phaseshift=p cphaseshift=cp xx=rxx yy=ryy zz=rzz prx=r "
            "Rz=rz RZZ=rzz U1q=r rc3x=rcccx c3sqrtx=c3sx",
        )
    },
    "ZZ": lambda: lib.RZZGate(math.pi / 2),
    "Rxxyyzz": lambda a, b, c: (
        Operator(lib.RXXGate(a)) @ Operator(lib.RYYGate(b)) @ Operator(lib.RZZGate(c))
    ),
    "c3x": lib.C3XGate,
    "c4x": lib.C4XGate,
    "u0": lambda _: np.eye(2),
    "gphase": diagonal,
    "xy": lambda a: lib.XXPlusYYGate(-a),
    "pswap": lambda a: diagonal(0, a, a, 0) @ lib.SwapGate().to_matrix(),
    "cphaseshift00": lambda a: diagonal(a, 0, 0, 0),
    "cphaseshift01": lambda a: diagonal(0, 0, a, 0),
    "cphaseshift10": lambda a: diagonal(0, a, 0, 0),
    "gpi": lambda a: 1j * lib.RGate(math.pi, a).to_matrix(),
    "gpi2": lambda a: lib.RGate(math.pi / 2, a),
    "ms": lambda a, b, t: (
        math.cos(t / 2) * np.eye(4)
        + 1j * math.sin(t / 2) * np.kron(*(lib.RGate(math.pi, x).to_matrix() for x in (b, a)))
    ),
}


def standard_call(name, modifiers="", controls=0):
    """A file that calls one standard gate, and the matrix of that gate unmodified."""
    operation = standard_gates()[name]
    angles = ANGLES[: len(operation.parameters)]
    reference = (REFERENCES.get(name) or same_as(name))(*angles)
    width = operation.arity + controls
    operands = ", ".join(f"q[{i}]" for i in range(width))
    arguments = f"({', '.join(map(repr, angles))})" if angles else ""
    return f"qubit[{width}] q;\n{modifiers}{name}{arguments} {operands};", Operator(reference).data


def under(pattern, target):
    """`target` where the low qubits hold `pattern`."""
    chosen = np.zeros(2 ** len(pattern))
    chosen[int(pattern[::-1] or "0", 2)] = 1
    return np.kron(target, np.diag(chosen)) + np.kron(np.eye(len(target)), np.diag(1 - chosen))


@pytest.mark.parametrize("name", standard_gates())
@pytest.mark.parametrize(
    ("modifiers", "pattern", "power"),
    [("", "", 1), ("ctrl @ ", "1", 1), ("inv @ negctrl @ pow(2) @ ctrl @ ", "01", -2)],
)
def test_standard_gates_have_qiskits_matrix(name, modifiers, pattern, power):
    text, reference = standard_call(name, modifiers, len(pattern))
    expected = under(pattern, np.linalg.matrix_power(reference, power))
    assert np.abs(matrix(text) - expected).max() < 1e-13


@pytest.mark.parametrize("name", PRIMITIVES)
@pytest.mark.parametrize(
    ("modifiers", "pattern", "power"),
    [("ctrl(2) @ negctrl(2) @ ", "1100", 1), ("pow(-3) @ ", "", -3), ("pow(0) @ ctrl @ ", "1", 0)],
)
def test_modifiers(name, modifiers, pattern, power):
    text, reference = standard_call(name, modifiers, len(pattern))
    expected = under(pattern, np.linalg.matrix_power(reference, power))
    assert np.abs(matrix(text) - expected).max() < 1e-13


@pytest.mark.parametrize("name", PRIMITIVES)
def test_controlled_size_is_exact(name):
    gate = Gate(name, tuple(range(PRIMITIVES[name][1])), 0.1)
    for count in range(1, 9):
        assert controlled_size(name, count) == len(controlled(gate, tuple(range(3, 3 + count))))


@pytest.mark.parametrize(
    ("name", "count"),
    {
        "cy": 1,
        "ch": 1,
        "ecr": 1,
        "crx": 2,
        "cu": 2,
        "csx": 2,
        "rxx": 2,
        "xy": 2,
        "iswap": 2,
    }.items(),
)
def test_expansions_use_the_fewest_cx(name, count):
    price = {"cx": 1, "crz": 2, "cp": 2}
    text, _ = standard_call(name)
    assert sum(price[gate[0]] for gate in gates(text) if len(gate) > 2) == count


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("exporter", [qasm2, qasm3])
def test_qiskits_exports(exporter, seed):
    circuit = random_circuit(5, 6, max_operands=4, seed=seed)
    # The exporters drop the phases of definitions, so only a global phase may differ.
    assert Operator(matrix(exporter.dumps(circuit))).equiv(Operator(circuit))


@pytest.mark.parametrize("seed", range(4))
def test_phase_agrees_with_qiskits_version_2_reader(seed):
    text = qasm2.dumps(random_circuit(4, 8, max_operands=3, seed=seed))
    theirs = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    assert np.abs(matrix(text) - Operator(theirs).data).max() < 1e-12


def test_our_own_file():
    program = loads(
        '\ufeff// title\r\nOPENQASM 3.0;\r\n// qaa: {"a": \r\n  // qaa:  1}\r\n'
        'include "stdgates.inc";\n//   indented\n'
        f"gate rccx a, b, c {{\n// inside\n{RCCX}\n}}\n"
        "qubit[2] a; // trailing\nqubit flag;\nbit[2] c;\n// a step\n"
        "ry(1.0e-19) flag;\nrz(0.0) a[0];\nrccx a[0], a[1], flag;\n/*\n// qaa: no\n*/\n"
        "c[1] = measure a[0];\nmeasure flag -> c[0];\n"
    )
    assert program.header_text == '{"a":  1}'
    assert program.preamble == ("title", "  indented")
    assert program.circuit.registers == [Register("a", (0, 1)), Register("flag", (2,))]
    assert program.circuit.gates == [
        Gate("note", (), text="a step"),
        Gate("ry", (2,), 1e-19),
        Gate("rz", (0,), 0.0),
        Gate("rccx", (0, 1, 2)),
    ]
    assert (program.measurements, program.bits) == (((0, 1), (2, 0)), 2)
    assert not (program.dynamic or program.physical or program.expanded_toffolis)


def test_comments_after_a_branch_are_kept_once():
    program = loads(V3 + "if (c[0]) x q[0];\n// qaa: a\n// note\nh q[0];")
    assert program.header_text == "a"
    assert [gate.text for gate in program.circuit.gates] == ["", "note", ""]


def test_physical_qubits():
    program = loads("bit[1] c;\nsx $5;\nid $6;\ncz $5, $2;\nc[0] = measure $2;")
    assert (program.physical, program.circuit.width, program.header_text) == (True, 7, None)
    assert (program.circuit.phase, program.measurements) == (math.pi / 4, ((2, 0),))


@pytest.mark.parametrize(
    ("body", "primitive", "hidden"),
    [
        (RCCX, "rccx", 0),
        (CCX, "ccx", 0),
        (f"cx c, b; {CCX} cx c, b;", "cswap", 0),
        (RCCX + "gphase(1e-12);", None, 1),
        (RCCX + "z a;", None, 1),
        (f"cx c, b; {RCCX} cx c, b;", None, 1),
        (f"swap a, c; {CCX} swap a, c;", None, 1),
        ("ccx a, b, c; z a;", None, 0),
        (RCCX.replace("t c", "s c", 1), None, 0),
        ("cx a, b;", None, 0),
    ],
)
def test_a_definition_is_judged_by_its_matrix(body, primitive, hidden):
    start = f"gate rccx a, b, c {{ {body} }}\nqubit a; qubit b; qubit c;\n"
    program = loads(start + "rccx a, b, c;")
    assert np.abs(matrix(start + "rccx a, b, c;") - matrix(start + body)).max() < 1e-14
    assert (program.circuit.gates == [Gate(primitive, (0, 1, 2))]) == bool(primitive)
    assert program.expanded_toffolis == hidden
    nested = "gate f a, b, c { rccx a, b, c; } gate g a, b, c { pow(3) @ f a, b, c; h a; }"
    assert loads(start + nested + "g a, b, c; inv @ g c, b, a;").expanded_toffolis == 6 * hidden


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("h q;", "h q[0]; h q[1]; h q[2]; h q[3];"),
        ("cx q[0], q[1:2];", "cx q[0], q[1]; cx q[0], q[2];"),
        ("cx q[:1], q[-2:];", "cx q[0], q[2]; cx q[1], q[3];"),
        ("x q[3:-2:0]; y q[{2, -4}];", "x q[3]; x q[1]; y q[2]; y q[0];"),
        ("x q[2:-1:0];", "x q[2]; x q[1]; x q[0];"),
        ("let a = q[3] ++ q[0:1]; let b = a[0]; cx b, a[-1];", "cx q[3], q[1];"),
        ("const int n = 6 / 2; const float w = n; rx(w / 2) q[n];", "rx(1.5) q[3];"),
        ("for int i in [0:2:3] { rz(i) q[i + 1]; }", "rz(0.0) q[1]; rz(2.0) q[3];"),
        ("for float w in {1, 0.5} rz(w / 2) q[0];", "rz(0.5) q[0]; rz(0.25) q[0];"),
        ("for i in [1:2] for j in [i:2] p(i) q[j];", "p(1) q[1]; p(1) q[2]; p(2) q[2];"),
        ("for int i in [1:0] x q[0];", ""),
        (
            "const int i = 3; for int i in {0} { let q = q[1:2]; x q[i]; } x q[i];",
            "x q[1]; x q[3];",
        ),
        ("gate g(z, a) b { rx(z) b; ry(a / 2) b; } g(3, 1) q[0];", "rx(3) q[0]; ry(0.5) q[0];"),
        ("const int a = 5; gate g(a) b { rx(a) b; } g(1) q[0];", "rx(1) q[0];"),
        ("gate g(w) a { for int k in [1:2] rx(k * w) a; } g(2) q[0];", "rx(2) q[0]; rx(4) q[0];"),
        ("gate p(w) a { x a; } p(1) q[0]; u1(1) q[0];", "x q[0]; phase(1) q[0];"),
        (
            "gate g a { gphase(0.5); s a; } ctrl @ inv @ g q[0], q[1];",
            "cp(-pi/2) q[0], q[1]; p(-0.5) q[0];",
        ),
        ("barrier; barrier q[0], q; x /* ; */ q\n[0]\n;", "x q[0];"),
        ("rx(1/*,*/+1) q[0]; rx(1//) q[0];\n) q[1];", "rx(2) q[0]; rx(1) q[1];"),
        (
            "#pragma braket verbatim\nbox{ x q[0]; }\n#pragma braket result probability all",
            "x q[0];",
        ),
        ("opaque unused(a) b; x() q[0];", "x q[0];"),
    ],
)
def test_constructs(text, meaning):
    assert loads(V3 + text).circuit == loads(V3 + meaning).circuit


@pytest.mark.parametrize(
    ("start", "text", "value"),
    [
        (V2, "1/2", 0.5),
        (V2, "-2^2", -4),
        (V2, "2^-1", 0.5),
        (V2, "ln(exp(2))", 2),
        (V2.partition("\n")[2], "1/2", 0.5),
        (V3, "2**3**2", 512),
        (V3, "-2.0**-1*4", -2),
        (V3, "1 - 2 - 3 * 4 / 2", -7),
        (V3, "π + tau - euler", 3 * math.pi - math.e),
        (V3, "arccos(0) + sqrt(4) + 7 % 4", math.pi / 2 + 5),
        (V3, "0x10 + 1_000 + .5e1 + 1.", 1022),
        (V3, "pi / 2**100", math.pi / 2**100),
        (V3, "+".join("1" * 3000), 3000),
        (V3, "(" * 100 + "1" + ")" * 100, 1),
    ],
    ids=lambda value: str(value)[:20],
)
def test_angles(start, text, value):
    (gate,) = loads(f"{start}rz({text}) q[0];").circuit.gates
    assert isinstance(gate.angle, float)
    assert gate.angle == pytest.approx(value, rel=1e-15, abs=0)


def test_a_huge_phase_does_not_swallow_a_small_one():
    phase = loads("gphase(1e300); gphase(0.25);").circuit.phase
    assert np.exp(1j * phase) == pytest.approx(np.exp(1e300j) * np.exp(0.25j))


@pytest.mark.parametrize(
    ("text", "dynamic", "measurements"),
    [
        ("reset q; h q[0]; reset q[1]; c[:1] = measure q[2:];", False, ((2, 0), (3, 1))),
        ("h q; bit d = measure q[0]; x q[1]; measure q[2];", False, ((0, 4), (2, 5))),
        ("h q; reset q[0];", True, ()),
        ("c[0] = measure q[0]; c[1] = measure q[1]; h q[0];", True, ((1, 1),)),
        ("measure q -> c; for int i in [0:2] pow(9) @ x q[i];", True, ((3, 3),)),
        ("x q[0]; c[0] = measure q[0]; reset q[0];", True, ()),
        ("if (c == 1) x q[0];", True, ()),
        ("if (!c[0] && (c[1] == true)) { x q[0]; } else { y q[0]; }", True, ()),
    ],
)
def test_dynamic_circuits(text, dynamic, measurements):
    program = loads(V3 + text)
    assert (program.dynamic, program.measurements) == (dynamic, measurements)


REFUSALS = [
    ("ry(1/2) q[0];", "write 1.0/2"),
    ("ry(2**-1) q[0];", "negative power"),
    ("ry(-1 % 2) q[0];", "remainder"),
    ("ry(2^2) q[0];", "write '**'"),
    ("ry(1.0e999) q[0];", "finite"),
    ("ry(1e308 * 10) q[0];", "finite"),
    ("ry(9**9**9**9) q[0];", "finite"),
    ("ry(" + "9" * 5000 + ") q[0];", "finite"),
    ("ry(0x" + "f" * 5000 + ") q[0];", "finite"),
    ("ry(1__0) q[0];", "not a number"),
    ("ry(1.0/0) q[0];", "division by zero"),
    ("ry(sqrt(-1)) q[0];", "no real value"),
    ("ry(nan) q[0];", "'nan' is not a defined number"),
    ("ry(f(1)) q[0];", "function 'f'"),
    ("ry q[0];", "takes 1 angle, not 0"),
    ("cx q[0];", "takes 2 qubits, not 1"),
    ("cx q[0], q[0];", "same qubit twice"),
    ("cx q[1], q;", "same qubit twice"),
    ("cx q[:1], q[1:];", "different sizes"),
    ("x q[4];", "out of range"),
    ("x q[-5];", "out of range"),
    ("x q[0:4];", "out of range"),
    ("x q[2:1];", "empty"),
    ("x q[0:0:1];", "cannot be 0"),
    ("x q[0.5];", "whole number"),
    ("x c[0];", "holds no qubits"),
    ("x r[0];", "not a declared register"),
    ("x $0;", "cannot be mixed"),
    ("x q[0]\nx q[1];", "expected ';'"),
    ("foo q[0];", "'foo' is not defined"),
    ("qubit q;", "already declared"),
    ("qubit[-1] r;", "negative"),
    ("const float pi = 3;", "already declared"),
    ("const int[2] n = 2;", "does not fit"),
    ("const int n = 0.5;", "does not fit"),
    ("const float[32] w = 1;", "float[64]"),
    ("const angle w = 1;", "type 'angle'"),
    ("int n = 1; n = 2;", "only a measurement"),
    ("c[0] = measure q;", "as many bits"),
    ("let a = q ++ c;", "qubits with bits"),
    ("pow(0.5) @ x q[0];", "whole number"),
    ("ctrl(0) @ x q[0];", "1 or more"),
    ("gate x a { x a; }", "calls itself"),
    ("gate f a { g a; } gate g a { f a; }", "'g' is not defined"),
    ("gate g a { } gate g a { }", "defined twice"),
    ("x q[0]; gate x a { y a; }", "after its first use"),
    ("gate g a, a { }", "distinct names"),
    ("gate g a { x q; }", "definition's qubits"),
    ("gate g a { reset a; }", "only gates"),
    ("gate g a, b { cx a, a; }", "same qubit twice"),
    ("const int n = 1; gate g(n) a { pow(n) @ x a; }", "constant is needed"),
    ("gate g a { x a;", "expected '}'"),
    ("gate barrier a { }", "keyword"),
    ("opaque g a; g q[0];", "opaque"),
    ("for int i in [0:1] { qubit r; }", "inside a block"),
    ("for int i in [0:] x q[0];", "both its ends"),
    ("for int i in [0:9] x q[i];", "out of range"),
    ("if (d == 1) x q[0];", "'d' is not"),
    ("input float w;", "'input'"),
    ("while (true) { }", "'while'"),
    ("def f() { }", "'def'"),
    ("extern f();", "'extern'"),
    ("defcal x $0 { }", "'defcal'"),
    ("delay[10dt] q[0];", "'delay'"),
    ('include "other.inc";', "'other.inc'"),
    ("#pragma braket noise bit_flip(0.1) q[0]", "pragma"),
    ("#pragma braket unitary([[0, 1], [1, 0]]) q[0]", "pragma"),
    ("/* open\nx q[0];", "never closed"),
    ("\x00\x1b[2J", "expected an OpenQASM statement"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSALS, ids=lambda value: ascii(value[:30]))
def test_refusals(text, cause):
    with pytest.raises(QaaError) as caught:
        loads(V3 + text)
    message = str(caught.value)
    assert message.startswith("line 4: ") and cause in message
    assert message.isprintable() and len(message) < 160


@pytest.mark.parametrize("text", ["", " \n", "// only\n", "hello world", '{"a": 1}', "OPENQASM 4;"])
def test_text_that_is_not_qasm(text):
    with pytest.raises(QaaError, match=r"^line \d: "):
        loads(text)


def tower(depth, calls=2, base="x a;"):
    lines = [f"gate g0 a {{ {base} }}"]
    lines += [f"gate g{i + 1} a {{ {f'g{i} a; ' * calls}}}" for i in range(depth)]
    return "\n".join(lines) + f"\ng{depth} q[0];"


HOSTILE = {
    "doubling": tower(60),
    "doubling nothing": tower(60, base=""),
    "doubling a phase": tower(60, base="gphase(1);"),
    "doubling a long angle": tower(19, base=f"rx({'+'.join('1' * 2000)}) a;"),
    "nested definitions": tower(1000, calls=1),
    "qubits": "qubit[1000000000] r;",
    "bits": "bit[1000000000] d;",
    "parentheses": "rx(" + "(" * 20_000 + "1" + ")" * 20_000 + ") q[0];",
    "signs": "rx(" + "-" * 20_000 + "1) q[0];",
    "powers": "rx(" + "1**" * 20_000 + "1) q[0];",
    "blocks": "box {" * 20_000,
    "long loop": "for int i in [0:10**300] { }",
    "empty loops": "for int i in [0:9999] for int j in [0:9999] { }",
    "growing loops": "for int i in [0:1999999] for int j in [0:i] x q[0];",
    "uneven loops": "for int i in [0:1999999] for int j in [i:i] { x q[0]; x q[1]; }",
    "growing power": "for int i in [0:9999] { const int n = i; pow(n) @ x q[0]; }",
    "loop in a gate": "gate g a { for int i in [0:1999999] x a; }",
    "power": "pow(2000) @ pow(2000) @ id q[0];",
    "many loops": "for int i in [0:1500000] rx(i) q[0];\n" * 2,
    "broadcasts": "qubit[40000] r;\n" + "h r;\n" * 100,
    "aliases": "let a0 = q;" + "".join(f"let a{i + 1} = a{i} ++ a{i};" for i in range(60)),
    "controls": "qubit[5000] r; ctrl(4999) @ t " + ",".join(f"r[{i}]" for i in range(5000)) + ";",
    "plain gates": "rx(1) q[0];\n" * (limits.GATES + 1),
    "one long line": "x q;" * (limits.GATES // 4 + 1),
}


@pytest.mark.parametrize("name", HOSTILE)
@pytest.mark.slow
def test_hostile_files_are_refused(name):
    with pytest.raises(NotApplicableError, match=r"^line \d+: .* the limit is"):
        loads(V3 + HOSTILE[name])


def test_a_huge_physical_qubit():
    with pytest.raises(NotApplicableError, match="number of qubits"):
        loads("x $" + "9" * 5000 + ";")


def test_files_within_the_limits_are_read():
    assert len(loads(V3 + tower(16)).circuit.gates) == 2**16
    assert gates(V3 + tower(99, calls=1, base="sx a;")) == [("rx", 0)]


WORDS = sorted({w for text, _ in REFUSALS for w in re.findall(r"\w+|\W", text) if len(w) < 20})
SAMPLE = re.findall(
    r"\w+|\W",
    V3 + "gate g(w) a, b { ctrl @ rx(w / 2) a, b; }\nlet a = q[0:2];\n"
    "for int i in [0:1] { g(pi * i) a[i], q[3]; }\nry(0.5) q[1];\nc = measure q;\n",
)


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(
    st.lists(
        st.tuples(st.integers(0, len(SAMPLE) - 1), st.sampled_from(WORDS) | st.text(max_size=3)),
        max_size=3,
    )
)
def test_a_damaged_file_is_refused_or_well_formed(edits):
    words = list(SAMPLE)
    for place, word in edits:
        words[place] = word
    try:
        circuit = loads("".join(words)).circuit
    except QaaError as error:
        assert re.fullmatch(r"line \d+: .+", str(error))
    else:
        for gate in circuit.gates:
            assert len(set(gate.qubits) & set(range(circuit.width))) == len(gate.qubits)
            assert math.isfinite(gate.angle)
