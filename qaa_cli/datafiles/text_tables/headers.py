"""Find the names of a table's columns in the lines above it."""

from __future__ import annotations

import itertools
import re

from qaa_cli.datafiles import cells, dates
from qaa_cli.datafiles.request import Wanted
from qaa_cli.datafiles.table import COMPLEX_PARTS, trimmed, without_units
from qaa_cli.datafiles.text_tables import lines
from qaa_cli.datafiles.text_tables.lines import Line
from qaa_cli.datafiles.text_tables.page import Page, is_column_name
from qaa_cli.datafiles.text_tables.separators import SPACE, split
from qaa_cli.errors import QaaError, shorten

NOT_A_ROW = "holds no number and is not read as a row"

_RULER = re.compile(r"-{4,}+|[=_]{3,}+")
_WORD = re.compile(r"[^\s,;|\"']++")
# Words that start a note about the file, as in `Author,Kim`, and seldom head a column.
_NOTE = re.compile(r"author|operator|instrument|report|comment|notes?|\w+ed by", re.IGNORECASE)
_VALUE_NAME = re.compile(
    r"[xyt]|re|real|(?:value|amplitude|count|price|weight|amount|score|signal|voltage|wert"
    r"|close|temp|temperature|density|load|total|probability|frequency)s?",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|(?![nN]/[aA]$)\S*[/°%^²³·$€£Ω]\S*|[pnuµμmcdhkMGT]?(?:[mgsAKVWJNTFHCLl]|Hz|Pa|eV|Wh|mol|bar|B)"
    r"|(?i:a\.?u\.?|arb\.?|units?|deg[cf]?|rad|dbm|h|min|sec|ppm|rpm|psi|ft|in|lbs?|pcs|usd|eur|gbp"
    r"|(?:volt|amp|ohm|watt|second|minute|hour|day|year|met(?:er|re)|(?:kilo)?gram|count|degree)s?"
    r"|kelvin|celsius|dollars?|euros?|percent)"
)
_RELATIONS = {"=", "~", "vs", "vs.", "versus", "against", "of", "over"}


def is_ruler(row: list[str]) -> bool:
    """Tell whether a row only underlines the one above it."""
    return all(map(_RULER.fullmatch, row))


def stacked_header(page: Page) -> tuple[list[list[str]], int]:
    """pandas' header of two levels, such as `Price,Close`, `Ticker,AAPL` and `Date,`.

    Returns:
        The two levels, each with the name of the index, and the row below them; or ([], 0).
    """
    if not page.series:
        return [], 0  # Above other labels, the same three lines could be rows with no values.
    for at in range(3, min(len(page.rows), lines.SAMPLE_LINES)):
        upper, lower, index = three = page.rows[at - 3 : at]
        if page.has_numbers(upper):
            break
        are_names = all(cells.is_words(row[0]) and not page.in_series(row[0]) for row in three)
        fits = len(upper) == len(lower) == len(index) == page.width
        if are_names and fits and upper[1] and any(lower[1:]) and not any(index[1:]):
            # A sheet merges the cells of a name that repeats.
            named = range(1, max(len(trimmed(upper)), len(trimmed(lower))))
            filled = [trimmed(upper[: column + 1])[-1] for column in named]
            return [[index[0], *filled], [index[0], *lower[1:]]], at
    return [], 0


def start_below_header(page: Page, start: int) -> int:
    """Where the rows start, given the first that has a number: below the header and its units.

    Of the lines that fit the table, in the block above the numbers, the header is the one with
    the most signs of being so. If none has any, it is the first that is no note.
    """
    top = next((at for at in range(start - 1, 0, -1) if page.lines[at].after_blank), 0)
    block = [at for at in range(top, start) if not is_ruler(page.rows[at])]
    signs = {at: _signs_of_header(page, at) for at in block if _fits(page, at, start)}
    if not signs or page.request.wanted is Wanted.PIECES:
        return start
    most = max(signs.values())
    best = [at for at, count in signs.items() if count == most]
    no_notes = (at for at in best if not _NOTE.fullmatch(page.rows[at][0]))
    header = best[-1] if most else next(no_notes, best[-1])
    # A row of a series, such as dates, is known by its label. Any other may look like a header.
    labels = [cell for cell in page.rows[start] if cells.is_name(cell)]
    has_labels = not page.series and not all(map(dates.is_date, labels))
    # A line of another width is a note, unless a long label or a phrase could explain it.
    any_line_counts = most and (has_labels or page.width == 1)
    below = [at for at in (block if any_line_counts else signs) if at > header]
    if has_labels and header != best[0] and not _are_units(page, header):
        page.warn(header, NOT_A_ROW)
    if below and _are_units(page, below[0]):
        if has_labels and page.label(below[0]) not in (None, "", "text", "unit", "units"):
            page.warn(below[0], NOT_A_ROW)  # It may also be a row, such as `fig,(late)`.
        below = below[1:]
    elif below and not has_labels and (len(below) == 1 or (page.width > 1 and not most)):
        page.warn(below[-1], NOT_A_ROW)
        return start
    return below[0] if below else start


def _fits(page: Page, at: int, start: int) -> bool:
    row, text = page.rows[at], without_units(page.lines[at].text)
    if page.width == 1:
        return bool(_WORD.fullmatch(text.strip('"'))) and cells.is_words(row[0])
    is_sentence = ", " in text and ", " not in page.lines[start].text
    if is_sentence or row[0].endswith(":") or any(map(cells.is_number, row)):
        return False
    return len(row) == page.width and page.is_full(row)


def _signs_of_header(page: Page, at: int) -> int:
    """Count a row's usual names of columns, those that the user asks for, and units below it."""
    names = [without_units(cell).casefold() for cell in page.rows[at]]
    asked = {without_units(name).casefold() for name in page.request.column_names}
    known = [name for name in page.values(names) if name in asked or _VALUE_NAME.fullmatch(name)]
    known += filter(is_column_name, names)
    if len(page.rows[at + 1]) <= page.width:
        known += filter(_UNIT.fullmatch, page.values(page.rows[at + 1]))
    return len(known)


def _are_units(page: Page, at: int) -> bool:
    """Tell whether a row gives units. One that has no label may give any words."""
    return page.label(at) == "" or any(map(_UNIT.fullmatch, page.values(page.rows[at])))


def fitting_headers(page: Page, above: list[tuple[Line, list[str]]], start: int) -> list[list[str]]:
    """The last one or two of these rows, if they fit the table: names, and perhaps units."""
    headers: list[list[str]] = []
    for (_, text, _), row in reversed([pair for pair in above if not is_ruler(pair[1])][-2:]):
        if page.width == 1 and page.separator == SPACE and len(row) > 1:
            row = [text.strip()]
        elif len(row) == page.width - 1 and text[0] == page.lines[start].text[0] == '"':
            # R quotes its row names, and write.table leaves out the header cell above them.
            row = ["", *row]
        named = len(trimmed(row))
        fits = page.width in (len(row), named) or page.request.wanted is Wanted.PIECES
        is_title = named <= page.numeric[-1] and (bool(headers) or named < 2)
        is_sentence = ", " in text and (bool(headers) or (page.separator == SPACE and named > 2))
        if not fits or is_title or is_sentence:
            break
        headers.insert(0, row)
    return headers


def names_in_notes(page: Page, headers: list[list[str]], start: int) -> list[list[str]]:
    """Add to `headers` the names that a comment or a title gives, such as `Data: y x`."""
    request = page.request
    above = [line for line in page.comments if line.number < page.lines[start].number]
    comments = [line._replace(text=lines.uncommented(line.text)) for line in above]
    if not start and comments and (last := comments[-1]).text:  # as NumPy writes its header
        headers = fitting_headers(page, [(last, split(last.text, page.separator))], start)
    # Only these sets of names would change what is read.
    typed = {name.casefold() for name in request.column_names if not name.lstrip("#").isdigit()}
    usual = [("x", "y")] if request.wanted is Wanted.POINTS else COMPLEX_PARTS
    sought = [typed] if typed else [set(names) for names in usual]
    known = {without_units(name).casefold() for header in headers for name in header}
    if request.wanted is Wanted.PIECES or any(names <= known for names in sought):
        return headers
    for line in sorted([*page.lines[:start], *comments], reverse=True)[: lines.PROSE_LINES]:
        words = _WORD.findall(re.sub("([:=])", r"\1 ", without_units(line.text)))
        folded = [word.casefold() for word in words]
        # The names may follow one word, or a phrase such as `Data:` or `VARIABLES =`.
        opening, names = folded[: -page.width], set(folded[-page.width :])
        fits = len(words) >= page.width and (len(opening) <= 1 or opening[-1][-1] in ":=")
        is_declared = not headers and opening in (["data:"], ["columns:"], ["variables", "="])
        if fits and not names & _RELATIONS and (is_declared or any(map(names.issuperset, sought))):
            return [words[-page.width :], *headers]
        if {"x", "y"} in sought and not request.column and ("y", "x") in itertools.pairwise(folded):
            raise QaaError(
                f"line {line.number}: {shorten(line.text)} may be a title, or may put y before x; "
                "give --column X,Y, such as --column 2,1"
            )
    return headers
