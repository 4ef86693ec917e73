import math
import random

import grids
import numpy as np
import pytest
import reference

import qaa_cli as qaa
from qaa_cli.methods.choice.objectives import OBJECTIVES
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.green import kernel
from qaa_cli.methods.matrices.green import method as green

WALLS = [("dirichlet", 1), ("dirichlet", 0), ("periodic", 0), ("neumann", 0), ("dirichlet-cell", 0)]


def system(wall, first, size, y, off_diagonal=-1.0):
    """The arguments of `toeplitz`, and the target on the whole register."""
    arguments = {"size": size, "diagonal": -2.0 * y * off_diagonal, "off_diagonal": off_diagonal}
    arguments |= {"boundary": wall, "first_row": first}
    inverse = np.linalg.pinv(grids.matrix(**arguments), 1e-12)
    beyond = 2 ** max((first + size - 1).bit_length(), 1) - first - size
    return arguments | {"pseudo_inverse": abs(y) == 1}, np.pad(inverse, (first, beyond))


def error(block, target, rows=None):
    """The spectral error over the target's norm, with all that leaks into or out of the rows."""
    held = reference.block(qaa.to_qasm(block))
    if rows is not None:
        others = np.setdiff1d(range(len(held)), rows)
        held[np.ix_(others, others)] = 0
    return np.linalg.norm(held - target, 2) / np.linalg.norm(target, 2)


def every_variant(arguments, **settings):
    problem, request = qaa.toeplitz(**arguments).problem, Request(**settings)
    blocks = [*green.candidates(problem, request)]
    if problem.grid.axes[0].gap > 0:
        blocks += green.by_kernel(problem, request)
    return blocks


def eta(block):
    return math.sqrt(qaa.resources(block).success_probability)


@pytest.fixture
def no_least_eta(monkeypatch):
    monkeypatch.setattr(green, "_LEAST_ETA", 0.0)
    monkeypatch.setattr(green, "_LEAST_ETA_OF_WAVES", 0.0)


@pytest.mark.usefixtures("no_least_eta")
@pytest.mark.parametrize("y", [1, -1, 1.02, -1.2, 3, 0.98, -0.3])
@pytest.mark.parametrize("wall, first", WALLS)
def test_every_variant_is_the_inverse(wall, first, y):
    rng = random.Random(f"{wall}{first}{y}")
    for size in (rng.choice([2, 4, 8]), rng.choice([3, 7]), rng.choice([5, 6])):
        arguments, target = system(wall, first, size, y, rng.choice([-1.0, 2.5]))
        blocks = every_variant(
            arguments,
            objective=OBJECTIVES["t"],
            uncompute=rng.choice(["unitary", "measure"]),
            save_qubits=rng.random() < 0.2,
        )
        assert blocks
        for block in blocks:
            assert error(block, target, range(first, first + size)) <= block.error_used + 1e-11


@pytest.mark.parametrize(
    "case",
    [
        ("dirichlet", 1, 3, 1.1),
        ("dirichlet", 0, 4, 1),
        ("neumann", 0, 3, 1),
        ("dirichlet", 0, 3, 0.3),
    ],
    ids=str,
)
def test_every_variant_can_be_controlled(case):
    arguments, target = system(*case)
    for block in every_variant(arguments, objective=OBJECTIVES["t"]):
        assert error(block + 0.5, target + 0.5 * np.eye(len(target))) <= 1e-6


@pytest.mark.parametrize("y", [0.3, -0.99, 1, -1, 1 + 1e-9, 1 + 1e-6, 1.001, 1.2, 1.3, 5])
@pytest.mark.parametrize("n", [6, 16, 30])
def test_any_y_takes_30_cx_a_bit(n, y):
    block = qaa.toeplitz(n, y)
    assert qaa.resources(block).cx <= 30 * n
    assert eta(block) >= (0.6 if abs(y) >= 1 else 0.3)


@pytest.mark.parametrize(
    "arguments, cx, least_eta",
    [
        ({"n": 12, "y": 1}, 203, 0.7),
        ({"n": 16, "y": 0.3}, 194, 0.48),
        ({"size": 1024, "y": 1}, 291, 0.7),
        ({"size": 10**6, "y": 1}, 1007, 0.67),
        ({"size": 2**19 + 5, "y": -1}, 1110, 0.67),
        ({"size": 1024, "y": 2}, 226, 0.999),
        ({"n": 10, "y": 2, "first_row": 0}, 102, 0.999),
        ({"size": 10**6, "y": 2}, 729, 0.999),
        ({"n": 12, "y": 1, "boundary": "neumann", "pseudo_inverse": True}, 199, 0.6),
        ({"n": 12, "y": 1, "boundary": "periodic", "pseudo_inverse": True}, 190, 0.6),
        ({"size": 4001, "y": 1, "boundary": "periodic", "pseudo_inverse": True}, 684, 0.57),
        ({"size": 2**200 - 1, "y": 1, "boundary": "neumann", "pseudo_inverse": True}, 5595, 0.6),
    ],
    ids=str,
)
def test_costs(arguments, cx, least_eta):
    block = qaa.toeplitz(**arguments)
    assert qaa.resources(block).cx <= cx
    assert least_eta <= eta(block) <= 1


@pytest.mark.parametrize("uncompute, t", [("unitary", 426), ("measure", 298)])
def test_poissons_matrix_needs_no_rotations(uncompute, t):
    block = qaa.toeplitz(12, 1, minimize="t", uncompute=uncompute)
    text = qaa.to_qasm(block, dialect="clifford-t")
    assert sum(line.split()[:1] in (["t"], ["tdg"]) for line in text.splitlines()) == t
    assert qaa.resources(block).rotations == 0
    assert eta(block) == pytest.approx(6 / np.pi**2)


@pytest.mark.parametrize("size", [2, 3, 5])
@pytest.mark.parametrize(("wall", "first"), [each for each in WALLS if each[0] != "periodic"])
def test_the_parabola_holds_the_inverse_with_and_without_a_control(wall, first, size):
    arguments, target = system(wall, first, size, 1)
    problem = qaa.toeplitz(**arguments).problem
    *_, narrow, wide = green.candidates(problem, Request(objective=OBJECTIVES["t"], max_qubits=99))
    assert any(register.name == "lost" for register in wide.circuit.registers)
    assert narrow.num_qubits < wide.num_qubits
    rows = range(first, first + size)
    for block in (narrow, wide):
        assert error(block, target, rows) <= 1e-12
        if size == 2:
            assert error(block + block, 2 * target, rows) <= 1e-12


@pytest.mark.parametrize("y", [1 + 4e-16, -1 + 2e-16])
def test_a_variant_with_no_amplitude_does_not_spoil_the_others(y):
    arguments, target = system("dirichlet", 1, 6, y)
    assert error(qaa.toeplitz(method="green", **arguments), target, range(1, 7)) <= 1e-11


def test_the_phases_of_a_long_axis_keep_their_precision():
    # With y = 1/2, r is a sixth root of 1, so its large powers are known exactly.
    block = qaa.toeplitz(size=2**38, y=0.5, boundary="dirichlet", first_row=0, method="green")
    angles = [gate.angle for gate in block.circuit.gates if gate.name == "p"]
    assert len(angles) > 38
    assert np.allclose(np.sin(3 * np.array(angles)), 0, atol=1e-14)


@pytest.mark.parametrize("options", [{}, {"rhs": range(1, 64)}, {"minimize": "t"}], ids=str)
def test_green_takes_the_circuits_of_kernel_by_name_and_auto_does_not(options):
    named, same = (qaa.toeplitz(6, 5, method=name, **options) for name in ("green", "kernel"))
    assert (named.method, named.cost, named.scale) == ("green", same.cost, same.scale)
    assert qaa.toeplitz(12, 5).method == "kernel"


def test_a_small_poisson_matrix_gets_the_cheapest_circuit_that_fits():
    default, narrow = qaa.toeplitz(5, 1), qaa.toeplitz(5, 1, max_qubits=10)
    assert (default.method, default.cost.cx) == ("green", 91)
    assert (narrow.method, narrow.cost.cx) == ("table", 183)


@pytest.mark.parametrize(
    "arguments, reason",
    [
        ({"n": 4, "y": 1, "reciprocal": True}, "it shifts the rows"),
        ({"n": [2, 2], "y": 2}, "one dimension"),
        ({"n": 4, "y": 1, "apply": "x"}, "for the inverse"),
        ({"n": 4, "y": 0, "pseudo_inverse": True}, "for the inverse"),
    ],
)
def test_refusals(arguments, reason):
    with pytest.raises(qaa.QaaError, match=reason):
        qaa.toeplitz(method="green", **arguments)


@pytest.mark.parametrize("size", [4, 6])
@pytest.mark.parametrize("wall, first", WALLS)
def test_the_kernel_gives_the_reciprocals_for_every_wall(wall, first, size):
    arguments, _ = system(wall, first, size, -1.5)
    block = qaa.toeplitz(reciprocal=True, method="kernel", **arguments)
    held = np.diagonal(reference.block(qaa.to_qasm(block)))[first : first + size]
    ring = {"dirichlet": 2 * size + 2, "periodic": size}.get(wall, 2 * size)
    modes = np.arange(size) + wall.startswith("dirichlet")
    assert np.allclose(held, 1 / (-3 - 2 * np.cos(2 * np.pi * modes / ring)), atol=1e-6, rtol=0)


@pytest.mark.parametrize("y, epsilon", [(2, 1e-3), (-1.2, 1e-2), (40, 1e-3)])
@pytest.mark.parametrize("first, size", [(1, 31), (0, 31), (0, 32), (1, 21)])
def test_a_kernel_that_is_cut_short_keeps_the_error_that_it_states(first, size, y, epsilon):
    arguments, target = system("dirichlet", first, size, y)
    for block in kernel.candidates(qaa.toeplitz(**arguments).problem, Request(epsilon)):
        assert (
            1e-12 < error(block, target, range(first, first + size)) <= block.error_used <= epsilon
        )
