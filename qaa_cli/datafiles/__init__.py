"""One reader for users' data files, from CSV to .xlsx.

Every format becomes a `Table`, and the functions here take what they need from that. They share
their keywords: those of `ReadRequest`, and `report`, which is given a `Summary` of what was taken.
Where a file has two plausible readings, or none, they raise a QaaError that names the file, the
line and the option that settles it.

- `formats/` and `text_tables/` turn a file into a `table`, as the `request` asks.
- `cells` and `dates` say what a cell holds.
- `vectors`, `points` and `pieces` take numbers from a table, and `summary` says which.
- `counts/` reads a device's counts, and `number_lists` the numbers typed in an option.
"""

from __future__ import annotations

import itertools
import os
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from numpy.typing import NDArray

from qaa_cli.datafiles.number_lists import parse_numbers
from qaa_cli.datafiles.pieces import take_pieces
from qaa_cli.datafiles.points import Points, take_points
from qaa_cli.datafiles.request import ReadRequest, Wanted
from qaa_cli.datafiles.summary import Summary
from qaa_cli.datafiles.table import Table
from qaa_cli.datafiles.vectors import SparseVector, take_array, take_matrix, take_vector
from qaa_cli.errors import QaaError
from qaa_cli.files.text import name_of, read_bytes

__all__ = [
    "SparseVector",
    "Summary",
    "parse_numbers",
    "read_array",
    "read_matrix",
    "read_rows",
    "read_samples",
    "read_values",
    "read_vector",
]

T = TypeVar("T")
Path = str | os.PathLike[str]
Take = Callable[[Table, ReadRequest], tuple[T, Summary]]
Report = Callable[[Summary], object] | None


def read_vector(path: Path, *, report: Report = None, **options: Any) -> NDArray[Any]:
    """Read a vector that is not all zero: float64, or complex128 if it has an imaginary part."""
    vector = _read(path, ReadRequest(Wanted.VECTOR, **options), take_vector, report)
    assert not isinstance(vector, SparseVector)
    return vector


def read_values(
    path: Path, *, index_column: str | None = None, report: Report = None, **options: Any
) -> NDArray[Any] | SparseVector:
    """Read a vector as `read_vector` does, or a sparse one if the file gives each value's index.

    The indices come from the keys of a JSON object, from a sparse matrix with one row or column,
    or from `index_column`.
    """
    request = ReadRequest(Wanted.VECTOR, allow_sparse=True, index_column=index_column, **options)
    return _read(path, request, take_vector, report)


def read_array(path: Path, *, report: Report = None, **options: Any) -> NDArray[Any]:
    """Read a whole table in its own shape, as (rows, columns) for text. It is not all zero."""
    return _read(path, ReadRequest(Wanted.ARRAY, **options), take_array, report)


def read_matrix(path: Path, *, report: Report = None, **options: Any) -> Any:
    """Read a matrix as an array, or as a SciPy sparse matrix if the file holds it so."""
    request = ReadRequest(Wanted.ARRAY, allow_sparse=True, **options)
    return _read(path, request, take_matrix, report, _matrix_table)


def _matrix_table(raw: bytes, request: ReadRequest) -> Table:
    """Where a comma or a first line has two readings, take the only one that is a square."""
    try:
        table = _table(raw, request)
        if table.width == 1 and table.mark == "," and not request.decimal:
            # Ragged rows can pass for one column with decimal commas, which is seldom a matrix.
            return _table(raw, replace(request, decimal="point"))
        return table
    except QaaError as doubt:
        if not any(flag in doubt.args[0] for flag in ("--decimal", "--no-header")):
            raise
        squares = {}
        marks = [request.decimal] if request.decimal else ["point", "comma"]
        headers = [None, True, False] if request.header is None else [request.header]
        for decimal, header in itertools.product(marks, headers):
            with suppress(QaaError), warnings.catch_warnings(action="ignore"):
                table = _table(raw, replace(request, decimal=decimal, header=header))
                matrix, _ = take_matrix(table, request)
                if matrix.shape[0] == matrix.shape[1] > 1 and (
                    header == request.header or not header or _has_pandas_header(table)
                ):
                    squares[matrix.tobytes()] = table
        if len(squares) != 1:
            raise
        return squares.popitem()[1]


def _has_pandas_header(table: Table) -> bool:
    """Whether the columns are numbered from 0, or have the labels of the rows."""
    if table.first_is_unnamed:
        return list(table.column(0)) == table.headers[0][1:]
    return table.headers == [[*map(str, range(table.width))]]


def read_samples(path: Path, *, report: Report = None, **options: Any) -> Points:
    """Read real points as (x, y), with x strictly increasing."""
    return _read(path, ReadRequest(Wanted.POINTS, **options), take_points, report)


def read_rows(
    path: Path, *, report: Report = None, **options: Any
) -> list[tuple[int, list[float]]]:
    """Read rows of real numbers that may differ in length, each with its line number."""
    return _read(path, ReadRequest(Wanted.PIECES, **options), take_pieces, report)


def _table(raw: bytes, request: ReadRequest) -> Table:
    from qaa_cli.datafiles import formats  # A command that reads no file need not import these.

    return formats.read_table(raw, request)


def _read(
    path: Path,
    request: ReadRequest,
    take: Take[T],
    report: Report,
    table: Callable[[bytes, ReadRequest], Table] = _table,
) -> T:
    raw = read_bytes(path)
    try:
        result, summary = take(table(raw, request), request)
    except QaaError as error:
        # A size limit becomes a plain QaaError too, since no other method could read the file.
        raise QaaError(f"{name_of(path)}: {error.args[0]}") from None
    summary.file = os.fspath(path)
    if report:
        report(summary)
    return result
