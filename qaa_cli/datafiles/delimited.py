"""Find the table in a CSV, TSV or plain text file, among its title, header and footer."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from qaa_cli.datafiles import cells, lines
from qaa_cli.datafiles.table import Request, Shape, Table, trimmed
from qaa_cli.errors import QaaError, shorten

_SUMMARY = re.compile(r"(?:grand )?(?:total|sum|summe|mean|average)s?:?", re.IGNORECASE)
_FLOAT = re.compile(r"\d[.,ej]")


class _Profile(NamedTuple):
    """What a typical row of data looks like."""

    width: int
    numeric: list[int]


def read_table(text: str, request: Request) -> Table:
    """Read the one table in a text."""
    content = lines.find_lines(text)
    found = content.lines
    separator = content.separator or lines.find_separator(
        found, request.mark, one_column_fits=request.shape is Shape.VECTOR
    )
    rows = lines.split_all(found, separator)
    if not rows:
        raise QaaError("no numbers found")
    profile = _profile(rows)
    start, end = _first_row(rows, profile), _end_of_rows(rows, found, profile)
    if start >= end:
        raise QaaError("no numbers found")
    start += _is_numbered_header(rows[start:end], found[start], start > 0, request)

    body = rows[start:end]
    heading = [(line.text, row) for line, row in zip(found[:start], rows, strict=False)]
    if not heading and content.comment:
        heading = [(content.comment, lines.split(content.comment, separator))]
    table = Table(body, [line.number for line in found[start:end]], "line")
    table.headers = _headers(heading, found[start].text, profile, separator, request.shape)
    if _SUMMARY.fullmatch(body[-1][0]) and len(body) > 1:
        raise QaaError(f"{table.place(-1)}: {shorten(body[-1][0])} starts a summary; delete it")
    if request.shape is not Shape.RAGGED:
        _check_widths(table, profile.width, separator)
        if start and separator == "," and not table.headers:
            _check_short_header(rows[start - 1], found[start - 1], table)
    _drop_margins(table, body)
    table.mark = request.mark or _mark(table, body, separator)
    return table


def _profile(rows: list[list[str]]) -> _Profile:
    sampled = [rows[at] for at in lines.sample(len(rows))]
    data = [row for row in sampled if any(map(cells.is_number, row))]
    data = data or [row for row in sampled if not any(map(cells.is_words, row))] or sampled[-1:]
    # A tie goes to the later row, because titles come first.
    width = Counter(len(row) for row in reversed(data)).most_common(1)[0][0]
    typical = [row for row in data if len(row) == width]
    counts = Counter(at for row in typical for at, c in enumerate(row) if cells.is_number(c))
    return _Profile(width, sorted(at for at, n in counts.items() if 2 * n >= len(typical)) or [0])


def _is_prose(row: list[str], profile: _Profile) -> bool:
    """Tell a title, header or footer from a row of data, even one with a mistake in it."""
    if len(row) != profile.width and profile.numeric[0] == 0 and cells.is_words(row[0]):
        if len(row) < 3:
            return cells.is_words(" ".join(row))
        return not all(map(cells.is_number, row[1:]))
    if len(row) <= profile.numeric[0]:
        return any(map(cells.is_words, row))
    telling = [row[at] for at in profile.numeric[: len(row)] if at < len(row)]
    if row in (["i"], ["j"]) or any(map(cells.is_number, telling)):
        return False
    return any(map(cells.is_words, telling))


def _first_row(rows: list[list[str]], profile: _Profile) -> int:
    start, top = 0, rows[: lines.PROSE_LINES]
    for at, row in enumerate(top):
        fits = len(row) == profile.width
        if _is_prose(row, profile):
            # Only a full header shows that doubtful lines above it, like "Run,3", are a title.
            full = len(row) >= profile.width and all(row[k] for k in profile.numeric if k)
            if at == start or full:
                start = at + 1
        elif (fits or len(row) > 2) and all(
            cells.is_number(row[k]) for k in profile.numeric[: len(row)] if k < len(row)
        ):
            return start
    # With no sound row at all, the first doubtful one is the one to complain about.
    return next((at for at, row in enumerate(top) if not _is_prose(row, profile)), len(rows))


def _end_of_rows(rows: list[list[str]], found: list[lines.Line], profile: _Profile) -> int:
    # Words straight after the numbers may be a lost last value, so a footer needs a blank row.
    end = len(rows)
    for at in range(len(rows) - 1, 0, -1)[: lines.PROSE_LINES]:
        if not _is_prose(rows[at], profile):
            break
        if found[at].after_blank:
            end = at
    return end


def _is_numbered_header(
    body: list[list[str]], line: lines.Line, has_heading: bool, request: Request
) -> bool:
    """Recognise the header 0,1,2… that pandas gives to columns with no names."""
    if len(body) < 2:
        return False
    first, rest = trimmed(body[0]), body[1:]
    indexed = first[:1] == [""] and all(row[0] for row in rest)
    names = first[indexed:]
    if not names or names != [str(at) for at in range(len(names))]:
        return False
    if indexed or (not has_heading and request.column == "0"):
        return True
    if has_heading or (len(names) == 1 and request.column == "1"):
        return False
    values = [cell for row in rest for cell in row if cell]
    as_floats = all(_FLOAT.search(cell) for cell in values)
    if len(names) > 1:
        doubtful = as_floats
    elif as_floats:
        doubtful = len(body).bit_count() > 1 or any(cell.endswith(".0") for cell in values)
    else:
        doubtful = len(rest) >= 4 and len(rest).bit_count() == 1 and "." not in "".join(values)
    if doubtful:
        way_out = (
            "give --column 0 if it is the header, or --column 1 if it is a value"
            if len(names) == 1
            else "delete the line, or write its 0 as 0.0"
        )
        raise QaaError(
            f"line {line.number}: {shorten(line.text)} may be data or a pandas header; {way_out}"
        )
    return False


def _headers(
    heading: list[tuple[str, list[str]]],
    first_data: str,
    profile: _Profile,
    separator: str,
    shape: Shape,
) -> list[list[str]]:
    """The last one or two lines above the data, if they fit it: names, and perhaps units."""
    headers: list[list[str]] = []
    # R quotes its row names, and write.table leaves out the header cell above them.
    row_names = first_data.startswith('"') and first_data.count('"') == 2 and profile.width > 1
    for text, row in reversed(heading[-2:]):
        if profile.width == 1 and separator == lines.SPACE and len(row) > 1:
            row = [text.strip()]
        elif row_names and len(row) == profile.width - 1 and text.startswith('"'):
            row = ["", *row]
        named = len(trimmed(row))
        fits = len(row) == profile.width or named == profile.width or shape is Shape.RAGGED
        is_title = named <= profile.numeric[-1] and (bool(headers) or named < 2)
        if not fits or is_title or (headers and ", " in text):
            break
        headers.insert(0, row)
    return headers


def _check_widths(table: Table, width: int, separator: str) -> None:
    for at, row in enumerate(table.rows):
        if len(row) == width:
            continue
        # Between spaces, nothing shows which cell of a short row is the missing one.
        if len(trimmed(row)) > width or separator == lines.SPACE:
            raise QaaError(
                f"{table.place(at)}: {len(row):,} cell(s) where other rows have {width:,}; "
                "correct it, or start a remark with #"
            )


def _check_short_header(row: list[str], line: lines.Line, table: Table) -> None:
    names, width = len(trimmed(row)), len(trimmed(table.rows[0]))
    if 1 < names < width and ", " not in line.text and all(map(cells.is_words, row[:names])):
        raise QaaError(
            f"{table.place(0)}: {width:,} cells under a header of {names:,}; "
            "with decimal commas, separate the cells with semicolons"
        )


def _drop_margins(table: Table, body: list[list[str]]) -> None:
    """Remove the empty columns to the left of a table that does not start in the first one."""
    rows = table.headers + body
    if len(rows) > 1 and (margin := min(map(_indent, rows))):
        table.rows = [row[margin:] for row in body]
        table.headers = [row[margin:] for row in table.headers]


def _indent(row: Sequence[str]) -> int:
    return 0 if row[0] else next((at for at, cell in enumerate(row) if cell), 0)


def _mark(table: Table, body: list[list[str]], separator: str) -> str:
    # Semicolons come from regions that group thousands with a point, so 1.234 is in doubt there.
    if separator != ";" and not any("," in cell for row in body for cell in row):
        return "."
    return cells.find_mark((table.place(at), cell) for at, row in enumerate(body) for cell in row)
