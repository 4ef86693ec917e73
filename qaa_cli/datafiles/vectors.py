"""Take a vector, dense or sparse, or a whole array or matrix out of a table."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from numpy.typing import NDArray

from qaa_cli import limits
from qaa_cli.datafiles import cells
from qaa_cli.datafiles.cells import Cell
from qaa_cli.datafiles.request import ReadRequest
from qaa_cli.datafiles.summary import Summary
from qaa_cli.datafiles.table import COMPLEX_PARTS, Table, refuse_repeats, trimmed
from qaa_cli.errors import QaaError, shorten, warn

_COUNTER_NAMES = ("", "i", "j", "k", "n")
_INTEGER = re.compile(r"0|[1-9][0-9]{0,19}|0x[0-9a-fA-F]{1,64}|0b[01]{1,256}")
_STATES = 2**64


class SparseVector(NamedTuple):
    """A vector that is zero except at the indices of `entries`."""

    entries: dict[int, complex]  # floats, unless some value has an imaginary part
    length: int | None  # if the file states it


def take_vector(table: Table, request: ReadRequest) -> tuple[NDArray[Any] | SparseVector, Summary]:
    """The one row or column of a table, or the column that the user chose."""
    columns, index_column = _value_columns(table, request)
    if len(columns) == 2:
        real, imaginary = (table.down(at, real=True) for at in columns)
        values = real + 1j * imaginary if imaginary.any() else real
        sources = {"real parts": columns[0], "imaginary parts": columns[1]}
    else:
        values = table.down(columns[0]) if columns else table.across(0)
        sources = {"values": columns[0] if columns else 0}
    summary = _summary(table, values)
    summary.sources, summary.axis = sources, "column" if columns else "row"

    if index_column is not None:
        summary.sources["indices"] = index_column
        return _sparse(table, table.column(index_column), values), summary
    if table.is_sparse:
        return _sparse(table, table.index, values), summary
    if columns:
        _check_index(table, request, columns)
    return values, summary


def take_array(table: Table, _: ReadRequest) -> tuple[NDArray[Any], Summary]:
    """Every number of a table in the table's own shape, without its index and labels."""
    columns = table.data_columns() or [table.width - 1]
    limits.check("the number of values", len(table.rows) * len(columns), limits.TABLE_ROWS)
    values = table.numbers(range(len(table.rows)), columns, real=False)
    return values.reshape(table.shape or (len(table.rows), -1)), _summary(table, values)


def take_matrix(table: Table, _: ReadRequest) -> tuple[Any, Summary]:
    """A table's numbers without the labels of its rows and columns, or its sparse matrix."""
    if table.matrix is not None:
        return table.matrix, _summary(table, table.matrix.data)
    if len(table.shape or ()) > 2:
        raise QaaError("the array has more than two dimensions, so it is no matrix")
    lengths = [len(trimmed(row)) for row in table.rows]
    for row, length in enumerate(lengths):
        if length != lengths[0]:
            raise QaaError(
                f"the matrix is ragged: {table.place(row)} ends in column {length}, and "
                f"{table.place(0)} in column {lengths[0]}"
            )
    # Under a blank name even numbers are labels. A column of words elsewhere is a mistake.
    columns = range(1 if table.first_is_unnamed else table.first_data_column(), table.width)
    limits.check("the number of values", len(table.rows) * len(columns), limits.TABLE_ROWS)
    values = table.numbers(range(len(table.rows)), columns, real=False)
    matrix, width = values.reshape(len(table.rows), -1), len(columns)
    if len(matrix) == width + 1 and not table.headers and matrix[0].tolist() == [*range(width)]:
        warn(f"{table.place(0)} is read as a row; give --header if it numbers the columns")
    return matrix, _summary(table, values)


def _summary(table: Table, values: NDArray[Any]) -> Summary:
    if not values.any():
        raise QaaError(f"{table.extent}: every value is zero; at least one must not be")
    return Summary(table, "value", len(values), values[0].item(), values[-1].item())


def _value_columns(table: Table, request: ReadRequest) -> tuple[list[int], int | None]:
    """The column of values or those of its two parts, or none for one row; and that of indices."""
    index = None
    if request.index_column is not None and not (table.index and request.index_column == "index"):
        index, *more = table.find(request.index_column)
        if more or table.width < 2:
            raise QaaError("--index-column names one column, and the values must be in another")
    if request.column is None:
        return _only_values(table, request, index), index
    columns = table.find(request.column)
    if index in columns or (table.has_index and 0 in columns):
        raise QaaError("--column names the column that numbers the rows; give that of the values")
    return columns, index


def _only_values(table: Table, request: ReadRequest, index: int | None) -> list[int]:
    """The columns that are left without the index and labels, if they make one vector."""
    columns = [at for at in table.data_columns() if at != index] or [table.width - 1]
    for names in COMPLEX_PARTS:
        if parts := table.in_named_order(columns, names):
            return parts
    is_one_row = len(table.rows) == 1 and index is None and not table.is_sparse
    if is_one_row and (len(columns) > 1 or not table.headers):
        return []
    is_open = columns[0] == 0 and index is None  # The first column may be an index in disguise.
    if is_open and len(columns) == 1 < table.width and _may_number_rows(table):
        raise QaaError("column 1 may just number the rows; correct the values, or give --column 1")
    if is_open and len(columns) == 2:
        is_counter = table.name(0) in _COUNTER_NAMES and table.counts_from(0)
        # Two bare columns of an array may as well be [re, im] pairs that start 0, 1.
        if table.first_is_unnamed or (is_counter and (table.unit == "line" or table.name(0))):
            return columns[1:]
    if len(columns) == 1:
        return columns
    ways_out = f"--column with one of {table.describe(columns)}"
    if len(columns) == 2:
        ways_out += f", or {columns[0] + 1},{columns[1] + 1} for real and imaginary parts"
    if request.allow_sparse and index is None:
        ways_out += "; or see --index-column and --flatten"
    raise QaaError(f"{table.place(0)}: {len(columns):,} columns of numbers; give {ways_out}")


def _may_number_rows(table: Table) -> bool:
    """Tell whether the first column may be a key, beside values that were taken for labels."""
    keys = [int(key, 0) for key in map(str, table.column(0)) if _INTEGER.fullmatch(key)]
    has_amounts = any(re.search(r"(?:^|\s)\d+$", str(cell)) for cell in table.rows[0][1:])
    counts = table.counts_from(0) or table.counts_from(1) or table.name(0) in ("id", "index")
    rises = keys == sorted(set(keys))
    return len(keys) == len(table.rows) > 1 and (counts or (has_amounts and rises))


def _check_index(table: Table, request: ReadRequest, columns: list[int]) -> None:
    """Ask about an index that skips numbers, since it may give the basis state of each value."""
    is_column = table.has_index or table.first_is_unnamed or table.name(0) == "index"
    keys = table.column(0) if is_column and 0 not in columns else table.index
    texts = [str(key).removesuffix(".0") for key in keys]
    if not texts or not all(re.fullmatch("[0-9]{1,20}", text) for text in texts):
        return
    numbers = list(map(int, texts))
    row = next((at for at, number in enumerate(numbers) if number != numbers[0] + at), 0)
    as_states = f"--index-column {1 if is_column else 'index'} to use it as the basis state"
    ways_out = [as_states] if request.allow_sparse else []
    if row and request.column is None:
        in_order = ",".join(f"#{at + 1}" for at in columns)
        ways_out.append(f"--column {in_order!r} to take the values in order")
        found = f"the index goes from {numbers[row - 1]} to {numbers[row]}"
        raise QaaError(f"{table.place(row)}: {found}; give {', or '.join(ways_out)}")
    if row or numbers[0] > 1:
        found = "the file's index is not 0, 1, 2, …, and the values are taken in order"
        warn("; give ".join([found, *ways_out]))


def _sparse(table: Table, index: Iterable[Cell], values: NDArray[Any]) -> SparseVector:
    states = [_basis_state(cell, table.place(row), table.mark) for row, cell in enumerate(index)]
    refuse_repeats(states, table.place, "the index")
    if table.is_sparse and not table.shape and sorted(states) == [*range(1, len(states) + 1)]:
        warn("the keys start at 1, so state 0 is left empty; give a list to start from state 0")
    length = table.shape[0] if table.is_sparse and table.shape else None
    return SparseVector(dict(zip(states, values.tolist(), strict=True)), length)


def _basis_state(cell: Cell, place: str, mark: str) -> int:
    text = str(cell)
    if re.fullmatch("0[01]+", text):
        raise QaaError(f"{place}: the index {shorten(text)} may be binary; then start it with 0b")
    if _INTEGER.fullmatch(text) and int(text, 0) < _STATES:
        return int(text, 0)
    # numpy.savetxt writes integers as floats, but past 2^53 a float has lost its last digits.
    value = cells.parse(cell, mark) if isinstance(cell, str) else cell
    if isinstance(value, float) and value.is_integer() and 0 <= value < 2**53:
        return int(value)
    raise QaaError(f"{place}: write the index {shorten(cell)} in full, as a whole number < 2^64")
