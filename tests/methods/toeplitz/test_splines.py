"""The method `bernstein` for grids: a spline of the eigenvalues between the transforms."""

import re

import grids
import numpy as np
import pytest

import qaa_cli as qaa
from qaa_cli.block import Block, start
from qaa_cli.gates.tables.signed_table import TableShape
from qaa_cli.methods.matrices.separable.terms import Ladder
from qaa_cli.methods.matrices.splines.circuit import multiply_by_regions
from qaa_cli.methods.matrices.splines.regions import Coins, RegionFitter
from qaa_cli.problems.matrices import Axis, boundary_named

FOR_T = {"minimize": "t", "uncompute": "measure"}
FUNCTIONS = {
    "exp(-0.7*x)": lambda x: np.exp(-0.7 * x),
    "-2*exp(0.3*x)": lambda x: -2 * np.exp(0.3 * x),
    "cos(x)": np.cos,
    "1j*exp(-1j*x)": lambda x: 1j * np.exp(-1j * x),
    "1/(x+1j)": lambda x: 1 / (x + 1j),
}
slow = pytest.mark.slow


def case(size, diagonal, boundary="dirichlet", name=None, epsilon=0.01, marks=(), **more):
    system = {"size": size, "diagonal": diagonal, "off_diagonal": -1, "boundary": boundary, **more}
    return pytest.param(system, name, epsilon, marks=marks, id=f"{size} {boundary} {name}")


@pytest.mark.parametrize(
    ("system", "name", "epsilon"),
    [
        case((7, 7), 4, marks=slow),
        case((3, 3, 3), -6.5),
        case((8, 2), 4, "neumann"),
        case((8, 8), 4, "periodic"),
        case((4, 7), 3.1, ("dirichlet-cell", "dirichlet"), off_diagonal=(1, -0.5)),
        case((3, 4), 4, ("dirichlet", "periodic"), "cos(x)"),
        case((7, 3), 4, name="exp(-0.7*x)"),
        case((3, 4), 4, ("dirichlet", "neumann"), "-2*exp(0.3*x)"),
        case((3, 3), 4, name="1/(x+1j)", epsilon=0.05),
        case(7, 2, name="cos(x)"),
        case((3, 3), 4, name="1j*exp(-1j*x)", epsilon=0.1, marks=slow),
        case((3, 2), 4.5, "periodic", epsilon=0.05),
        case(5, 2, name="cos(x)", epsilon=0.05),
    ],
)
def test_the_text_holds_the_function_of_the_matrix(system, name, epsilon):
    dense, rows = grids.matrix(**system), grids.rows(**system)
    target = grids.function_of(dense, FUNCTIONS[name]) if name else np.linalg.pinv(dense, 1e-11)
    job = {"apply": name} if name else {"pseudo_inverse": True}
    block = qaa.toeplitz(**system, **job, epsilon=epsilon, method="bernstein", **FOR_T)
    error = grids.error(qaa.to_qasm(block, uncompute="unitary"), target, rows)
    assert error <= block.used_epsilon + 1e-12 <= epsilon


@pytest.mark.parametrize(
    ("bits", "coins", "in_place", "tolerance"),
    [
        pytest.param((5, 5), Coins(2, 2), True, 2e-3, marks=slow),
        ((6, 4), Coins(1, 2), False, 1e-2),
        ((4, 4, 4), Coins(1, 1), False, 1e-2),
        pytest.param((8, 8), Coins(4, 4), False, 5e-7, marks=slow),
    ],
)
def test_the_spline_is_right_at_every_step(bits, coins, in_place, tolerance):
    ladders = [Ladder(Axis(2**n, 2, -1, boundary_named("neumann")), False) for n in bits]
    names = "xyz"[: len(bits)]
    formula = "1/(1+" + "+".join(f"({v}*{2**n})^2" for v, n in zip(names, bits, strict=True)) + ")"
    problem = qaa.polyeval(bits, formula, epsilon=0.1).problem

    def values(steps):
        return 1 / (1 + sum(each**2 for each in np.ix_(*steps)))

    fitter = RegionFitter(ladders, values, most_checked=np.inf)
    layout, tables, error = fitter.fit(fitter.layout(coins, tolerance), tolerance)
    assert any(each.cell_bits for region in layout.regions for each in region.readings)
    links, peak = round(np.log2(4 / tolerance)), max(np.abs(table).max() for table in tables)
    words = [np.rint(table[..., None] / peak * 2 ** (links - 1)).astype(int) for table in tables]
    circuit, data = start(sum(bits))
    steps = [each.tolist() for each in np.split(data, np.cumsum(bits)[:-1])]
    shape = TableShape(split=1, kept=2 * in_place)
    multiply_by_regions(circuit, steps, layout, words, links=links, shape=shape, in_place=in_place)
    block = Block(circuit, problem, "table", 1 / peak, error + peak / 2**links)
    verdict = qaa.simulate(qaa.to_qasm(block), inputs="all")
    assert error <= tolerance
    assert verdict.passed
    assert f"all {2 ** sum(bits):,} inputs" in verdict.coverage


@slow
def test_poisson_on_255_by_255_takes_under_3000_t_gates():
    block = qaa.toeplitz(n=(8, 8), y=1, **FOR_T)
    lines = qaa.to_qasm(block, dialect="clifford-t").splitlines()
    t_gates = sum(line.startswith(("t ", "tdg ")) for line in lines)
    assert t_gates / block.success_probability**0.5 < 3000
    assert block.num_qubits <= 300
    assert qaa.simulate(block, inputs=3).passed


@slow
def test_a_limit_on_qubits_costs_t_gates_and_keeps_the_method():
    wide, narrow = (qaa.toeplitz(n=(6, 6), y=1, max_qubits=q, **FOR_T) for q in (None, 110))
    assert narrow.num_qubits <= 110 < wide.num_qubits
    assert wide.t_estimate < narrow.t_estimate < 3 * wide.t_estimate


def test_under_a_control_the_gradient_is_left_alone():
    system = {"size": (7, 3), "diagonal": 4, "off_diagonal": -1}
    block = qaa.toeplitz(**system, epsilon=0.05, method="bernstein", minimize="t")
    rows, inverse = grids.rows(**system), np.linalg.inv(grids.matrix(**system))
    target = inverse + 2 * np.eye(len(rows))
    assert grids.error(qaa.to_qasm(block + 2), target[:, ::5], rows, rows[::5]) < 0.05


@slow
@pytest.mark.parametrize("gate", [r"rz\(", r"cz .*link\[0\]", "tdg "])
def test_simulate_follows_the_coins_and_sees_a_missing_gate(gate):
    text = qaa.to_qasm(qaa.toeplitz(n=(4, 3), y=1, method="bernstein", minimize="t", epsilon=1e-4))
    assert qaa.simulate(text, inputs=2).passed
    lines = text.splitlines()
    del lines[next(i for i, line in enumerate(lines) if re.match(gate, line))]
    assert not qaa.simulate("\n".join(lines), inputs=2).passed


def test_scratch_that_stays_set_between_the_axes_does_not_spoil_a_column():
    block = qaa.toeplitz(n=(5, 5), y=1, method="bernstein", minimize="t", epsilon=1e-3)
    assert qaa.simulate(block, input=924).passed


@slow
def test_simulate_names_a_smaller_job_where_no_engine_reaches():
    block = qaa.toeplitz(n=(11, 2), y=1, method="bernstein", minimize="t", epsilon=1e-2)
    with pytest.raises(qaa.QaaError, match="on a smaller grid"):
        qaa.simulate(block)


def test_other_objectives_leave_it_out():
    with pytest.raises(qaa.QaaError, match="it is for `minimize` t"):
        qaa.toeplitz(n=(3, 3), y=1, method="bernstein")


@pytest.mark.slow
def test_a_product_source_with_no_room_for_envelopes_is_loaded_another_way():
    source = "exp(-30*(x-0.3)^2-40*(y-0.6)^2)"
    block = qaa.toeplitz((4, 4), 1, rhs_function=source, minimize="t", epsilon=1e-2, max_qubits=24)
    assert block.file_qubits <= 24
