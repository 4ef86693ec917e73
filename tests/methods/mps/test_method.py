"""The method `mps`, through the text that it emits."""

from functools import reduce

import numpy as np
import pytest
import reference
from qiskit_aer import AerSimulator

import qaa_cli as qaa
from qaa_cli import progress
from qaa_cli.methods.mps import disentangle

INDEX = np.arange(2**10)
ONES = np.bitwise_count(INDEX)


def grid(n):
    return np.linspace(-4, 4, 2**n, endpoint=False)


def normal(seed, size, *, is_complex=False):
    rng = np.random.default_rng(seed)
    return rng.normal(size=size) + (1j * rng.normal(size=size) if is_complex else 0)


def state_of(block):
    """What the file prepares, in the target's units, after checking that it has no ancilla."""
    text = qaa.to_qasm(block)
    header, circuit = reference.header_of(text), reference.load(text)
    assert not header["postselect"] and header["data"] == list(range(circuit.num_qubits))
    circuit.save_statevector()
    result = AerSimulator(method="statevector", max_parallel_threads=1).run(circuit).result()
    return np.asarray(result.get_statevector()) / header["scale"]


def error_of(block, values):
    held = state_of(block)
    return np.abs(held - np.pad(values, (0, len(held) - len(values)))).max()


def amplitudes_of(block, indices):
    """A wide file's amplitudes, from Aer's MPS with no truncation."""
    text = qaa.to_qasm(block)
    circuit = reference.load(text)
    phase, circuit.global_phase = np.exp(1j * circuit.global_phase), 0
    circuit.save_amplitudes(indices)
    aer = AerSimulator(method="matrix_product_state", matrix_product_state_truncation_threshold=0.0)
    amplitudes = aer.run(circuit).result().data()["amplitudes"]
    return phase * amplitudes / reference.header_of(text)["scale"]


@pytest.mark.parametrize(
    "text, function, epsilon, most_cx",
    [
        ("gaussian", lambda x: np.exp(-(x**2) / 2), 1e-3, 60),
        ("gaussian", lambda x: np.exp(-(x**2) / 2), 1e-6, 130),
        ("tanh", np.tanh, 1e-3, 60),
        ("-3e5*exp(-(90*(x-1.1))^2)", lambda x: -3e5 * np.exp(-((90 * (x - 1.1)) ** 2)), 300, 70),
        ("sqrt((x+4)/8)", lambda x: np.sqrt((x + 4) / 8), 1e-3, 130),
        ("exp(-x^2/2+5j*x+1j)", lambda x: np.exp(-(x**2) / 2 + 5j * x + 1j), 1e-3, 70),
    ],
)
def test_a_function_meets_epsilon_at_every_entry(text, function, epsilon, most_cx):
    block = qaa.polyeval(16, text, domain=(-4, 4), epsilon=epsilon, state=True)
    error = error_of(block, function(grid(16)))
    assert block.method == "mps" and block.cost.cx <= most_cx
    assert error == pytest.approx(block.error_used, rel=1e-4) and error <= epsilon


def test_a_correlated_gaussian_sheds_the_low_qubits_of_each_variable():
    block = qaa.polyeval((8, 8), "exp(-x^2+x*y-y^2)", domain=(-4, 4), epsilon=1e-2, state=True)
    x, y = np.meshgrid(grid(8), grid(8))
    assert error_of(block, np.exp(-(x**2) + x * y - y**2).ravel()) <= 1e-2
    assert block.cost.cx <= 160


def test_a_ridge_in_a_flat_list_is_found_by_interleaving_the_qubits():
    values = np.exp(-20 * np.subtract.outer(grid(6), grid(6)) ** 2).ravel()
    block = qaa.stateprep(values=values, epsilon=1e-2)
    assert error_of(block, values) <= 1e-2 and block.cost.cx <= 100


def test_a_density_meets_epsilon_in_length():
    block = qaa.polyeval(12, "normal(x, 0.7, 0.4)", domain=(-4, 4), epsilon=1e-4, density=True)
    roots = np.exp(-((grid(12) - 0.7) ** 2) / (4 * 0.4**2))
    assert np.linalg.norm(state_of(block) - roots / np.linalg.norm(roots)) <= 1e-4
    assert block.cost.cx <= 75


@pytest.mark.parametrize("noise", ["rounded", "measured"])
def test_noise_within_epsilon_is_not_loaded(noise):
    clean = np.exp(-(grid(14)[:15000] ** 2))
    values = clean.round(3) if noise == "rounded" else clean + 1e-3 * normal(0, len(clean))
    block = qaa.stateprep(values=values, epsilon=1e-2)
    assert error_of(block, values) <= 1e-2 and block.cost.cx <= 70


EXACT = {
    "product": (reduce(np.kron, normal(0, (10, 2), is_complex=True)), 0),
    "plane wave": (np.exp(0.3j * INDEX), 0),
    "basis state": (-2j * (INDEX == 713), 0),
    "GHZ": ((INDEX == 0) - 1.0 * (INDEX == 1023), 9),
    "W": (1.0 * (ONES == 1), 17),
    "W with phases": ((ONES == 1) * normal(1, 1024, is_complex=True), 17),
    "Bell pairs": (1.0 * (INDEX % 32 == INDEX // 32), 5),
    "cluster": ((-1.0) ** np.bitwise_count(INDEX & INDEX >> 1), 9),
    "line": (INDEX - 300.0, 17),
    "ones": (-np.ones(3000), 13),
    "range": (1.0 * ((INDEX >= 37) & (INDEX < 700)), 45),
    "rough": (normal(2, 200), 140),
    "rough and complex": (normal(3, 1024, is_complex=True), 740),
    "low rank": ((normal(4, (32, 2)) @ normal(5, (2, 32))).ravel(), 70),
}


@pytest.mark.parametrize("name", EXACT)
def test_an_exact_vector_comes_out_exact(name):
    values, most_cx = EXACT[name]
    block = qaa.stateprep(values=values)
    assert error_of(block, values) <= 1e-12 * np.abs(values).max()
    assert (block.method, block.epsilon) == ("mps", 0) and block.cost.cx <= most_cx


@pytest.mark.parametrize("seed", range(30))
def test_random_short_vectors(seed):
    """Any mix of length, zeros, repeats, size and epsilon is right, and none is refused."""
    rng = np.random.default_rng(seed)
    values = normal(seed, int(rng.integers(1, 40)), is_complex=seed % 2)
    values = values.round() if seed % 3 == 0 else values * 10.0 ** rng.uniform(-9, 0, len(values))
    values[rng.random(len(values)) < rng.choice([0, 0.8])] = 0
    values[-1] += 0.5
    values *= 10.0 ** rng.choice([-60, 0, 60])
    epsilon = rng.choice([0, 0, 1e-2, 1e-7]) * np.abs(values).max()
    block = qaa.stateprep(values=values, epsilon=epsilon or None, method="mps")
    assert error_of(block, values) <= (epsilon or 1e-12 * np.abs(values).max())


@pytest.mark.parametrize(
    "entries, most_cx",
    [
        ({0: 1, 2**64 - 1: 1}, 63),
        ({2**i: 1 for i in range(24)}, 45),
        ({3**i % 2**64: 1j**i + i / 7 for i in range(41, 49)}, 3 * 64),
        ({7**i % 2**14: np.sin(i) for i in range(20, 100)}, 80 * 10),
    ],
    ids=["GHZ", "W", "8 complex", "80 real"],
)
def test_a_few_entries_on_many_qubits(entries, most_cx):
    block = qaa.stateprep(values=entries)
    (held,) = reference.columns(qaa.to_qasm(block), [0])
    assert max(abs(held.get(at, 0) - entries.get(at, 0)) for at in held | entries) < 1e-11
    assert block.num_qubits == max(entries).bit_length() and block.cost.cx <= most_cx


def test_ghz_needs_no_rotation_and_is_shallow():
    cost = qaa.stateprep(values={0: 1, 2**64 - 1: 1}).cost
    assert (cost.rotations, cost.t) == (0, 0) and cost.depth <= 8


def test_a_gaussian_on_40_qubits():
    block = qaa.polyeval(40, "gaussian", domain=(-4, 4), epsilon=1e-4, state=True)
    assert block.num_qubits == 40 and block.cost.cx <= 100 and qaa.simulate(block).passed


def test_a_narrow_peak_on_a_wide_background_is_not_missed():
    """The peak is 16 points wide, so it holds under a millionth of the squared length."""
    centre, n = 12_345_678, 26
    block = qaa.polyeval(
        n, f"1 + exp(-((x-{centre})/8)^2)", domain=(0, 2**n), epsilon=1e-2, state=True, method="mps"
    )
    at = np.array([0, 77, 2**n - 1, *range(centre - 20, centre + 20)])
    expected = 1 + np.exp(-(((at - centre) / 8) ** 2))
    assert np.abs(amplitudes_of(block, at.tolist()) - expected).max() <= 1e-2


@pytest.mark.slow
def test_two_variables_past_20_qubits():
    block = qaa.polyeval((11, 11), "exp(-x^2-x*y/2-y^2)", domain=(-4, 4), epsilon=3e-2, state=True)
    x, y = np.meshgrid(grid(11), grid(11))
    assert error_of(block, np.exp(-(x**2) - x * y / 2 - y**2).ravel()) <= block.error_used <= 3e-2


def test_a_right_hand_side_is_loaded_within_its_share_of_epsilon():
    x = np.arange(1, 201) / 201
    b = np.exp(-30 * (x - 0.4) ** 2)
    block = qaa.toeplitz(y=2, rhs=b, epsilon=1e-3)
    solver = qaa.toeplitz(size=200, y=2, epsilon=0.75e-3)
    inverse = np.linalg.inv(reference.tridiagonal(200, 4))
    error = reference.block(qaa.to_qasm(block)) - np.pad(inverse @ b, (1, 55))
    assert np.linalg.norm(error) <= 1e-3 * np.linalg.norm(inverse, 2) * np.linalg.norm(b)
    assert block.cost.cx <= solver.cost.cx + 60


def test_the_same_job_gives_the_same_file_and_reports_progress():
    reports = []
    with progress.listening(lambda *report: reports.append(report)):
        files = {qaa.to_qasm(qaa.polyeval(7, "tanh", epsilon=1e-3, state=True)) for _ in range(2)}
    assert len(files) == 1 and len(set(reports)) > 3
    assert reports[-1][1] == reports[-1][2]


def test_no_gate_is_fitted_where_t_gates_count_and_another_method_is_cheaper(monkeypatch):
    monkeypatch.setattr(disentangle.Disentangler, "run", lambda *_: pytest.fail("it fitted"))
    block = qaa.polyeval(14, "gaussian", domain=(-3, 3), state=True, minimize="t")
    assert block.method == "bernstein"


def test_a_long_rough_vector_is_left_to_the_table(monkeypatch):
    monkeypatch.setattr(disentangle.Disentangler, "run", lambda *_: pytest.fail("it fitted"))
    assert qaa.stateprep(values=normal(0, 2**15)).method == "table"


def test_an_oracle_is_never_replaced_by_its_values():
    oracle = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[1] i;\nqubit[2] v;\ncx i[0], v[1];'
    with pytest.raises(qaa.QaaError, match="would not call the oracle"):
        qaa.stateprep(oracle=oracle, method="mps")


@pytest.mark.slow
def test_a_wide_state_with_no_structure_is_refused():
    with pytest.raises(qaa.QaaError, match="too little structure"):
        qaa.polyeval(30, "sin(1e7*x^2)", epsilon=1e-2, state=True, method="mps")
