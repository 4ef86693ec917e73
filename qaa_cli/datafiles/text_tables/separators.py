"""Find the character that separates the cells of a text file, and split its lines there."""

from __future__ import annotations

import re

from qaa_cli.datafiles import cells
from qaa_cli.datafiles.request import ReadRequest
from qaa_cli.datafiles.table import check_cells
from qaa_cli.datafiles.text_tables.lines import QUOTED, SAMPLE_LINES, Line, sample
from qaa_cli.errors import QaaError, shorten

SPACE = " "

_QUOTED_TEXT = re.compile(QUOTED)
# A sign with spaces on both sides joins the two parts of a complex number, as in 1 + 2i.
_SPACED_CELL = re.compile(rf"{QUOTED}(?![^ ])|(?:[^ ]++(?:(?: (?=[-+−] )|(?<=[-+−]) )(?=.))?+)++")
_DIGIT = re.compile(r"\d")
_NUMERIC_LINE = re.compile(r"""[-+−–\d\s.,;|()"'’eEdDij]++""")
_TIGHT_COMMA = re.compile(r"\d,\d")
_SPACED_NUMBERS = re.compile(r"\d\)? ++\(?[-+−]?\d")
_NOT_TWO_INTEGERS = re.compile(r",0\d|(?<![\deE])[-−]0,\d")
_ONE_NAME = re.compile(r"[^\s,]++(?: ?[(\[][^,]*+)?")


def split(text: str, separator: str) -> list[str]:
    """Split one line into cells, with no quotes or spaces around them."""
    if separator == SPACE:
        words = text.split() if text.isascii() else text.replace("\t", " ").split(" ")
        if len(words) == 1 and '"' not in text and not text.endswith(","):
            return [text.strip()]
        # A comma before a space separates cells even where other commas mark decimals.
        spaced = " ".join(filter(None, words))
        return [_unquote(cell.removesuffix(",")) for cell in _SPACED_CELL.findall(spaced)]
    if '"' not in text:
        return [cell.strip() for cell in text.split(separator)]
    end = re.escape(separator)
    cell_pattern = rf"( *+{QUOTED} *+|[^{end}]*+){end}"
    return [_unquote(cell) for cell in re.findall(cell_pattern, text + separator)]


def _unquote(cell: str) -> str:
    cell = cell.strip()
    return cell[1:-1].replace('""', '"').strip() if _QUOTED_TEXT.fullmatch(cell) else cell


def split_all(lines: list[Line], separator: str) -> list[list[str]]:
    """Split every line, unless that would make more cells than a file may hold."""
    # Padding between aligned columns is no cell, so there the words are counted.
    cell = re.compile(r"\S++" if separator == SPACE else re.escape(separator))
    check_cells(sum(1 for _ in cell.finditer("\n".join(line.text for line in lines))))
    return [split(line.text, separator) for line in lines]


def find_separator(lines: list[Line], request: ReadRequest) -> str:
    """Find the separator from the lines of numbers, since a title may hold any punctuation."""
    with_digits = [lines[at] for at in sample(len(lines)) if _DIGIT.search(lines[at].text)]
    evidence = [line for line in with_digits if _NUMERIC_LINE.fullmatch(line.text)]
    if 2 * len(evidence) < len(with_digits) and evidence[-1:] != with_digits[-1:]:
        evidence = with_digits
    bare = [_QUOTED_TEXT.sub("q", line.text).replace(",\t", ", ") for line in evidence]
    for separator in ";|\t":
        if 2 * sum(separator in text.strip() for text in bare) >= max(len(bare), 1):
            return separator
    if not any(map(_TIGHT_COMMA.search, bare)):
        return "," if any("," in text for text in bare) else SPACE
    first = next(line for line, text in zip(evidence, bare, strict=True) if "," in text)
    above = [line.text for line in lines[: lines.index(first)] if line not in evidence]
    header = _QUOTED_TEXT.sub("q", above[-1]).strip() if above else ""
    return SPACE if _are_decimal(bare, header, first, request) else ","


def _are_decimal(texts: list[str], header: str, first: Line, request: ReadRequest) -> bool:
    """Tell whether the commas in lines such as `1,5` are part of the numbers, or ask."""
    mark = request.decimal_mark
    words = [word for text in texts for word in split(text, SPACE) if "," in word or "." in word]
    marks = [m for m in mark or ".," if all(cells.parse(word, m) is not None for word in words)]
    if not marks and mark == "," and not any("q" in text for text in texts):
        raise QaaError(f"line {first.number}: decimal commas need semicolons, and no points")
    if not marks:
        return False
    counts = {text.count(",") for text in texts}
    header_fits = header.count(",") == max(counts) and ", " not in header
    # A label such as "Jan 5 2020" has spaces between its numbers too, but not under such a header.
    has_labels = header_fits and not all(map(_NUMERIC_LINE.fullmatch, texts))
    if mark == "," or (any(map(_SPACED_NUMBERS.search, texts)) and not has_labels):
        return True
    one_word_lines = len(words) <= len(texts) and not any(", " in text for text in texts)
    if header_fits or (one_word_lines and request.needs_two_columns):
        return False
    if one_word_lines and (max(counts) == 1 or mark == "."):
        counting = all(text.startswith(f"{at},") for at, text in enumerate(texts[:SAMPLE_LINES]))
        named = bool(_ONE_NAME.fullmatch(header)) and max(counts) == 1 and not counting
        if named or 0 in counts or any(_NOT_TWO_INTEGERS.search(text) for text in texts):
            return True
    if "," in marks:
        raise QaaError(
            f"line {first.number}: the comma in {shorten(first.text.strip())} may mark decimals "
            "or separate cells; give --decimal comma, or --decimal point if it separates cells"
        )
    return False
