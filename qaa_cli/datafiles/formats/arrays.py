"""Read the array files of NumPy, SciPy and MATLAB with NumPy and SciPy."""

from __future__ import annotations

import io
import math
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from qaa_cli.datafiles.formats.archives import library_reading, zip_member
from qaa_cli.datafiles.request import ReadRequest, Wanted
from qaa_cli.datafiles.table import Table, check_cells, check_size, listing
from qaa_cli.errors import QaaError, shorten

NPY_MAGIC = b"\x93NUMPY"
_NUMERIC_KINDS = "iufc"
_NOT_NUMBERS = "the array holds pickled objects, text, booleans or records; save plain numbers"
_MATLAB_NUMBERS = ("double", "single", "int", "uint", "sparse", "logical")
# SciPy's reader can crash the interpreter on a damaged file, so it runs in a process of its own.
_LOAD_MAT = """
import io, pickle, sys, scipy.io
found = scipy.io.loadmat(io.BytesIO(sys.stdin.buffer.read()), variable_names=sys.argv[1:])
pickle.dump([found[name] for name in sys.argv[1:]], sys.stdout.buffer)
"""
_LOAD_SECONDS = 120

Shape = tuple[int, ...]


def _npy_header(raw: bytes) -> tuple[Shape, np.dtype[Any]]:
    stream, npy = io.BytesIO(raw), np.lib.format
    with library_reading(".npy"):
        is_first_version = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        shape, _, dtype = read_header(stream)
    return shape, dtype


def load_npy(raw: bytes) -> Any:
    shape, dtype = _npy_header(raw)
    if dtype.kind not in _NUMERIC_KINDS + "b":
        raise QaaError(_NOT_NUMBERS)
    check_cells(math.prod(shape))
    stream = io.BytesIO(raw)
    with library_reading(".npy"):
        array = np.load(stream, allow_pickle=False)
    if stream.read(1):
        raise QaaError("more follows the array in this .npy file; save one array, or use .npz")
    return array


def read_npz(raw: bytes, members: list[str], request: ReadRequest) -> Table:
    """Read what `numpy.savez` or `scipy.sparse.save_npz` wrote."""
    files = {member.removesuffix(".npy"): zip_member(raw, member) for member in members}
    headers = {name: _npy_header(content) for name, content in files.items()}
    for shape, _ in headers.values():
        check_cells(math.prod(shape))
    if {"format", "shape", "data"} <= files.keys() and headers["format"][1].kind in "SU":
        from scipy.sparse import load_npz

        with library_reading(".npz"):
            matrix = load_npz(io.BytesIO(raw))
        return from_array(matrix, request)
    shapes = {name: shape for name, (shape, dtype) in headers.items() if dtype.kind in "biufc"}
    return _from_variables(shapes, lambda names: [load_npy(files[n]) for n in names], request)


def read_mat(raw: bytes, request: ReadRequest) -> Table:
    """Read a MATLAB file of a version from 5 to 7.2."""
    import pickle
    import subprocess

    from scipy.io.matlab import varmats_from_mat, whosmat

    variables: list[tuple[str, Shape, str]] = []
    with library_reading(".mat"):
        for name, content in varmats_from_mat(io.BytesIO(raw)):
            # MATLAB hides a workspace in a variable with no name. Its objects, such as strings
            # and tables, have no dimensions, which makes SciPy raise a TypeError.
            with suppress(TypeError):
                variables += whosmat(content) if name else []
    kinds = {name: kind for name, _, kind in variables}
    shapes = {name: shape for name, shape, kind in variables if kind.startswith(_MATLAB_NUMBERS)}

    def load(names: list[str]) -> Any:
        for name in names:
            # A sparse variable has a pointer for each column, and not a cell for each row.
            check_cells(shapes[name][-1] if kinds[name] == "sparse" else math.prod(shapes[name]))
        command = [sys.executable, "-P", "-c", _LOAD_MAT, *names]
        with library_reading(".mat"):
            child = subprocess.run(
                command, input=raw, capture_output=True, check=True, timeout=_LOAD_SECONDS
            )
            return pickle.loads(child.stdout)  # Our own code wrote this, and not the user.

    return _from_variables(shapes, load, request)


def _from_variables(
    shapes: Mapping[str, Shape], load: Callable[[list[str]], Any], request: ReadRequest
) -> Table:
    """The variable that the user names, or the only one, or vectors of one length as columns."""
    if not shapes:
        raise QaaError("no array of numbers found; save them outside any struct, cell or table")
    listed = listing((shorten(name, 14) for name in shapes), 6)
    if request.sheet is not None and request.sheet not in shapes:
        raise QaaError(f"no variable {shorten(request.sheet)}; the numeric ones are {listed}")
    # Single numbers beside an array are its parameters.
    names = [name for name, shape in shapes.items() if math.prod(shape) > 1] or list(shapes)
    if request.sheet is not None:
        names = [request.sheet]
    elif not _are_columns([shapes[name] for name in names]):
        names = [name for name in shapes if name in request.column_names] or names
    if len(names) == 1 and names[0] not in request.column_names:
        table = from_array(load(names)[0], request)
        table.sheet = names[0]
        return table
    if not _are_columns([shapes[name] for name in names]) or request.wanted is Wanted.ARRAY:
        raise QaaError(f"the file holds several arrays; give --variable with one of {listed}")
    check_size(math.prod(shapes[names[0]]), len(names))
    columns = [_cells(_dense(array).ravel()) for array in load(names)]
    rows = list(zip(*columns, strict=True))
    return Table(rows, range(1, len(rows) + 1), "row", [names])


def _are_columns(shapes: list[Shape]) -> bool:
    lengths = {math.prod(shape) for shape in shapes}
    return len(lengths) == 1 and all(max(shape, default=1) in lengths for shape in shapes)


def from_array(array: Any, request: ReadRequest) -> Table:
    """The table of a NumPy array or a SciPy sparse matrix."""
    shape = tuple(map(int, array.shape))
    if 0 in shape:
        raise QaaError("no numbers found")
    if not isinstance(array, np.ndarray) and request.allow_sparse and _are_columns([shape]):
        return _from_sparse_vector(array)
    if array.dtype.kind == "b" and request.wanted is not Wanted.ARRAY:
        raise QaaError(_NOT_NUMBERS)
    axes = shape if len(shape) <= 2 else [size for size in shape if size > 1]
    if len(axes) > 2 and request.wanted is not Wanted.ARRAY:
        raise QaaError(f"the array has {len(shape)} dimensions; save one or two")
    columns = axes[-1] if len(axes) > 1 else 1
    rows = math.prod(shape) // columns
    check_size(rows, columns)
    cells = _cells(_dense(array).reshape(rows, columns))
    return Table(cells, range(1, rows + 1), "row", shape=shape)


def _from_sparse_vector(matrix: Any) -> Table:
    entries = _checked(matrix).tocoo()
    entries.sum_duplicates()
    check_size(entries.nnz, 1)
    # All the coordinates but one are 0, whether the vector is a row or a column.
    index = np.array(entries.coords, dtype=np.int64).sum(axis=0).tolist()
    rows = _cells(entries.data.reshape(-1, 1))
    places = [state + 1 for state in index]
    return Table(rows, places, "row", index=index, is_sparse=True, shape=(max(matrix.shape),))


def _dense(array: Any) -> Any:
    return array if isinstance(array, np.ndarray) else _checked(array).toarray()


def _checked(matrix: Any) -> Any:
    """SciPy trusts the indices of a compressed matrix unless it is asked to check them."""
    if hasattr(matrix, "check_format"):
        with library_reading("sparse matrix"):
            matrix.check_format(full_check=True)
    return matrix


def _cells(array: Any) -> Any:
    """An array as nested lists of Python numbers."""
    if array.dtype.kind in "iu":
        return array.tolist()
    # A long double past the range of a double becomes infinite, and is refused with its row.
    with np.errstate(all="ignore"):
        return array.astype(np.complex128 if array.dtype.kind == "c" else np.float64).tolist()
