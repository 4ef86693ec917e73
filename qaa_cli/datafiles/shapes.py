"""Take a vector, sample points or ragged rows out of a table."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from qaa_cli.datafiles.table import Table, trimmed
from qaa_cli.errors import QaaError

_PARTS = (("re", "im"), ("real", "imag"), ("real", "imaginary"))
_COUNTER_NAMES = ("", "i", "j", "k", "n")
_COEFFICIENT = re.compile(r"c_?([0-9]{1,9})")

Spots = list[tuple[int, int]]


def _down(table: Table, column: int) -> Iterator[tuple[int, int]]:
    return ((row, column) for row in range(len(table.rows)))


def _across(table: Table, row: int) -> Iterator[tuple[int, int]]:
    return ((row, column) for column in range(table.first_data_column(), table.width))


def _by_names(table: Table, columns: list[int], names: tuple[str, str]) -> list[int]:
    """The two columns in the order of `names`, or nothing if they are not named so."""
    found = {table.name(at): at for at in columns[:3]}
    return [found[name] for name in names] if len(columns) == 2 and {*found} == {*names} else []


def vector(table: Table, column: str | None) -> NDArray[np.float64] | NDArray[np.complex128]:
    """The one row or column of a table, or the column that the user chose."""
    columns = _vector_columns(table) if column is None else table.find(column)
    if table.has_index and 0 in columns:
        others = table.describe(range(1, table.width))
        raise QaaError(f"column 1 numbers the rows; give --column with one of {others}")
    if len(columns) == 2:
        real, imaginary = (np.real(table.numbers(_down(table, at), real=True)) for at in columns)
        values = np.asarray(real + 1j * imaginary, dtype=np.complex128)
    else:
        spots = _down(table, columns[0]) if columns else _across(table, 0)
        values = np.array(table.numbers(spots), dtype=np.complex128)
    if not values.any():
        last = f" to {table.places[-1]}" if len(table.rows) > 1 else ""
        raise QaaError(f"{table.place(0)}{last}: every value is zero; at least one must not be")
    return values if values.imag.any() else values.real.copy()


def _vector_columns(table: Table) -> list[int]:
    """The column of values, those of the real and imaginary parts, or none for a single row."""
    if len(table.rows) == 1 and not table.headers:
        return []
    columns = table.data_columns() or [table.width - 1]
    for names in _PARTS:
        if parts := _by_names(table, columns, names):
            return parts
    if len(table.rows) == 1:
        return []
    if len(columns) == 2 and columns[0] == 0:
        counter = table.name(0) in _COUNTER_NAMES and table.counts_from(0)
        # Two bare columns of an array may as well be [re, im] pairs that start 0, 1.
        if table.first_is_unnamed or (counter and (table.unit == "line" or table.name(0))):
            return columns[1:]
    if len(columns) > 1:
        pair = ",".join(str(at + 1) for at in columns[:2])
        parts_hint = f", or {pair} for real and imaginary parts" if len(columns) == 2 else ""
        raise QaaError(
            f"{table.place(0)}: {len(columns):,} columns of numbers; "
            f"give --column with one of {table.describe(columns)}{parts_hint}"
        )
    return columns


def points(table: Table, column: str | None) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The (x, y) points of a table, in order of x."""
    x_spots, y_spots = _point_spots(table, column)
    x, y = (np.real(table.numbers(spots, real=True)) for spots in (x_spots, y_spots))
    order = np.argsort(x, kind="stable")
    x, y = x[order], y[order]
    for at in np.flatnonzero(x[1:] == x[:-1])[:1]:
        (row, across), (next_row, next_across) = x_spots[order[at]], x_spots[order[at + 1]]
        place, earlier = table.place(next_row), table.place(row)
        if row == next_row:
            place, earlier = f"{place}, column {next_across + 1}", f"column {across + 1}"
        raise QaaError(f"{place}: x = {x[at]:g} repeats {earlier}; keep one point for each x")
    return x, y


def _point_spots(table: Table, column: str | None) -> tuple[Spots, Spots]:
    columns = table.data_columns()
    if column is not None:
        chosen = table.find(column)
        columns = chosen if len(chosen) == 2 else [*columns[:1], *chosen]
        if len(set(columns)) < 2:
            raise QaaError("--column names the column of x; give that of y, or both as X,Y")
    elif _points_run_across(table, columns):
        return list(_across(table, 0)), list(_across(table, 1))
    elif len(columns) > 2:
        raise QaaError(
            f"{table.place(0)}: {len(columns):,} columns of numbers; "
            f"give --column Y or --column X,Y from {table.describe(columns)}"
        )
    elif len(columns) < 2:
        hint = f", or give --column '#1,#{table.width}' if the index is x" * table.has_index
        raise QaaError(f"{table.place(0)}: samples need x and y; add a second column{hint}")
    else:
        columns = _by_names(table, columns, ("x", "y")) or columns
    return list(_down(table, columns[0])), list(_down(table, columns[1]))


def _points_run_across(table: Table, columns: list[int]) -> bool:
    if len(table.rows) != 2 or len(columns) < 2:
        return False
    labels = [str(cell).casefold() for cell in table.column(0)]
    if labels == ["x", "y"]:
        return True
    if not all(table.name(at).isdigit() for at in columns) and table.headers:
        return False
    if len(columns) > 2:
        return True
    upper, lower = table.numbers([(0, columns[1]), (1, columns[0])])
    if upper != lower:
        raise QaaError(
            f"{table.place(0)}: two rows of two numbers may be two points, or x above y; give "
            f"--column {columns[0] + 1},{columns[1] + 1} for points, or start the rows with x and y"
        )
    return False


def ragged_rows(table: Table) -> list[tuple[int, list[float]]]:
    """Each row's place and its real numbers, without the padding at its end."""
    order = _piece_order(table)
    result = []
    for at, row in enumerate(table.rows):
        used = trimmed([row[column] if column < len(row) else "" for column in order])
        values = table.numbers(((at, column) for column in order[: len(used) or 1]), real=True)
        result.append((table.places[at], [value.real for value in values]))
    return result


def _piece_order(table: Table) -> list[int]:
    """The columns as lower, upper, c0, c1, …: by name if all are named so, as JSON has no order."""
    columns = list(range(table.first_data_column(), table.width))
    ranks: dict[int, int] = {}
    others = []
    for at in columns:
        name = table.name(at)
        power = _COEFFICIENT.fullmatch(name)
        rank = int(power[1]) + 2 if power else {"lower": 0, "upper": 1}.get(name)
        if rank is not None and rank not in ranks:
            ranks[rank] = at
        elif not (name and table.is_labels(at)):
            others.append(at)
    if {0, 1, 2} <= ranks.keys() and (strays := [at for at in others if table.name(at)]):
        raise QaaError(f"column {table.describe(strays[:1])} is no coefficient; delete it")
    if others or not ranks:
        return columns
    if gaps := set(range(len(ranks))) - set(ranks):
        lacking = {0: "lower", 1: "upper"}.get(min(gaps), f"c{min(gaps) - 2}")
        raise QaaError(f"the header has no column {lacking}; the order is lower,upper,c0,c1,…")
    return [ranks[rank] for rank in range(len(ranks))]
