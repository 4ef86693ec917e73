"""Sort the lines of a text file into blank lines, comments and lines that hold cells."""

from __future__ import annotations

import io
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from qaa_cli import limits
from qaa_cli.datafiles import cells
from qaa_cli.datafiles.request import ReadRequest
from qaa_cli.errors import QaaError

PROSE_LINES = 1000  # the most that are looked at for a heading or a footer
QUOTED = r'"(?:[^"]++|"")*+"'
SAMPLE_LINES = 100  # from each end of a file that show its layout

_DECLARATION = re.compile(r'"?sep=([,;|:\t ])"?[,;\s]*+', re.IGNORECASE)
_BLANK = re.compile(r'[\s,;|]*+|\s*+""(?:[\s,;|]++"")++[\s,;|]*+|\|[:| ]*+---[-:| ]*+')
_QUOTED_OR_COMMENT = re.compile(rf"{QUOTED}|(?<=\s)(#|//)")
# A quote opens only at the start of a cell outside a comment, and closes only at the end of one.
_QUOTED_CELL = re.compile(
    r'^[#%].*+|(?<![^,;\t\n])"(?:[^"\n]++|"")*+(?:\n(?:[^"\n]++|"")*+){0,20}+"(?![^,;\t\n])',
    re.MULTILINE,
)
_BREAK = "\0"  # stands for a line break in a cell, since decoded text never has this character
_SEPARATOR = re.compile(r"[,;|\t]")
_FURTHER_CELL = re.compile(r"[,;|\t](?:\S| ++[-+−]?\.?\d)|^#[,;|\t]")


class Line(NamedTuple):
    """A line that is not blank."""

    number: int
    text: str
    after_blank: bool = False


def is_comment(text: str) -> bool:
    """Tell a comment from a row that starts with a spreadsheet's error value, like #N/A."""
    text = text.lstrip()
    if not text.startswith(("#", "%", "//", "```")):
        return False
    # A spreadsheet shows ### in a cell that is too narrow, but a line of them is a comment.
    return not cells.is_missing(re.split(r"[\s,;|]", text[:20])[0].rstrip("#"))


def uncommented(text: str) -> str:
    """A comment without the sign that starts it."""
    return text.lstrip("#%/ \t")


def find_lines(text: str, request: ReadRequest) -> tuple[list[Line], list[Line], str | None]:
    """The lines that hold cells, the comments, and the separator that a `sep=` line declares."""
    lines: list[Line] = []
    comments: list[Line] = []
    separator, after_blank = None, False
    most = limits.TABLE_ROWS + 2 * PROSE_LINES  # with a heading and a footer
    for number, line in _numbered_lines(text):
        is_plain = line[:1].isdigit()  # Most lines are, and the tests below are slow.
        if not is_plain and request.comments is not False and is_comment(line):
            comments.append(Line(number, line))
        elif not is_plain and _BLANK.fullmatch(line):
            after_blank = True
        elif not lines and (declared := _DECLARATION.fullmatch(line)):
            separator = declared[1]
        else:
            has_sign = request.comments is not False and ("#" in line or "//" in line)
            lines.append(Line(number, _without_comment(line) if has_sign else line, after_blank))
            after_blank = False
        if len(lines) > most or len(comments) > most:
            raise QaaError(f"more rows than the limit of {limits.TABLE_ROWS:,}")
    return lines, comments, separator


def _numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line with its number. A quoted cell with line breaks in it stays on one line."""
    if '"' in text:
        text = _QUOTED_CELL.sub(lambda cell: cell[0].replace("\n", _BREAK), text)
    number = 1
    for line in io.StringIO(text):
        yield number, line.rstrip("\n").replace(_BREAK, " ")
        number += 1 + line.count(_BREAK)


def _without_comment(line: str) -> str:
    # No row has many cells with a # in them, and each test below reads the whole line.
    signs = (found.start() for found in _QUOTED_OR_COMMENT.finditer(line) if found[1])
    for start in itertools.islice(signs, SAMPLE_LINES):
        before, rest = line[:start], line[start:]
        if is_comment(rest) and not _is_inside_cell(before, rest):
            return before.rstrip()
    return line


def _is_inside_cell(before: str, rest: str) -> bool:
    """Tell the # of a label, as in `Run #1,0.5`, from that of a comment, as in `0.5 # first`."""
    words = _SEPARATOR.split(before.rstrip())[-1].split()
    if words and cells.is_number(words[-1]):
        is_label = not all(map(cells.is_number, words)) and rest[1:2].isalnum()
        return is_label and bool(_FURTHER_CELL.search(rest))
    return bool(_FURTHER_CELL.search(rest)) or (bool(words) and rest[1:2].isdigit())


def sample(count: int) -> list[int]:
    """The positions, out of `count`, that are looked at to find a file's layout."""
    first = range(min(count, SAMPLE_LINES))
    return [*first, *range(max(SAMPLE_LINES, count - SAMPLE_LINES), count)]
