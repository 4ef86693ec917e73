"""What one cell holds: a number in any common spelling, a mistyped number, or words."""

from __future__ import annotations

import cmath
import re
from collections.abc import Callable, Sequence

from qaa_cli.datafiles.dates import is_date
from qaa_cli.errors import QaaError, shorten

# Text gives strings. JSON and arrays give numbers, whose integers stay exact to serve as indices.
Cell = str | int | float | complex

UNSAVED = "#UNSAVED!"  # stands for a formula whose result the workbook does not hold

_REAL = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?+[0-9]++)?+"
PLAIN = re.compile(rf"[-+]?+{_REAL}")
_AS_IN_PYTHON = re.compile(rf"[-+]?+{_REAL}(?:j|[-+](?:{_REAL})?+j)?|[-+]j")
_UNIT = re.compile(r" ?\*? ?(?:im|[ijIJ])$")
_SIGN = re.compile(r" ?([-+]) ?")
_EXPONENT = re.compile(r"(?<=[0-9.])(?:[dD]|\*\^| ?[×x*] ?10\^)(?=[-+]?[0-9])")
# Digits in groups of three, for each decimal mark. A fraction or an exponent is never grouped.
_GROUPED = {
    mark: re.compile(
        rf"(?<![0-9.,eE])[1-9][0-9]{{0,2}}([ '’{other}])[0-9]{{3}}(?:\1[0-9]{{3}})*+(?![0-9])"
    )
    for mark, other in (".,", ",.")
}
_LOOKALIKES = str.maketrans(
    dict(zip("０１２３４５６７８９．＋", "0123456789.+", strict=True))
    | dict.fromkeys("−–‐‑‒﹣－", "-")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
)
_CURRENCY = re.compile(
    r"(?:US|CA?|AU?|NZ|HK|R|S)?\$|[€£¥₹₩₽₺₪₿]"
    r"|USD|EUR|GBP|JPY|CHF|CNY|CAD|AUD|NZD|HKD|SGD|INR|KRW|BRL|MXN|SEK|NOK|DKK|PLN|CZK|ZAR"
)
_PRICE = re.compile(rf"([-+]?)(?:{_CURRENCY.pattern})\s?(.+)|(.+?)\s?(?:{_CURRENCY.pattern})")
_MISSING = re.compile(
    r"[-+]?(?:nan|inf|infinity|∞)|na|n/a|n\.a\.|<na>|null|none|nil|missing|[-–—−.?]++"
    r"|#(?:n/a|nv|[a-z/0]++[!?]|#++$)",
    re.IGNORECASE,
)
_MISTYPED_NUMBER = re.compile(
    r"\W*+(?:\d|[a-z]?\d*+[.,]\d|[ol]\d*+$|(?:pi|π|true|false)$|sqrt\(|√|nan\W"
    r"|[a-z.]++ [-+−]?\d++[.,]\d++$|(?:about|approx|ca|circa)\.? [-+−]?\d)",
    re.IGNORECASE,
)
_TICKER = re.compile(r"\d{4,6}\.(?:[A-Z]{2,3}|T)")  # as Asian exchanges have them, like 0700.HK
# Names with no letter at their start: bins such as 0-1, 10 to 20, 65+ and <5, and ranks such as #2.
_NUMERIC_NAME = re.compile(
    r"#\d.*+|\d++(?:\.\d++)?(?:(?:[-–]| to | [-–] )\d++(?:\.\d++)?|\+)|[<>≤≥]=? ?\d++"
)


def parse(text: str, mark: str = ".") -> float | complex | None:
    """Read a real or complex number whose decimal mark is `mark`, or return None."""
    if mark == "." and PLAIN.fullmatch(text):
        return float(text)
    if not text.isascii():
        text = text.translate(_LOOKALIKES)
    if currency(text) and (price := _PRICE.fullmatch(text)):
        value = _parse_bare(price[3] or price[1] + price[2], mark)
        return value if isinstance(value, float) else None
    if text.startswith("(") and text.endswith(")"):
        # Accountants write -5 as (5), so only a complex number may stand in parentheses.
        value = _parse_bare(text[1:-1], mark)
        return value if isinstance(value, complex) else None
    return _parse_bare(text, mark)


def currency(cell: Cell) -> str:
    """The sign or code of the currency in a cell, or "" if it has none."""
    if not isinstance(cell, str) or not cell.strip("0123456789.,+-e"):
        return ""  # Most cells are plain numbers, and the search is slow.
    found = _CURRENCY.search(cell)
    return found[0] if found else ""


def _parse_bare(text: str, mark: str) -> float | complex | None:
    other = "," if mark == "." else "."
    if other in text or not _AS_IN_PYTHON.fullmatch(text.replace(",", ".")):
        text = _GROUPED[mark].sub(lambda run: run[0].replace(run[1], ""), " ".join(text.split()))
        if other in text:
            return None
        text = _EXPONENT.sub("e", _UNIT.sub("j", _SIGN.sub(r"\1", text))).replace("+-", "-")
    text = text.replace(",", ".")
    if not _AS_IN_PYTHON.fullmatch(text):
        return None
    return complex(text) if text.endswith("j") else float(text)


def is_number(cell: Cell) -> bool:
    """Tell whether a cell is a number under either decimal mark."""
    return not isinstance(cell, str) or parse(cell) is not None or parse(cell, ",") is not None


def is_missing(text: str) -> bool:
    """Tell whether this is how some program writes "no value"."""
    return bool(_MISSING.fullmatch(text))


def is_words(cell: Cell) -> bool:
    """Tell a name or a remark from a number, a mistyped number and a missing value."""
    if not isinstance(cell, str) or not cell:
        return False
    is_mistyped = _MISTYPED_NUMBER.match(cell) and not _TICKER.fullmatch(cell)
    return not (is_mistyped or is_missing(cell) or is_number(cell))


def is_name(cell: Cell) -> bool:
    """Tell whether a cell can name a row or a column: it is words, a date or a range."""
    return is_words(cell) or is_date(cell) or bool(_NUMERIC_NAME.fullmatch(str(cell)))


def to_number(cell: Cell, mark: str) -> float | complex:
    """Return the finite number in a cell. The caller adds the cell's place to the error."""
    value = parse(cell, mark) if isinstance(cell, str) else cell
    if value is not None and cmath.isfinite(value):
        return value
    if cell == "":
        raise QaaError("empty cell; write 0 if it means zero, or else remove its row")
    if cell == UNSAVED:
        raise QaaError("the formulas have no saved results; save the file in a spreadsheet program")
    if value is not None or is_missing(str(cell)):
        raise QaaError(f"{shorten(cell)} is not a finite number; replace it with one")
    if is_number(cell):
        used = "points" if mark == "." else "commas"
        raise QaaError(f"{shorten(cell)} does not fit decimal {used}; correct it, or see --decimal")
    raise QaaError(f"{shorten(cell)} is not a number; correct it, or start a comment with #")


def find_mark(rows: Sequence[Sequence[Cell]], place: Callable[[int], str], separator: str) -> str:
    """Find the decimal mark of the text in these rows. 1,234 and 1.234 fit either mark."""
    # Semicolons come from regions that group thousands with a point, so 1.234 is in doubt there.
    if separator != ";" and not any("," in c for row in rows for c in row if isinstance(c, str)):
        return "."
    mark, grouping_seen = None, False
    doubtful: dict[str, tuple[int, str]] = {}
    for at, text in ((at, cell) for at, row in enumerate(rows) for cell in row):
        if not isinstance(text, str) or ("." not in text and "," not in text):
            continue
        marks = [candidate for candidate in ".," if parse(text, candidate) is not None]
        if len(marks) == 2:
            doubtful.setdefault("," if "," in text else ".", (at, text))
        elif marks:
            mark = mark or marks[0]
            grouping_seen |= marks[0] == mark and ("," if mark == "." else ".") in text
    for sign, (at, text) in doubtful.items():
        if sign != mark and not grouping_seen:
            raise QaaError(
                f"{place(at)}: the {sign!r} in {shorten(text)} may mark decimals or thousands; "
                "give --decimal point or --decimal comma"
            )
    return mark or "."
