"""The methods `separable` and `stencil`, and `auto` on grids."""

import re

import grids
import numpy as np
import pytest
import reference

import qaa_cli as qaa
from qaa_cli.verification.checkers import engines as checker

FUNCTIONS = {
    "inverse": None,
    "pseudo-inverse": None,
    "x": lambda x: x,
    "exp(-0.7*x)": lambda x: np.exp(-0.7 * x),
    "exp(-9*x)": lambda x: np.exp(-9 * x),
    "cos(x)": np.cos,
    "exp(-1j*x)": lambda x: np.exp(-1j * x),
    "1/sqrt(x)": lambda x: x**-0.5,
    "log(x)": np.log,
}
TAKES = {"separable": list(FUNCTIONS)[:2] * 2 + list(FUNCTIONS)[3:5], "stencil": [*FUNCTIONS][:-2]}


def build(system, name, **more):
    apply = name if FUNCTIONS[name] else None
    arguments = {"off_diagonal": -1, **system, **more}
    return qaa.toeplitz(**arguments, apply=apply, pseudo_inverse=name == "pseudo-inverse")


def error_on_columns(block, system, name, columns):
    dense, rows = grids.matrix(**system), grids.rows(**system)
    function = FUNCTIONS[name]
    target = grids.function_of(dense, function) if function else np.linalg.pinv(dense, rcond=1e-11)
    error = grids.error(qaa.to_qasm(block), target[:, columns], rows, rows[columns])
    return error * np.linalg.norm(target[:, columns], 2) / np.linalg.norm(target, 2)


def random_system(rng):
    count = int(rng.choice([1, 2, 2, 2, 3]))
    walls = [str(wall) for wall in rng.choice(grids.WALLS, count)]
    sizes = [[2, 5, 7, 8, 16, 19, 33], [1, 2, 3, 4, 5, 7, 8], [1, 2, 3, 4]][count - 1]
    entries = rng.choice([-1, -1, 1, -0.3, 2.5], count)
    return {
        "size": [max(int(rng.choice(sizes)), 1 + (wall == "periodic")) for wall in walls],
        "diagonal": float(rng.choice([1, 1, -1, 1.3, 0.8, 0.1]) * 2 * abs(entries).sum()),
        "off_diagonal": entries.tolist(),
        "boundary": walls,
        "first_row": [None, 0][rng.integers(2)],
    }


@pytest.mark.parametrize("method", TAKES)
@pytest.mark.parametrize("seed", range(24))
def test_a_random_grid(method, seed):
    rng = np.random.default_rng(seed)
    system, name = random_system(rng), TAKES[method][seed % len(TAKES[method])]
    epsilon, dense = rng.choice([1e-2, 1e-4, 1e-8]), grids.matrix(**system)
    if name == "inverse" and (np.linalg.cond(dense) > 1e12 or len(system["size"]) == 1):
        with pytest.raises(qaa.QaaError, match=r"is singular|is for grids"):
            build(system, name, method=method, epsilon=epsilon)
        return
    block = build(system, name, method=method, epsilon=epsilon)
    error = error_on_columns(block, system, name, rng.permutation(len(dense))[:3])
    assert error <= block.error_used + 1e-12 <= epsilon


@pytest.mark.parametrize(
    ("system", "name"),
    [
        ({"size": [31, 1], "diagonal": 2, "off_diagonal": [-1, 0]}, "inverse"),
        ({"size": [31, 2], "diagonal": -4, "first_row": 0}, "inverse"),
        ({"size": [32, 2], "diagonal": 4, "boundary": "dirichlet-cell"}, "1/sqrt(x)"),
        ({"size": [32, 2], "diagonal": 4, "boundary": "neumann"}, "pseudo-inverse"),
        ({"size": [32, 2], "diagonal": -4, "boundary": "periodic"}, "pseudo-inverse"),
        ({"size": [31, 2], "diagonal": 4}, "log(x)"),
        ({"size": [3, 5, 2], "diagonal": -6, "boundary": "dirichlet-cell"}, "pseudo-inverse"),
        ({"size": [2, 2], "diagonal": 2}, "pseudo-inverse"),  # its null vector is no constant mode
        ({"size": [5, 3], "diagonal": 3**0.5 + 2**0.5}, "pseudo-inverse"),
        ({"size": [31, 2], "diagonal": 2.9}, "inverse"),
        ({"size": [33, 2], "diagonal": 4}, "inverse"),
        ({"size": [35, 2], "diagonal": -4.1, "boundary": "periodic"}, "inverse"),
        ({"size": [2, 34], "diagonal": 4, "boundary": "neumann"}, "pseudo-inverse"),
    ],
    ids=str,
)
def test_separable_on_long_axes_and_singular_grids(system, name):
    block = build(system, name, method="separable", epsilon=1e-3)
    assert error_on_columns(block, system, name, [3]) <= block.error_used + 1e-12 <= 1e-3


@pytest.mark.parametrize(
    ("n", "epsilon", "most"),
    [([8, 8], 1e-3, 900), ([8, 8], 1e-6, 2450), ([12, 12], 1e-6, 3350), ([6, 6, 6], 1e-6, 2100)],
)
def test_the_cost_of_poisson_grids(n, epsilon, most):
    block = qaa.toeplitz(n, 1, epsilon=epsilon)
    assert block.method == "separable"
    assert block.cost.cx / block.success_probability**0.5 <= most


@pytest.mark.parametrize(("size", "most"), [([100] * 2, 4900), ([256] * 2, 4700), ([50] * 3, 7000)])
def test_the_cost_of_sides_with_no_fast_transform(size, most):
    block = qaa.toeplitz(size=size, y=1, first_row=0)
    assert block.cost.cx / block.success_probability**0.5 <= most


def test_a_solution_under_the_window_verifies_and_is_right(monkeypatch):
    monkeypatch.setattr(checker, "BRIEF_MPS", checker.SPARSE)  # the MPS takes a while to give up
    system = {"size": [256, 3], "diagonal": 4, "boundary": ["dirichlet", "neumann"]}
    rhs = np.zeros((3, 256))
    rhs[1, 200] = -2
    text = qaa.to_qasm(build(system, "inverse", rhs=rhs, method="separable", epsilon=1e-4))
    assert "under a window" in text
    inverse, verdict = np.linalg.inv(grids.matrix(**system, off_diagonal=-1)), qaa.simulate(text)
    error = np.linalg.norm(np.ravel(verdict.result) - inverse @ rhs.ravel())
    assert verdict.passed and error <= 1e-4 * np.linalg.norm(inverse, 2) * np.linalg.norm(rhs)


@pytest.mark.parametrize(
    "system",
    [
        {"size": [7, 8], "diagonal": 4, "boundary": ["dirichlet", "periodic"]},
        {"size": [4, 1], "diagonal": -3, "off_diagonal": [2.5, 1], "boundary": "neumann"},
        {"size": [5, 2], "diagonal": 1, "boundary": ["periodic", "dirichlet-cell"]},
    ],
    ids=str,
)
def test_a_schroedinger_step_always_succeeds(system):
    system = {"off_diagonal": -1, **system}
    block = qaa.toeplitz(**system, apply="-3*exp(-40j*x)", method="separable")
    target = grids.function_of(grids.matrix(**system), lambda x: -3 * np.exp(-40j * x))
    rows = grids.rows(**system)
    assert grids.error(qaa.to_qasm(block), target[:, :2], rows, rows[:2]) <= 1e-6
    assert block.success_probability == pytest.approx(1)


@pytest.mark.parametrize(("apply", "cx_a_bit"), [("x", 20), ("exp(-0.5*x)", 22), ("cos(x/4)", 24)])
def test_a_short_kernel_costs_linearly_and_is_right_at_walls(apply, cx_a_bit):
    walls = ["neumann", "dirichlet"]
    block = qaa.toeplitz([20, 20], 1, boundary=walls, apply=apply, epsilon=1e-4)
    assert block.cost.cx <= cx_a_bit * 40
    # So near a corner, a small grid has the same column.
    small = {"size": [12, 12], "diagonal": 4, "boundary": walls}
    function = FUNCTIONS.get(apply) or (
        lambda x: np.exp(-x / 2) if "exp" in apply else np.cos(x / 4)
    )
    expected = grids.function_of(grids.matrix(**small), function)[:, 1].reshape(12, 12)
    (column,) = reference.columns(qaa.to_qasm(block), [1 + (1 << 20)])
    errors = [column.pop(x + (y + 1 << 20), 0) - expected[y, x] for y, x in np.ndindex(12, 12)]
    assert np.linalg.norm([*errors, *column.values()]) <= 1e-4 * block.problem.norm


def test_a_narrow_feature_is_not_taken_for_a_short_kernel():
    with pytest.raises(qaa.QaaError, match="kernel is too long"):
        qaa.toeplitz(30, 1, apply="1 + exp(-1e12*(x-1.3)^2)", method="stencil")


@pytest.mark.parametrize("dialect", ["qasm3", "braket"])
def test_the_methods_can_be_controlled_and_inverted(dialect):
    system = {"size": [31, 1], "diagonal": 2.1, "off_diagonal": [-1, 0]}
    inverse = build(system, "inverse", method="separable", epsilon=3e-2)
    total = inverse.adjoint() - 1j * build(system, "x", method="stencil")
    dense, rows = grids.matrix(**system), grids.rows(**system)
    target = (np.linalg.inv(dense) - 1j * dense)[:, [1]]
    error = grids.error(qaa.to_qasm(total, dialect=dialect), target, rows, rows[[1]])
    assert error * np.linalg.norm(target) <= total.error


def test_a_grid_verifies_when_its_ands_are_measured():
    block = qaa.toeplitz([5, 1], 1, method="separable", epsilon=3e-2, uncompute="measure")
    assert qaa.simulate(block, input=35).passed


@pytest.mark.slow
def test_a_grid_too_wide_for_a_state_vector_fails_if_one_small_term_is_wrong():
    text = qaa.to_qasm(qaa.toeplitz([11, 10], 1, epsilon=2e-2, boundary="dirichlet-cell"))
    assert qaa.simulate(text, inputs=6).passed
    last_term = max(re.findall(r"term\[\d\]", text))
    head, tail = text.split("// Add the terms up")
    assert not qaa.simulate(f"{head}z {last_term};\n//{tail}", inputs=6).passed


def test_the_pseudo_inverse_costs_about_as_much_as_an_inverse():
    block = qaa.toeplitz([8, 8], 1, boundary=["neumann", "periodic"], pseudo_inverse=True)
    assert block.cost.cx / block.success_probability**0.5 <= 2600
