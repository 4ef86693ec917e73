"""Take a vector, dense or sparse, or a whole array out of a table."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qaa_cli import limits
from qaa_cli.datafiles import cells, dates
from qaa_cli.datafiles.cells import Cell
from qaa_cli.datafiles.request import ReadRequest
from qaa_cli.datafiles.summary import Origin, Summary
from qaa_cli.datafiles.table import COMPLEX_PARTS, Table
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
    index_column = None if request.index_column is None else _index_column(table, request)
    columns = _value_columns(table, request, index_column)
    parts = ("values",) if len(columns) < 2 else ("real parts", "imaginary parts")
    sources = [Origin.column(holds, table, at) for holds, at in zip(parts, columns, strict=False)]
    if len(columns) == 2:
        real, imaginary = (np.real(table.numbers(table.down(at), real=True)) for at in columns)
        values = _nonzero(real + 1j * imaginary, table)
    else:
        values = _nonzero(
            table.numbers(table.down(*columns) if columns else table.across(0)), table
        )

    vector: NDArray[Any] | SparseVector = values
    if index_column is not None:
        vector = _sparse(table, list(table.column(index_column)), values)
        sources.append(Origin.column("indices", table, index_column))
    elif table.is_sparse and request.allow_sparse:
        vector = _sparse(table, table.index or (), values)
        if table.shape is None and sorted(vector.entries) == [*range(1, len(values) + 1)]:
            warn("the keys start at 1, so state 0 is left empty; give a list to start from state 0")
    elif columns:
        _check_index(table, request, columns)
    first, last = values[[0, -1]].tolist()
    sources = sources or [Origin("values", "row", 1)]
    return vector, Summary.of(table, "value", len(values), first, last, *sources)


def take_array(table: Table) -> tuple[NDArray[Any], Summary]:
    """Every number of a table in the table's own shape, without its index and labels."""
    columns = table.data_columns() or [table.width - 1]
    limits.check("the number of values", len(table.rows) * len(columns), limits.TABLE_ROWS)
    positions = ((row, column) for row in range(len(table.rows)) for column in columns)
    values = _nonzero(table.numbers(positions), table)
    first, last = values[[0, -1]].tolist()
    summary = Summary.of(table, "value", len(values), first, last)
    return values.reshape(table.shape or (len(table.rows), len(columns))), summary


def _nonzero(numbers: Sequence[complex] | NDArray[Any], table: Table) -> NDArray[Any]:
    """The numbers as float64, or as complex128 if any has an imaginary part."""
    values = np.asarray(numbers, dtype=np.complex128)
    if not values.any():
        last = f" to {table.places[-1]}" if len(table.rows) > 1 else ""
        raise QaaError(f"{table.place(0)}{last}: every value is zero; at least one must not be")
    return values if values.imag.any() else values.real.copy()


def _index_column(table: Table, request: ReadRequest) -> int | None:
    """The column of --index-column, or None if it names the keys of a JSON table."""
    if table.index is not None and request.index_column == "index":
        table.is_sparse = True
        return None
    found = table.find(request.index_column or "")
    if len(found) > 1 or table.width < 2:
        raise QaaError("--index-column names one column, and the values must be in another")
    return found[0]


def _value_columns(table: Table, request: ReadRequest, index_column: int | None) -> list[int]:
    """The column of values, those of the real and imaginary parts, or none for a single row."""
    if request.column is not None:
        columns = table.find(request.column)
        if index_column in columns or (table.has_index and 0 in columns):
            index = index_column if index_column in columns else 0
            others = table.describe([at for at in range(table.width) if at != index])
            raise QaaError(
                f"column {(index or 0) + 1} numbers the rows; give --column with one of {others}"
            )
        return columns
    is_one_row = len(table.rows) == 1 and index_column is None and not table.is_sparse
    if is_one_row and not table.headers:
        return []
    columns = [at for at in table.data_columns() if at != index_column] or [table.width - 1]
    for names in COMPLEX_PARTS:
        if parts := table.in_named_order(columns, names):
            return parts
    if is_one_row and len(columns) > 1:
        return []
    if len(columns) == 2 and columns[0] == 0 and index_column is None:
        is_counter = table.name(0) in _COUNTER_NAMES and table.counts_from(0)
        # Two bare columns of an array may as well be [re, im] pairs that start 0, 1.
        if table.first_is_unnamed or (is_counter and (table.unit == "line" or table.name(0))):
            return columns[1:]
    if len(columns) > 1:
        hint = ""
        if len(columns) == 2:
            hint = f", or {columns[0] + 1},{columns[1] + 1} for real and imaginary parts"
        if request.allow_sparse and index_column is None:
            is_indexed = len(columns) == 2 and all(
                _INTEGER.fullmatch(str(c)) for c in table.column(0)
            )
            hint += "; or --index-column 1" if is_indexed else "; or --flatten to take them all"
        raise QaaError(
            f"{table.place(0)}: {len(columns):,} columns of numbers; "
            f"give --column with one of {table.describe(columns)}{hint}"
        )
    if columns == [0] and index_column is None and _may_number_rows(table):
        raise QaaError(
            f"{table.place(0)}: the only column of numbers, {table.describe([0])}, may just "
            "number the rows; give --column 1 to take it, or correct the column of values"
        )
    return columns


def _may_number_rows(table: Table) -> bool:
    """Tell whether the first column may be a key, beside values that were taken for labels."""
    keys = [str(cell) for cell in table.column(0)]
    if table.width < 2 or len(keys) < 2 or not all(map(_INTEGER.fullmatch, keys)):
        return False
    if table.counts_from(0) or table.counts_from(1):
        return True
    rises = all(int(a, 0) < int(b, 0) for a, b in itertools.pairwise(keys))
    return rises and any(re.search(r"(?:^|\s)\d+$", str(cell)) for cell in table.rows[0][1:])


def _check_index(table: Table, request: ReadRequest, columns: list[int]) -> None:
    """Ask about an index that skips numbers, since it may give the basis state of each value."""
    is_column = table.has_index or table.first_is_unnamed or table.name(0) == "index"
    keys = table.column(0) if is_column and 0 not in columns else table.index or ()
    texts = [str(key).removesuffix(".0") for key in keys]
    if not is_column and dates.are_timestamps(texts):
        may_be_states = request.allow_sparse and not table.headers and texts[0].isdigit()
        if may_be_states and request.column is None:
            raise QaaError(
                f"the keys, such as {texts[0]}, may be dates or basis states; give --column 1 to "
                "take the values in order, or --index-column index for basis states"
            )
        return
    if not texts or not all(re.fullmatch("[0-9]{1,20}", text) for text in texts):
        return
    numbers = list(map(int, texts))
    row = next((at for at, number in enumerate(numbers) if number != numbers[0] + at), 0)
    if not row and numbers[0] <= 1:
        return
    found = f"goes from {numbers[row - 1]} to {numbers[row]}" if row else f"starts at {numbers[0]}"
    as_states = f"--index-column {1 if is_column else 'index'} to use it as the basis state"
    ways_out = [as_states] if request.allow_sparse else []
    if row and request.column is None:
        in_order = ",".join(f"#{at + 1}" for at in columns)
        ways_out.append(f"--column {in_order!r} to take the values in order")
        raise QaaError(f"{table.place(row)}: the index {found}; give {', or '.join(ways_out)}")
    warn(
        "; give ".join([f"the file's index {found}, and the values are taken in order", *ways_out])
    )


def _sparse(table: Table, index: Sequence[Cell], values: NDArray[Any]) -> SparseVector:
    rows: dict[int, int] = {}
    for row, cell in enumerate(index):
        state = _basis_state(cell, table.place(row), table.mark)
        if rows.setdefault(state, row) != row:
            raise QaaError(
                f"{table.place(row)}: the index {state} repeats {table.place(rows[state])}"
            )
    length = table.shape[0] if table.is_sparse and table.shape else None
    return SparseVector(dict(zip(rows, values.tolist(), strict=True)), length)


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
    raise QaaError(
        f"{place}: the index {shorten(cell)} is not a whole number from 0 to 2^64 - 1, "
        "written in full"
    )
