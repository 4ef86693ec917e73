"""One reader for users' data files: CSV, TSV, plain text, JSON and .npy.

`column` is the text of --column, and `decimal` is "point", "comma" or None. Every failure is a
QaaError that names the file, the line and the cause.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from qaa_cli.datafiles import formats, shapes
from qaa_cli.datafiles.options import parse_numbers
from qaa_cli.datafiles.table import Request, Shape, Table
from qaa_cli.errors import QaaError, shorten
from qaa_cli.text import name_of, read_bytes

__all__ = ["parse_numbers", "read_rows", "read_samples", "read_vector"]

_MARKS = {None: None, "point": ".", "comma": ","}


def read_vector(
    path: str | os.PathLike[str], *, column: str | None = None, decimal: str | None = None
) -> np.ndarray:
    """Read a vector that is not all zero: float64, or complex128 if it has an imaginary part."""
    with _opened(path, Shape.VECTOR, column, decimal) as table:
        return shapes.vector(table, column)


def read_samples(
    path: str | os.PathLike[str], *, column: str | None = None, decimal: str | None = None
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Read real points as (x, y), with x strictly increasing."""
    with _opened(path, Shape.POINTS, column, decimal) as table:
        return shapes.points(table, column)


def read_rows(
    path: str | os.PathLike[str], *, decimal: str | None = None
) -> list[tuple[int, list[float]]]:
    """Read rows of real numbers that may differ in length, each with its line number."""
    with _opened(path, Shape.RAGGED, None, decimal) as table:
        return shapes.ragged_rows(table)


@contextmanager
def _opened(
    path: str | os.PathLike[str], shape: Shape, column: str | None, decimal: str | None
) -> Iterator[Table]:
    """Read a file's table, and put the file's name on every error about it."""
    if decimal not in _MARKS:
        raise QaaError(f"--decimal is point or comma, not {shorten(decimal)}")
    raw = read_bytes(path)
    try:
        yield formats.read_table(raw, Request(shape, column, _MARKS[decimal]))
    except QaaError as error:
        # A size limit becomes a plain QaaError too, since no other method could read the file.
        raise QaaError(f"{name_of(path)}: {error}") from None
