"""Tell the format of a data file from its content, whatever the file is called."""

from __future__ import annotations

import re

from qaa_cli.datafiles import delimited, jsondata, lines, npy
from qaa_cli.datafiles.table import Request, Table, check_cells, check_size
from qaa_cli.errors import QaaError
from qaa_cli.text import decode

_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive (.xlsx, .ods or .npz)",
    b"\xd0\xcf\x11\xe0": "an Excel .xls workbook",
    b"\x1f\x8b": "a gzip archive",
    b"\x89HDF": "an HDF5 file",
    b"MATLAB 5.0": "a MATLAB .mat file",
    b"MATLAB 7.3": "a MATLAB .mat file",
    b"PAR1\x15": "a Parquet file",
    b"\x80\x04\x95": "a Python pickle",
    b"\x80\x05\x95": "a Python pickle",
    b"{\\rtf": "a rich text file",
}
_COMMENT_LINE = re.compile(r"^[ \t]*+(?:#|%|//|```).*+", re.MULTILINE)
# A title such as [Run 3] or {draft} does not start like this.
_JSON_START = re.compile(
    r"""\s*+(?:\{\s*+["'}]|\[\s*+(?:[-+−.\d"'(\[\]{]|null|true|false|NaN|Infinity|\Z))"""
)
_PRINTED_LIST = re.compile(r'(\s*+)\[([^\[\]{}"]*+)\]\s*+')


def read_table(raw: bytes, request: Request) -> Table:
    """Read the bytes of a data file into a table with at least one cell."""
    for magic, name in _OTHER_FORMATS.items():
        if raw.startswith(magic):
            raise QaaError(f"this is {name}; save the numbers as CSV or .npy")
    table = npy.read_table(raw) if raw.startswith(npy.MAGIC) else _from_text(decode(raw), request)
    if not table.width:
        raise QaaError("no numbers found")
    check_size(len(table.rows), table.width)
    return table


def _from_text(text: str, request: Request) -> Table:
    code = _COMMENT_LINE.sub(lambda line: "" if lines.is_comment(line[0]) else line[0], text)
    if not _JSON_START.match(code):
        return delimited.read_table(text, request)
    check_cells(code.count(","))
    try:
        return jsondata.read_table(code, request)
    except QaaError:
        # Python and NumPy print lists that are not JSON: [1+2j, 3] and [0.5 0.25].
        printed = _PRINTED_LIST.fullmatch(code)
        if not printed:
            raise
    return delimited.read_table(printed[1] + printed[2], request)
