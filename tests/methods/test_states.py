"""Users' data in, and answers out."""

from pathlib import Path

import numpy as np
import pytest
import reference
from shell import ok

import qaa_cli as qaa

RNG = np.random.default_rng(4)
VECTORS = {
    "one": [-3.0],
    "positive": [3, 1, 4, 1, 5],
    "signed": RNG.normal(size=8) * 1e5,
    "complex": RNG.normal(size=6) + 1j * RNG.normal(size=6),
    "sparse": [0, 0, 0, 0, 0, -2e-7, 0],
}
OPENING = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] i;\nqubit[3] x1;\n'
# Both write 2i + 1: one by logic with garbage and phases, the other through a change of basis.
LOGIC = OPENING + "qubit g; x x1[0]; cx i[0], x1[1]; cx i[1], g; cx g, x1[2]; t i[0]; s x1[2];"
PHASES = OPENING + "h x1; z x1[0]; cz i[0], x1[1]; cp(pi) i[1], x1[2]; h x1;"


def state_of(block):
    return reference.block(qaa.to_qasm(block))


def success(block):
    return np.linalg.norm(state_of(block) * block.scale) ** 2


@pytest.mark.parametrize("method", ["auto", "gradient", "paper", "paper-basic", "paper-unary"])
@pytest.mark.parametrize("name", VECTORS)
@pytest.mark.parametrize("n", [1, 5])
def test_values(name, method, n):
    values = np.array(VECTORS[name])
    held = state_of(qaa.stateprep(n, values=values, method=method))
    padded = np.pad(values, (0, len(held) - len(values)))
    assert np.abs(held - padded).max() <= np.abs(values).max() / 2**n


def test_direct_preparation_costs_one_cx_a_value_and_always_succeeds():
    counted = qaa.resources(qaa.stateprep(values=RNG.normal(size=640)))
    assert counted.cx < 650
    assert (counted.qubits, counted.success_probability) == (10, pytest.approx(1))


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("oracle", [LOGIC, PHASES])
def test_oracle(oracle, method):
    assert np.allclose(
        state_of(qaa.stateprep(oracle=oracle, method=method)), np.array([1, 3, 5, 7]) / 8
    )
    signed = qaa.stateprep(3, oracle=oracle, signed=True, method=method)
    assert np.allclose(state_of(signed), np.array([1, 3, -3, -1]) / 4)


@pytest.mark.parametrize(
    "body, message",
    [
        ("x x1[0]; x i[0];", "changes its index"),
        ("x x1[0]; h i[0];", "changes its index"),
        ("h x1[0];", "superposition of values for index"),
        ("bit c; x x1[0]; c = measure x1[0];", "gates only"),
        ("z i[0];", "all zero"),
        ("foo i[0];", "in the oracle: line 5"),
    ],
)
def test_a_circuit_that_is_no_oracle(body, message):
    with pytest.raises(qaa.QaaError, match=message):
        qaa.stateprep(oracle=OPENING + body)


@pytest.mark.parametrize(
    "diagonal, off_diagonal, periodic, b",
    [
        (4, -1, False, [1, 0, -2, 0.5, 3, 0, 1]),
        (1.5, 2.5, False, [1, 2, 3, 4]),
        (2, -1, False, list(range(10))),
        (3, 1, True, [1j, 2, -1, 0, 1 + 1j]),
        (-2, 1, False, [5]),
    ],
)
def test_simulate_gives_the_solution_in_the_users_rows(diagonal, off_diagonal, periodic, b):
    Path("b.txt").write_text("load\n" + "".join(f"{value}\n" for value in b))
    boundary = "periodic" if periodic else "dirichlet"
    matrix = f"--diagonal {diagonal} --off-diagonal {off_diagonal} --boundary {boundary}"
    ok(f"toeplitz {matrix} --rhs b.txt -o x.qasm")
    expected = np.linalg.solve(reference.tridiagonal(len(b), diagonal, off_diagonal, periodic), b)
    report = ok("simulate x.qasm --json --result x.csv").json
    assert np.allclose(
        np.loadtxt("x.csv", complex, delimiter=",", skiprows=1, usecols=2), expected, atol=1e-5
    )
    result = np.array(report["result"])
    assert np.allclose(result @ [1, 1j] if periodic else result, expected, atol=1e-5)
    assert report["norm"] == pytest.approx(np.linalg.norm(expected), rel=1e-5)
    held = reference.block(Path("x.qasm").read_text())
    first = int(not periodic)
    assert np.allclose(held, np.pad(expected, (first, len(held) - len(b) - first)), atol=1e-5)


@pytest.mark.parametrize("size, text, f", [(6, "1/x", np.reciprocal), (2000, "exp(x)", np.exp)])
def test_a_right_hand_side_from_an_expression(size, text, f):
    block = qaa.toeplitz(size=size, y=2, rhs=text, epsilon=1e-4)
    b = f(np.arange(1, size + 1) / (size + 1))
    verdict = qaa.simulate(block)
    exact = np.linalg.solve(reference.tridiagonal(size, 4), b)
    assert verdict.passed
    assert np.linalg.norm(verdict.result - exact) <= 1e-4 * np.linalg.norm(b) / 2
    assert size < 1000 or qaa.resources(block).cx < size


def test_a_small_function_state_is_prepared_directly_where_that_is_cheaper():
    counted = qaa.resources(qaa.polyeval(6, "max(x - 105, 0)", domain=(40, 200), state=True))
    assert (counted.cx, counted.extra_qubits) <= (57, 0)
    assert counted.success_probability == pytest.approx(1)


@pytest.mark.parametrize("method", ["fourier", "table"])
def test_a_function_as_a_state(method):
    held = state_of(qaa.polyeval(7, "sin(3*x)", domain=(-1, 2), state=True, method=method))
    assert np.abs(held - np.sin(3 * np.linspace(-1, 2, 128, endpoint=False))).max() <= 1e-6


STATES = {
    "values": lambda **o: qaa.stateprep(4, values=VECTORS["complex"], method="gradient", **o),
    "direct": lambda **o: qaa.stateprep(values=VECTORS["signed"], **o),
    "oracle": lambda **o: qaa.stateprep(oracle=LOGIC, method="paper", signed=True, **o),
    "solve": lambda **o: qaa.toeplitz(y=-1.2, rhs=[1, -2, 3], epsilon=1e-3, **o),
    "function": lambda **o: qaa.polyeval(
        6, "-exp(-9*x)", state=True, epsilon=0.02, method="fourier", **o
    ),
    "input": lambda **o: qaa.toeplitz(3, 1, input=2, **o),
}


@pytest.mark.slow
@pytest.mark.parametrize("options", [{"amplify": True}, {"min_success": 0.019}], ids=str)
@pytest.mark.parametrize("name", STATES)
def test_amplification_keeps_sign_and_scale(name, options):
    plain, amplified = STATES[name](), STATES[name](**options)
    assert success(amplified) > 0.999
    allowed = (plain.epsilon + amplified.epsilon) * plain.problem.unit + 1e-9 * plain.problem.peak
    assert np.abs(state_of(amplified) - state_of(plain)).max() <= allowed
    assert qaa.simulate(amplified).passed


@pytest.mark.parametrize("x", [1, 5, 9, 16, 19, 31])
def test_amplification_takes_the_fewest_rounds(x):
    block = qaa.stateprep(5, method="paper-unary", input=x, amplify=True)
    rounds, angle = int(block.details[-1].split()[0]), np.arcsin(x / 32)
    assert success(block) > 0.999
    assert np.sin((2 * rounds - 1) * angle) ** 2 < 0.9992


def test_fixed_point_gates_depend_on_the_bound_alone():
    def gates(x):
        text = qaa.to_qasm(qaa.stateprep(4, input=x, min_success=0.1))
        return text[text.index("// Round 1") :].replace("x data", "").count("\ncp(")

    assert gates(6) == gates(15) > 0
    with pytest.raises(qaa.QaaError, match="below the bound"):
        qaa.stateprep(4, input=1, min_success=0.1)


def test_amplifying_a_block_needs_its_length():
    rounded = qaa.stateprep(2, values=[1] + [0.5] * 7, method="gradient")
    assert success(qaa.amplify(2 * rounded)) > 0.999
    with pytest.raises(qaa.QaaError, match="too roughly"):
        qaa.amplify(rounded + rounded)


def test_an_operator_cannot_be_amplified():
    with pytest.raises(qaa.QaaError, match="needs a state"):
        qaa.toeplitz(3, 2, amplify=True)


def test_a_messy_file_gives_the_same_bytes_as_a_clean_one():
    Path("clean.txt").write_text("1.5\n-2.25\n3.0\n")
    messy = "Run 7\r\n\r\n;t;signal\r\n0;0,1;1,5\r\n1;0,2;−2,25\r\n2;0,3;3,0\r\n"
    Path("messy.csv").write_text(messy, encoding="utf-16")
    assert (
        ok("stateprep --values messy.csv --column signal").out
        == ok("stateprep --values clean.txt").out
    )
