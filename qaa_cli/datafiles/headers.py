"""Find the names of a table's columns in the lines above it."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from qaa_cli.datafiles import lines
from qaa_cli.datafiles.lines import Line
from qaa_cli.datafiles.request import ReadRequest, Wanted
from qaa_cli.datafiles.separators import SPACE, split
from qaa_cli.datafiles.table import COMPLEX_PARTS, trimmed, without_units
from qaa_cli.errors import QaaError, shorten

_RULER = re.compile(r"-{4,}+|[=_]{3,}+")
_WORD = re.compile(r"[^\s,;|\"']++")
_INTRODUCTION = re.compile(r"(?:data|columns?|cols|fields|variables|names) ?[:=]", re.IGNORECASE)
_RELATIONS = {"=", "~", "vs", "vs.", "versus", "against", "of", "over"}


class Columns(NamedTuple):
    """What the body of a table shows about its columns, which a header must fit."""

    width: int
    last_numeric: int
    separator: str
    first_line: str  # the text of the first row of data


def is_ruler(row: Sequence[str]) -> bool:
    """Tell whether a row only underlines the one above it."""
    return all(map(_RULER.fullmatch, row))


def fitting_headers(
    heading: Sequence[Line], columns: Columns, request: ReadRequest
) -> list[list[str]]:
    """The last one or two lines of a heading, if they fit the table: names, and perhaps units."""
    headers: list[list[str]] = []
    rows = [(line.text, split(line.text, columns.separator)) for line in heading[-3:]]
    for text, row in reversed([(text, row) for text, row in rows if not is_ruler(row)][-2:]):
        if columns.width == 1 and columns.separator == SPACE and len(row) > 1:
            row = [text.strip()]
        elif len(row) == columns.width - 1 and text[0] == columns.first_line[0] == '"':
            # R quotes its row names, and write.table leaves out the header cell above them.
            row = ["", *row]
        named = len(trimmed(row))
        fits = columns.width in (len(row), named) or request.wanted is Wanted.PIECES
        is_title = named <= columns.last_numeric and (bool(headers) or named < 2)
        if not fits or is_title or (headers and ", " in text):
            break
        headers.insert(0, row)
    return headers


def names_in_notes(
    headers: list[list[str]],
    heading: Sequence[Line],
    comments: Sequence[Line],
    columns: Columns,
    request: ReadRequest,
) -> list[list[str]]:
    """Add to `headers` the names that a comment or a title gives, such as `Data: y x`."""
    comments = [line._replace(text=lines.uncommented(line.text)) for line in comments]
    if not heading and comments and comments[-1].text:
        # NumPy writes its header as a comment.
        headers = fitting_headers(comments[-1:], columns, request)
    known = {without_units(name).casefold() for header in headers for name in header}
    sought = _sought_names(request)
    if request.wanted is Wanted.PIECES or any(names <= known for names in sought):
        return headers
    for line in sorted([*heading, *comments], reverse=True)[: lines.PROSE_LINES]:
        introduction = _INTRODUCTION.match(text := line.text.strip())
        words = _WORD.findall(without_units(text[introduction.end() if introduction else 0 :]))
        folded = [word.casefold() for word in words]
        # The names may follow one word or a phrase with a colon.
        opening, names = folded[: -columns.width], set(folded[-columns.width :])
        fits = len(opening) <= 1 or opening[-1].endswith(":")
        if fits and len(words) >= columns.width and not _RELATIONS.intersection(folded):
            if any(each <= names for each in sought):
                return [words[-columns.width :], *headers]
            if introduction and not opening and not headers and columns.width > 1:
                return [words]
        is_open = request.wanted is Wanted.POINTS and request.column is None
        if is_open and ("y", "x") in itertools.pairwise(folded):
            raise QaaError(
                f"line {line.number}: {shorten(text)} may be a title, or may put y before x; "
                "give --column X,Y, such as --column 2,1"
            )
    return headers


def _sought_names(request: ReadRequest) -> list[set[str]]:
    """The sets of names that would change what is read, if the columns had them."""
    typed = {name.casefold() for name in request.column_names if not name.lstrip("#").isdigit()}
    if typed:
        return [typed]
    return [{"x", "y"}] if request.wanted is Wanted.POINTS else [*map(set, COMPLEX_PARTS)]
