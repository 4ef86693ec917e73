"""Tell the format of a data file from its content, whatever the file is called.

- `archives`: gzip, bzip2, xz and zip.
- `arrays`: .npy, .npz and .mat. `matrix_market` hands its matrices to it, dense or sparse.
- `jsondata`: JSON and JSON Lines.
- `workbook`: Excel's .xlsx, whose rows follow the rules of `text_tables`.
"""

from __future__ import annotations

import re

from qaa_cli.datafiles import text_tables
from qaa_cli.datafiles.formats import archives, arrays, jsondata, matrix_market, workbook
from qaa_cli.datafiles.request import ReadRequest
from qaa_cli.datafiles.table import Table, check_cells, check_size
from qaa_cli.datafiles.text_tables import lines
from qaa_cli.errors import QaaError
from qaa_cli.files.text import decode

_UNREADABLE = (b"\xd0\xcf\x11\xe0", b"\x89HDF", b"MATLAB 7.3", b"PAR1\x15", b"{\\rtf")
_COMMENT_LINE = re.compile(r"^[ \t]*+(?:#|%|//|```).*+", re.MULTILINE)
# A title such as [Run 3] or {draft} does not start like this.
_JSON_START = re.compile(
    r"""\s*+(?:\{\s*+["'}]|\[\s*+(?:[-+−.\d"'(\[\]{]|null|true|false|NaN|Infinity|\Z))"""
)
_PRINTED_LIST = re.compile(r'(\s*+)\[([^\[\]{}"]*+)\]\s*+')


def read_table(raw: bytes, request: ReadRequest) -> Table:
    """Read the bytes of a data file into a table with at least one cell."""
    table = _read(archives.decompress(raw), request)
    if request.sheet is not None and table.sheet is None and [[request.sheet]] != table.headers:
        raise QaaError("--sheet and --variable are for .xlsx, .mat and .npz files")
    # An array has no lines, so an option that would drop some must not pass unnoticed.
    if table.unit == "row" and not table.letters and (request.header or request.skip_lines):
        raise QaaError("this file holds arrays, so --header and --skip-lines do not apply")
    if not table.width:
        raise QaaError("no numbers found")
    check_size(len(table.rows), table.width)
    return table


def _read(raw: bytes, request: ReadRequest) -> Table:
    if raw.startswith(archives.ZIP_MAGIC):
        members = archives.unzip(raw)
        if "xl/workbook.xml" in members:
            return workbook.read_table(raw, request)
        if members and all(member.endswith(".npy") for member in members):
            return arrays.read_npz(raw, members, request)
        raw = next(iter(members.values())) if len(members) == 1 else raw
    if raw.startswith((archives.ZIP_MAGIC, *_UNREADABLE)):
        kinds = ".xls, .ods, HDF5, MATLAB 7.3, Parquet, rich text or a zip of several files"
        raise QaaError(f"qaa cannot read {kinds}; save the numbers as CSV, .xlsx or .npy")
    if raw.startswith(arrays.NPY_MAGIC):
        return arrays.from_array(arrays.load_npy(raw), request)
    if raw.startswith(b"MATLAB 5.0"):
        return arrays.read_mat(raw, request)
    text = decode(raw)
    if matrix_market.BANNER.match(text):
        return matrix_market.read_table(text, request)
    return _from_text(text, request)


def _from_text(text: str, request: ReadRequest) -> Table:
    if skipped := min(request.skip_lines or 0, text.count("\n") + 1):
        # The skipped lines stay as blank ones, so that the others keep their numbers.
        text = "\n" * skipped + "".join(text.split("\n", skipped)[skipped:])
    code = _COMMENT_LINE.sub(lambda line: "" if lines.is_comment(line[0]) else line[0], text)
    if not _JSON_START.match(code):
        return text_tables.read_table(text, request)
    check_cells(code.count(","))
    try:
        return jsondata.read_table(code, request)
    except QaaError:
        # Python and NumPy print lists that are not JSON: [1+2j, 3] and [0.5 0.25].
        printed = _PRINTED_LIST.fullmatch(code)
        if not printed:
            raise
    return text_tables.read_table(printed[1] + printed[2], request)
