"""Read a .npy file into a table. The header is matched as text, so nothing in it can run."""

from __future__ import annotations

import math
import re

import numpy as np

from qaa_cli.datafiles.table import Table, check_size
from qaa_cli.errors import QaaError

MAGIC = b"\x93NUMPY"
_HEADER_BYTES = 10_000
_TYPE = re.compile(r"'descr': *+'([<>|=]?(?:[iu][1248]|f(?:[248]|16)|c(?:8|16|32)))'")
_ORDER = re.compile(r"'fortran_order': *+(True|False)")
_SHAPE = re.compile(r"'shape': *+\(((?:[0-9]{1,30}+L?(?:, *+|(?=\))))*+)\)")
_DAMAGED = "the .npy file is damaged or cut short; save it again with numpy.save"


def read_table(raw: bytes) -> Table:
    """Read an array of numbers with at most two axes that are longer than one."""
    start = 10 if raw[6:7] == b"\x01" else 12
    end = start + int.from_bytes(raw[8:start], "little")
    header = raw[start : min(end, _HEADER_BYTES)].decode("latin-1")
    kind, order, sizes = _TYPE.search(header), _ORDER.search(header), _SHAPE.search(header)
    if not (order and sizes):
        raise QaaError(_DAMAGED)
    if not kind:
        raise QaaError(
            "the array holds pickled objects, text, booleans or records; save plain numbers"
        )
    shape = [int(size) for size in re.findall("[0-9]+", sizes[1])]
    if 0 in shape:
        raise QaaError("no numbers found")
    axes = shape if len(shape) <= 2 else [size for size in shape if size > 1]
    if len(axes) > 2:
        raise QaaError(f"the array has {len(shape)} dimensions; save one or two")
    rows, columns = [*axes, 1, 1][:2]
    check_size(rows, columns)
    try:
        dtype = np.dtype(kind[1])
    except TypeError:
        raise QaaError("this machine has no such long floats; save the array as float64") from None
    if len(raw) - end != math.prod(shape) * dtype.itemsize:
        raise QaaError(_DAMAGED)
    flat = np.frombuffer(raw, dtype, offset=end)
    array = flat.reshape((rows, columns), order="F" if order[1] == "True" else "C")
    # A long double past the range of a double becomes infinite, and is refused with its row.
    with np.errstate(all="ignore"):
        values = array.astype(np.complex128 if dtype.kind == "c" else np.float64)
    return Table(values.tolist(), range(1, rows + 1), "row")
