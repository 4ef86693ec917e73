"""The inverse of a tridiagonal matrix that varies, from two states and one comparison. Ours.

The data j moves to the flags `column`, and a state of the row i takes its place. With the factors
of `triangles.py`, and c = [i < j], the entry is a_c(i)·b_c(j). So the state holds both a₀ and a₁,
and the qubit `bond` tells them apart. The column is projected on such a state of b₀ and b₁.

The top bits cut the rows into cells. On a cell I the two functions are nearly parallel:

    a_c = gain_c(I)·(cos θ_I·v₀ ± sin θ_I·v₁), where v has length 1 and c gives the sign.

The states hold v times a weight for each cell. Rotations of the bond pick the right function, and a
table over pairs of cells puts in the gains. More cells raise η, and make that table longer.

Both triangles hold the diagonal. If the last row is a boundary row, c is [i ≤ j] for the upper half
of the columns, so that the last entry comes from triangle 1.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from qaa_cli.block import Block
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.circuit.cost import Cost
from qaa_cli.gates.arithmetic.adders import carry_out
from qaa_cli.gates.tables.multiplexer import cosine, diagonal, multiplex
from qaa_cli.methods.choice.error_budget import GAIN_TABLE_SHARE
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.green.triangles import Triangles, in_doubles
from qaa_cli.methods.matrices.loading import Loading
from qaa_cli.methods.matrices.spectral import spare_error, start_rows
from qaa_cli.methods.tabulate import TERM, tabulate
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import OfMatrix

_MOST_CELL_BITS = 5  # the table has 4^bits entries, so more would cost more than they could gain
_USUAL_TERMS_A_BIT = 40  # the rest of the circuit, against which the table's length is weighed


class _Side(NamedTuple):
    """The two functions of the row, or of the column, on each cell."""

    v: Array  # by bond, cell and place in the cell
    angles: Array
    gains: Array  # by c and cell


class _Cells(NamedTuple):
    bits: int
    row: _Side
    column: _Side
    row_weights: Array  # of length 1, as are the column's
    column_weights: Array
    table: Array  # by c, the column's cell and the row's; from 0 to 1
    scale: float


def by_exchange(problem: OfMatrix, request: Request, triangles: Triangles) -> Block:
    bits = problem.bits
    request.must_fit(2 * bits + 4)
    functions = [triangles.factors(side, bits) for side in range(len(triangles.ratios))]
    functions += [(0 * functions[0][0], 0 * functions[0][1])] * (2 - len(functions))
    rows, columns = np.array(functions).swapaxes(0, 1)
    choices = (_cells(rows, columns, top) for top in range(min(bits - 1, _MOST_CELL_BITS) + 1))
    cells = max(choices, key=lambda each: each.scale / (_USUAL_TERMS_A_BIT * bits + 4**each.bits))
    triangles.require_scale(cells.scale)
    arithmetic = Cost(cx=12 * bits)
    request.must_beat(arithmetic, cells.scale)

    rounding = triangles.rounding / cells.scale
    spare = spare_error(request, rounding) * problem.gain * cells.scale  # in amplitude
    table = tabulate(cells.table.ravel(), GAIN_TABLE_SHARE * spare)
    table_error = float(np.abs(table.held - cells.table.ravel()).max())
    each = (spare - table_error) / (2 + spare)
    start = Loading(in_doubles(cells.row.v * cells.row_weights[:, None]).ravel(), each)
    end = Loading(in_doubles(cells.column.v * cells.column_weights[:, None]).conj().ravel(), each)
    scale = cells.scale * table.scale
    request.must_beat(arithmetic + start.cost + end.cost + len(table.terms) * TERM, scale)

    circuit, data = start_rows(problem, request)
    column = circuit.register("column", bits, "flag", "the input, which the row has replaced")
    (bond,) = circuit.register("bond", 1, "flag", "picks one of two functions")
    (other,) = circuit.register("other", 1, "flag", "the function is that of the other triangle")
    (gain,) = circuit.register("gain", 1, "flag", "its 0 state carries the cells' gain")
    circuit.note("Move the column aside, and prepare the functions of the row")
    for qubit, place in zip(data, column, strict=True):
        circuit.add("cx", qubit, place)
        circuit.add("cx", place, qubit)
    start.append(circuit, [*data, bond])
    circuit.note("Pick the functions of the triangle that the row and the column lie in")
    with circuit.scratch(2 * cells.bits + triangles.has_boundary_row(0)) as copies:
        row_cell, column_cell = copies[: cells.bits], copies[cells.bits : 2 * cells.bits]
        tie = copies[-1] if triangles.has_boundary_row(0) else None
        with circuit.compute() as copying:  # The comparison scrambles its operands.
            tops = [*data[bits - cells.bits :], *column[bits - cells.bits :], column[-1]]
            for qubit, copy in zip(tops, copies, strict=False):
                circuit.add("cx", qubit, copy)
            circuit.each("x", data)
        with carry_out(circuit, data, column, tie, keep_sum=False) as is_upper:
            _pick(circuit, cells.row, row_cell, is_upper, bond)
            circuit.add("cx", bond, other)
            cosine(circuit, [*row_cell, *column_cell, is_upper], gain, table.terms)
            with circuit.inverted():
                conjugate = cells.column._replace(gains=cells.column.gains.conj())
                _pick(circuit, conjugate, column_cell, is_upper, bond)
        circuit.uncompute(copying)
    circuit.note("Project the column on its functions")
    with circuit.inverted():
        end.append(circuit, [*column, bond])

    loading_error = (start.relative_error + end.relative_error) * (1 + table_error)
    error = rounding + (loading_error + table_error) / (cells.scale * problem.gain)
    details = (f"two states, on cells of {2 ** (bits - cells.bits):,} rows",)
    return Block(
        circuit, problem, "green", scale, request.epsilon, details=details, error_used=error
    )


def _pick(circuit: Circuit, side: _Side, cell: Qubits, is_upper: int, bond: int) -> None:
    """Leave the triangle's function, with the phase of its gain, on the 0 state of the bond."""
    circuit.add("cz", is_upper, bond)
    multiplex(circuit, "ry", cell, bond, -2 * side.angles)
    diagonal(circuit, [*cell, is_upper], np.angle(side.gains).ravel())


def _side(functions: Array, cell_bits: int) -> _Side:
    """v₀ and v₁ are the sum and the difference of the two functions, scaled for the least gain."""
    pieces = functions.reshape(2, 2**cell_bits, -1)
    lengths = np.linalg.norm(pieces, axis=2)
    lower, upper = _over(pieces, lengths[..., None])
    phases = np.sign(np.sum(lower.conj() * upper, axis=1))
    phases[phases == 0] = 1
    upper = upper / phases[:, None]
    halves = np.array([lower + upper, lower - upper]) / 2
    sizes = np.linalg.norm(halves, axis=2)
    total = sizes.sum(axis=0)
    v = _over(halves, np.sqrt(sizes * total)[..., None])
    angles = np.arctan2(np.sqrt(sizes[1]), np.sqrt(sizes[0]))
    return _Side(v, angles, total * np.array([lengths[0], lengths[1] * phases]))


def _cells(rows: Array, columns: Array, cell_bits: int) -> _Cells:
    row, column = _side(rows, cell_bits), _side(columns, cell_bits)
    lower, upper = np.abs(column.gains[:, :, None] * row.gains[:, None, :])
    # Only within a cell does c say more than the cells do. A table that ignores it is shorter.
    needed = np.array([np.triu(lower) + np.tril(upper, -1), np.triu(lower, 1) + np.tril(upper)])
    # The product of a row's and a column's weight must reach every gain that they share.
    most = needed.max(axis=0)
    column_weights = _over(most, np.sqrt(most.max(axis=0))).max(axis=1)
    row_weights = _over(most, column_weights[:, None]).max(axis=0)
    table = _over(needed, np.outer(column_weights, row_weights)).astype(float)
    lengths = np.linalg.norm(row_weights), np.linalg.norm(column_weights)
    weights = row_weights / lengths[0], column_weights / lengths[1]
    return _Cells(cell_bits, row, column, *weights, table, float(1 / lengths[0] / lengths[1]))


def _over(values: Array, divisors: Array) -> Array:
    """The quotients, where a divisor is 0 only if its values are."""
    return np.asarray(values / np.where(divisors == 0, 1, divisors))
