"""Read a Matrix Market file with SciPy: dense or sparse, real or complex."""

from __future__ import annotations

import io
import re

from qaa_cli.datafiles import cells
from qaa_cli.datafiles.formats import arrays
from qaa_cli.datafiles.request import ReadRequest
from qaa_cli.datafiles.table import Table, check_cells
from qaa_cli.errors import QaaError, shorten

BANNER = re.compile(r"(?s:.{0,1000}?)%MatrixMarket[^\S\n]++(.*+)", re.IGNORECASE)
_NUMBERS_IN_FIELD = {"pattern": 0, "complex": 2}


def read_table(text: str, request: ReadRequest) -> Table:
    """Read a text that has the banner."""
    from scipy.io import mminfo, mmread

    # SciPy would drop the fraction of a 1.5 in a file that claims to hold integers.
    kind = re.sub(r"\S*integer", "real", BANNER.findall(text, 0, 2000)[0].lower()).split()
    lines = _checked_lines(text, kind)
    content = "\n".join([" ".join(["%%MatrixMarket", *kind]), *lines, ""]).encode()
    try:
        rows, columns, entries, layout, _, symmetry = mminfo(io.BytesIO(content))
        check_cells(entries)
        if symmetry != "general":
            # SciPy does not check the triangle of a symmetric matrix against its sizes.
            triangle = rows * (rows - 1 if symmetry == "skew-symmetric" else rows + 1) // 2
            if rows != columns or (layout == "array" and len(lines) - 1 != triangle):
                raise QaaError(f"the sizes and entries do not make a {symmetry} matrix")
        matrix = mmread(io.BytesIO(content))
    except QaaError:
        raise
    except (ValueError, OverflowError, RuntimeError) as error:
        # The comments are gone from what SciPy reads, so its line numbers would mislead.
        cause = shorten(re.sub(r"^Line \d+: ", "", str(error)), 80)
        raise QaaError(f"the Matrix Market file is not valid: {cause}") from None
    return arrays.from_array(matrix, request)


def _checked_lines(text: str, kind: list[str]) -> list[str]:
    """The line of sizes and the entries. SciPy reads `1,5` or `1 5` as 1, so they are checked."""
    if kind[:1] != ["matrix"]:
        raise QaaError("a Matrix Market file must hold a matrix; save a vector as one column")
    indices = 2 * ("coordinate" in kind)
    parts = next((count for field, count in _NUMBERS_IN_FIELD.items() if field in kind), 1)
    entry = re.compile(" ".join(["[0-9]++"] * indices + [cells.PLAIN.pattern] * parts))
    pattern = re.compile(" ".join(["[0-9]{1,18}"] * (3 if indices else 2)))
    lines: list[str] = []
    for number, line in enumerate(io.StringIO(text), 1):
        line = " ".join(line.split())
        if line and not line.startswith("%"):
            if not pattern.fullmatch(line):
                what = "an entry" if lines else "the sizes"
                raise QaaError(f"line {number}: {shorten(line)} is not {what} of this matrix")
            if not lines and 0 in map(int, line.split()):
                raise QaaError("no numbers found")
            lines.append(line.removeprefix("+").replace(" +", " "))
            check_cells(len(lines))
            pattern = entry
    return lines
