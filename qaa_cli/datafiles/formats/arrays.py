"""Read the array files of NumPy, SciPy and MATLAB with NumPy and SciPy."""

from __future__ import annotations

import io
import math
import sys
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from qaa_cli.datafiles.formats.archives import library_reading
from qaa_cli.datafiles.request import ReadRequest, Wanted
from qaa_cli.datafiles.table import Table, check_cells, check_size, listing
from qaa_cli.errors import QaaError, shorten

NPY_MAGIC = b"\x93NUMPY"
_NUMERIC_KINDS = "biufc"
_MATLAB_NUMBERS = ("double", "single", "int", "uint", "sparse", "logical")
# SciPy's reader can crash the interpreter on a damaged file, so it runs in a process of its own.
_LOAD_MAT = """
import io, pickle, sys, scipy.io
found = scipy.io.loadmat(io.BytesIO(sys.stdin.buffer.read()), variable_names=sys.argv[1:])
pickle.dump({name: found[name] for name in sys.argv[1:]}, sys.stdout.buffer)
"""
_LOAD_SECONDS = 120


def load_npy(raw: bytes) -> Any:
    """The array in a .npy file. Pickled objects are never loaded, and give an array of None."""
    if b"'|O'" in raw.partition(b"\n")[0]:
        return np.array(None)
    stream = io.BytesIO(raw)
    with library_reading(".npy"):
        array = np.load(stream, allow_pickle=False)
    if stream.read(1):
        raise QaaError("more follows the array in this .npy file; save one array, or use .npz")
    return array


def read_npz(raw: bytes, members: dict[str, bytes], request: ReadRequest) -> Table:
    """Read what `numpy.savez` or `scipy.sparse.save_npz` wrote."""
    found = {name.removesuffix(".npy"): load_npy(content) for name, content in members.items()}
    if {"format", "shape", "data"} <= found.keys() and found["format"].dtype.kind in "SU":
        from scipy.sparse import load_npz

        with library_reading(".npz"):
            return from_array(load_npz(io.BytesIO(raw)), request)
    numeric = {name: array for name, array in found.items() if array.dtype.kind in _NUMERIC_KINDS}
    return _from_variables(numeric, request)


def read_mat(raw: bytes, request: ReadRequest) -> Table:
    """Read a MATLAB file of a version from 5 to 7.2."""
    import pickle
    import subprocess

    from scipy.io.matlab import varmats_from_mat, whosmat

    sizes = {}
    with library_reading(".mat"):
        for _, content in varmats_from_mat(io.BytesIO(raw)):
            # MATLAB hides a workspace in a variable with no name. Its objects, such as strings
            # and tables, have no dimensions, which makes SciPy raise a TypeError.
            with suppress(TypeError):
                name, shape, kind = whosmat(content)[0]
                if kind.startswith(_MATLAB_NUMBERS) and not name.startswith("__"):
                    # A sparse variable has a pointer for each column, and not a cell for each row.
                    sizes[name] = shape[-1] if kind == "sparse" else math.prod(shape)
        names = [name for name in sizes if name == request.sheet] or list(sizes)
        check_cells(sum(sizes[name] for name in names))
        command = [sys.executable, "-P", "-c", _LOAD_MAT, *names]
        child = subprocess.run(command, input=raw, capture_output=True, timeout=_LOAD_SECONDS)
        found = pickle.loads(child.stdout)  # Our own code wrote this, and not the user.
    return _from_variables(found, request)


def _from_variables(found: dict[str, Any], request: ReadRequest) -> Table:
    """The variable that the user names, or the only one, or vectors of one length as columns."""
    if not found:
        raise QaaError("no array of numbers found; save them outside any struct, cell or table")
    listed = listing((shorten(name, 14) for name in found), 6)
    # Single numbers beside an array are its parameters.
    names = [name for name in found if math.prod(found[name].shape) > 1] or list(found)
    if request.sheet is not None:
        if request.sheet not in found:
            raise QaaError(f"no variable {shorten(request.sheet)}; the numeric ones are {listed}")
        names = [request.sheet]
    elif not _are_columns(found[name] for name in names):
        names = [name for name in found if name in request.column_names] or names
    if len(names) == 1 and names[0] not in request.column_names:
        return replace(from_array(found[names[0]], request), sheet=names[0])
    if not _are_columns(found[name] for name in names) or request.wanted is Wanted.ARRAY:
        raise QaaError(f"the file holds several arrays; give --variable with one of {listed}")
    check_size(math.prod(found[names[0]].shape), len(names))
    rows = list(zip(*(_dense(found[name]).ravel().tolist() for name in names), strict=True))
    return Table(rows, range(1, len(rows) + 1), "row", [names])


def _are_columns(arrays: Iterable[Any]) -> bool:
    """Tell whether these are vectors of one length."""
    sizes = {(math.prod(array.shape), max(array.shape, default=1)) for array in arrays}
    return len(sizes) == 1 and all(size == length for size, length in sizes)


def from_array(array: Any, request: ReadRequest) -> Table:
    """The table of a NumPy array or a SciPy sparse matrix."""
    shape = tuple(map(int, array.shape))
    if 0 in shape:
        raise QaaError("no numbers found")
    if not isinstance(array, np.ndarray) and request.allow_sparse:
        if request.wanted is Wanted.ARRAY:
            return _from_sparse_matrix(array)
        if _are_columns([array]):
            return _from_sparse_vector(array)
    if array.dtype.kind not in (_NUMERIC_KINDS if request.wanted is Wanted.ARRAY else "iufc"):
        raise QaaError("the array holds pickled objects, text, booleans or records; save numbers")
    axes = shape if len(shape) <= 2 else [size for size in shape if size > 1]
    if len(axes) > 2 and request.wanted is not Wanted.ARRAY:
        raise QaaError(f"the array has {len(shape)} dimensions; save one or two")
    columns = axes[-1] if len(axes) > 1 else 1
    rows = math.prod(shape) // columns
    check_size(rows, columns)
    cells = _dense(array).reshape(rows, columns).tolist()
    return Table(cells, range(1, rows + 1), "row", shape=shape)


def _from_sparse_vector(matrix: Any) -> Table:
    entries = _checked(matrix).tocoo()
    entries.sum_duplicates()
    check_size(entries.nnz, 1)
    # All the coordinates but one are 0, whether the vector is a row or a column.
    index = np.array(entries.coords, dtype=np.int64).sum(axis=0)
    table = Table(entries.data.reshape(-1, 1).tolist(), (index + 1).tolist(), "row", is_sparse=True)
    return replace(table, index=[*map(str, index)], shape=(max(matrix.shape),))


def _from_sparse_matrix(matrix: Any) -> Table:
    entries = _checked(matrix).tocoo()
    entries.sum_duplicates()
    ends = entries.data[[0, -1]] if entries.nnz else np.zeros(2)
    return Table((ends * 1.0).reshape(2, 1).tolist(), (1, matrix.shape[0]), "row", matrix=entries)


def _dense(array: Any) -> Any:
    return array if isinstance(array, np.ndarray) else _checked(array).toarray()


def _checked(matrix: Any) -> Any:
    """SciPy trusts the indices of a compressed matrix unless it is asked to check them."""
    if hasattr(matrix, "check_format"):
        with library_reading("sparse matrix"):
            matrix.check_format(full_check=True)
    return matrix
