import numpy as np
import pytest
import reference

import qaa_cli as qaa

EXACT = {"method": "bernstein", "minimize": "t"}
FUNCTIONS = {
    "exp(-8*x**2)": lambda x: np.exp(-8 * x**2),
    "tanh(3*x)": lambda x: np.tanh(3 * x),
    "-1/(1 + exp(-6*x))": lambda x: -1 / (1 + np.exp(-6 * x)),
    "x**3 - x/2 + 0.1": lambda x: x**3 - x / 2 + 0.1,
    "abs(x - 0.2) * exp(x)": lambda x: abs(x - 0.2) * np.exp(x),
    "sign(x - 0.3) + x": lambda x: np.sign(x - 0.3) + x,
    "sqrt(x + 1)": lambda x: np.sqrt(x + 1),
    "exp(-4000*(x - 0.4)**2)": lambda x: np.exp(-4000 * (x - 0.4) ** 2),
    "-0.7": lambda x: -0.7 + 0 * x,
    "1/(x + 2*i)": lambda x: 1 / (x + 2j),
}


def grid(n):
    return np.arange(2**n) / 2 ** (n - 1) - 1


def diagonal(block, inputs):
    columns = reference.columns(qaa.to_qasm(block), inputs)
    held = [column.pop(x, 0) for x, column in zip(inputs, columns, strict=True)]
    assert all(abs(other) * block.scale < 1e-12 for column in columns for other in column.values())
    return np.array(held)


def t_over_eta(block):
    return block.cost.t / np.sqrt(block.success_probability)


@pytest.mark.parametrize("text", FUNCTIONS)
def test_a_function_is_within_epsilon_with_no_rotation(text):
    block = qaa.polyeval(8, text, domain=(-1, 1), epsilon=0.015, **EXACT)
    assert block.cost.rotations == 0 == block.circuit.phase
    assert abs(block.held_values(np.arange(256)) - FUNCTIONS[text](grid(8))).max() <= 0.015
    inputs = [0, 1, 77, 127, 128, 153, 154, 166, 167, 179, 255]
    assert diagonal(block, inputs) == pytest.approx(block.held_values(np.array(inputs)), abs=1e-12)


@pytest.mark.parametrize(
    ("function", "reach", "most"), [("gaussian", 4, 390), ("tanh", 4, 390), ("sigmoid", 8, 390)]
)
def test_the_t_gates_of_a_smooth_function(function, reach, most):
    block = qaa.polyeval(16, function, domain=(-reach, reach), minimize="t")
    assert (block.method, block.cost.rotations) == ("bernstein", 0)
    assert t_over_eta(block) <= most
    assert block.num_qubits <= 95


@pytest.mark.parametrize(
    ("n", "text", "size"),
    [
        (1, "exp(-8*x**2)", 1),
        (3, "tanh(3*x)", 1e20),
        (17, "sqrt(x + 1)", 1e-20),
        (17, "exp(-4000*(x - 0.4)**2)", 1),
        (40, "sign(x - 0.3) + x", 1),
        (128, "abs(x - 0.2) * exp(x)", 1),
    ],
)
def test_the_promise_holds_at_any_size_and_scale(n, text, size):
    block = qaa.polyeval(n, f"{size}*({text})", domain=(-1, 1), epsilon=1e-5 * size, **EXACT)
    bits = min(n, 52)
    at = np.arange(2**n) if n < 20 else np.random.default_rng(n).integers(2**bits, size=10**5)
    expected = size * FUNCTIONS[text](at / 2 ** (bits - 1) - 1)
    assert abs(block.held_values(at) - expected).max() <= 1e-5 * size
    assert t_over_eta(block) < 1300


def test_round_coefficients_need_no_cascade():
    block = qaa.polyeval(12, coeffs=[0, 0, 1], epsilon=1e-9, **EXACT)
    assert (block.cost.t, block.scale) == (2 * 4 * 12 + 8, pytest.approx(1))


def test_samples_and_pieces_keep_their_borders():
    rng = np.random.default_rng(0)
    x, y = np.r_[-1, np.sort(rng.uniform(-1, 1, 7)), 1], rng.uniform(-1, 1, 9)
    block = qaa.polyeval(14, samples=(x, y), **EXACT)
    assert abs(block.held_values(np.arange(2**14)) - np.interp(grid(14), x, y)).max() <= 1e-6
    assert t_over_eta(block) < 1000
    block = qaa.polyeval(7, pieces=[(-1, 0.3, 1, 2), (0.3, 1, 0, 0, -1)], epsilon=0.01, **EXACT)
    expected = np.where(grid(7) <= 0.3, 1 + 2 * grid(7), -(grid(7) ** 2))
    assert diagonal(block, range(70, 100)) == pytest.approx(expected[70:100], abs=0.01)


def test_a_limit_on_qubits_is_met_at_a_price_or_refused():
    def build(**options):
        return qaa.polyeval(10, "tanh(3*x) + x**2", epsilon=1e-3, **EXACT, **options)

    free = build()
    narrow = build(max_qubits=free.num_qubits - 5)
    assert narrow.num_qubits <= free.num_qubits - 5
    assert free.cost.t < narrow.cost.t
    x = np.array([0, 333, 1023])
    assert diagonal(narrow, x.tolist()) == pytest.approx(
        np.tanh(3 * x / 1024) + (x / 1024) ** 2, abs=1e-3
    )
    with pytest.raises(qaa.QaaError, match=r"it needs \d\d qubits"):
        build(max_qubits=16)


@pytest.mark.parametrize("count", [1, 2, 5, 16, 37])
@pytest.mark.parametrize("is_complex", [False, True])
def test_values_are_looked_up_and_padded_with_exact_zeros(count, is_complex):
    rng = np.random.default_rng(count)
    values = 7 * rng.normal(size=count) + (1j * rng.normal(size=count) if is_complex else 0)
    block = qaa.stateprep(7, values=values, method="bernstein")
    state = reference.block(qaa.to_qasm(block))
    assert block.cost.rotations == 0 == block.circuit.phase
    assert block.epsilon == abs(values).max() / 2**7
    assert abs(state[:count] - values).max() <= block.epsilon
    assert abs(state[count:]).max(initial=0) < 1e-12


def test_a_long_table_costs_far_less_than_a_toffoli_a_value():
    values = np.random.default_rng(0).uniform(-1, 1, 1024)
    block = qaa.stateprep(16, values=values, **EXACT)
    assert block.cost.t <= 1200


def test_two_variables_are_a_lookup():
    block = qaa.polyeval((2, 3), "sin(x + 3*y)", epsilon=0.01, **EXACT)
    y, x = np.divmod(np.arange(32), 4)
    assert diagonal(block, range(32)) == pytest.approx(np.sin(x / 4 + 3 * y / 8), abs=0.01)


@pytest.mark.parametrize(
    "text", ["-1/(1 + exp(-6*x))", "tanh(3*x)", "sign(x - 0.3) + x", "1/(x + 2*i)"]
)
def test_it_works_in_sums_products_and_states(text):
    options = {"domain": (-1, 1), "epsilon": 0.02, **EXACT}
    block = qaa.polyeval(4, text, **options)
    held = block.held_values(np.arange(16))
    assert diagonal(0.5 - block, range(16)) == pytest.approx(0.5 - held, abs=1e-12)
    assert diagonal(block.adjoint() @ block, range(16)) == pytest.approx(abs(held) ** 2, abs=1e-12)
    assert (1 + block).cost.toffoli <= block.cost.toffoli + 2

    expected = FUNCTIONS[text](grid(4))
    amplified = qaa.polyeval(4, text, state=True, amplify=True, **options)
    state = reference.block(qaa.to_qasm(amplified))
    assert abs(state - expected).max() <= 0.02
    assert np.linalg.norm(state * amplified.scale) ** 2 > 0.999
    column = reference.block(qaa.to_qasm(qaa.polyeval(4, text, input=11, **options)))
    assert column == pytest.approx(np.eye(16)[11] * expected, abs=0.02)
