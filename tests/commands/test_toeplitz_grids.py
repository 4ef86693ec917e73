"""Grids, walls and right-hand sides, as users give them."""

import math
import re
from pathlib import Path

import grids
import numpy as np
import pytest
import reference
from shell import ROOT, ok, qaa

import qaa_cli

TABLE = np.array([[1.0, 2, 3], [4, 5, -6]])
PLATE = {"size": [3, 2], "diagonal": 4}


def solution(text, system):
    state = reference.block(text)
    rows = grids.rows(**system)
    assert np.linalg.norm(np.delete(state, rows)) < 1e-5
    return state[rows]


def assert_solves(text, system, b):
    expected = np.linalg.solve(grids.matrix(**system), np.ravel(b))
    np.testing.assert_allclose(solution(text, system), expected, atol=1e-4)


@pytest.mark.parametrize(
    "layout", [TABLE, TABLE.reshape(-1, 1), TABLE.reshape(1, -1)], ids=np.shape
)
def test_a_table_has_the_first_axis_along_its_lines(layout):
    np.savetxt("b.csv", layout, delimiter=",")
    assert_solves(ok("toeplitz --size 3,2 -y 1 --rhs b.csv").out, PLATE, TABLE)


def test_the_planes_of_three_axes_may_be_stacked():
    b = np.arange(12.0).reshape(2, 2, 3)
    np.savetxt("b.txt", b.reshape(4, 3))
    system = {"size": [3, 2, 2], "diagonal": 6}
    assert_solves(ok("toeplitz --size 3,2,2 -y 1 --rhs b.txt").out, system, b)


@pytest.mark.parametrize(
    ("wall", "x"),
    [
        ("dirichlet", np.arange(1, 5) / 5),
        ("periodic", np.arange(4) / 4),
        ("neumann", np.arange(0.5, 4) / 4),
        ("dirichlet-cell", np.arange(0.5, 4) / 4),
    ],
)
def test_a_function_is_sampled_between_the_walls(wall, x):
    text = ok(f"toeplitz --size 4,2 -y 2 --boundary {wall},dirichlet --rhs-function x^2+10*y").out
    system = {"size": [4, 2], "diagonal": 8, "boundary": [wall, "dirichlet"]}
    assert_solves(text, system, np.add.outer([10 / 3, 20 / 3], x**2))


def test_a_ring_is_sampled_at_row_over_size_and_a_released_file_keeps_its_meaning():
    text = ok("toeplitz -n 3 -y 2 --boundary periodic --rhs-function cos(2*pi*x)").out
    system = {"size": 8, "diagonal": 4, "boundary": "periodic"}
    assert_solves(text, system, np.cos(2 * np.pi * np.arange(8) / 8))
    assert reference.header_of(text)["problem"]["kind"] == "matrix-solve"

    released = ROOT / "tests/format1/released-ring.qasm"
    exported = ok("export", released).out
    assert reference.header_of(exported)["problem"]["kind"] == "solve"
    assert_solves(exported, system, np.cos(2 * np.pi * np.arange(8) / 9))
    ok("simulate", released)


@pytest.mark.parametrize(
    ("more", "x"), [("", np.arange(1, 6) / 6), ("--boundary dirichlet-cell", np.arange(0.5, 5) / 5)]
)
def test_wall_values_alone_give_a_straight_line(more, x):
    text = ok(f"toeplitz --size 5 --diagonal -6 --off-diagonal 3 --wall-values 10 -2 {more}").out
    system = {"size": 5, "boundary": more.partition(" ")[2] or "dirichlet"}
    np.testing.assert_allclose(solution(text, system), 10 - 12 * x, atol=1e-4)


@pytest.mark.parametrize(
    "given",
    [
        {"rhs": TABLE},
        {"rhs": TABLE.ravel()[:, None], "size": (3, 2)},
        {
            "rhs": {(x + 1, y + 1): TABLE[y, x] for y, x in np.ndindex(2, 3)},
            "size": np.array([3, 2]),
        },
        {"rhs": lambda x, y: TABLE[round(3 * y) - 1, round(4 * x) - 1], "size": [3, 2]},
    ],
    ids=["table", "column", "mapping", "callable"],
)
def test_python_takes_a_right_hand_side_in_any_form(given):
    assert_solves(qaa_cli.to_qasm(qaa_cli.toeplitz(y=1, **given)), PLATE, TABLE)


@pytest.mark.parametrize("function", ["sin(x)", math.sin, np.sin])
def test_python_takes_rhs_function(function):
    text = qaa_cli.to_qasm(qaa_cli.toeplitz(2, 1, rhs_function=function))
    assert_solves(text, {"size": 3, "diagonal": 2}, np.sin([0.25, 0.5, 0.75]))


def test_a_solution_comes_back_in_the_shape_of_its_right_hand_side():
    result = qaa_cli.simulate(qaa_cli.toeplitz(y=1, rhs=TABLE)).result
    expected = np.linalg.solve(grids.matrix(**PLATE), TABLE.ravel()).reshape(2, 3)
    np.testing.assert_allclose(result, expected, atol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-n 3,3 -y 1 --boundary neumann", "is singular.*--pseudo-inverse"),
        ("--size 3,3 -y 0", "is singular"),
        ("-n 3,3 -y 1 --boundary neumann,periodic,neumann", "3 values and the size has 2 axes"),
        ("-n 3 --diagonal 4 --off-diagonal -1,-2", "2 values and the size has 1 axis"),
        ("-n 2,2,2,2 -y 1", "1 to 3 axes"),
        ("--size 2,048 -y 1", "a comma separates axes"),
        ("--size 2,3 -y 1 --rhs b.csv", "2 x 3 table.*needs 3 x 2.*transpose"),
        ("--size 4,4 -y 1 --rhs b.csv", "2 x 3 table.*needs 4 x 4"),
        ("-n 3,3 -y 1 --rhs-function x*z", "uses z.*2 axes"),
        ("-n 3 -y 1 --rhs-function 1/(x-0.5)", "not finite at x = 0.5"),
        ("-n 3 -y 1 --apply x*y", "only x"),
        ("-n 3 -y 1 --apply log(x-1)", "undefined at x"),
        ("-n 3 -y 1 --apply 0*x", "0 on every eigenvalue"),
        ("-n 3 -y 1 --apply x --pseudo-inverse", "use only one"),
        ("-n 3 -y 2 --boundary neumann --first-row 1", "--first-row must be 0"),
        ("-n 3 -y 2 --boundary neumann --wall-values 0 1", "needs Dirichlet walls"),
        ("-n 3,3 -y 2 --wall-values 0 1", "for one dimension"),
        ("-n 3 -y 2 --wall-values 0 0", "all zero"),
        ("-y 1 --rhs b.csv", r"--column[^;]*;\s+or\s+if[^;]*--size\s+3,2"),
        ("-n 3,3 -y 1 --boundary neumann --pseudo-inverse --rhs-function 1", "result is 0"),
        ("--size 7 -y 1 --boundary neumann --pseudo-inverse --rhs-function 1", "result is 0"),
        ("-n 4 -y 1 --boundary periodic --apply x --rhs-function 1", "result is 0"),
    ],
)
def test_refusals_name_the_cause(arguments, message):
    np.savetxt("b.csv", TABLE, delimiter=",")
    result = qaa(f"toeplitz {arguments} -o out.qasm")
    assert result.status == 2
    assert re.search(message, result.err), result.err
    assert not Path("out.qasm").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": 2, "diagonal": 1j, "off_diagonal": 1}, "real"),
        ({"n": 2, "y": 1, "rhs": {0: 1.0}}, "its rows, 1 to 3"),
        ({"n": [2, 2], "y": 1, "rhs": math.sin}, "function of x, y"),
        ({"n": {2, 3}, "y": 1}, "not a set"),
        ({"n": 2, "y": 1, "apply": np.exp}, "as text"),
    ],
)
def test_refusals_in_python(arguments, message):
    with pytest.raises(qaa_cli.QaaError, match=message):
        qaa_cli.toeplitz(**arguments)
