"""Lists of numbers typed as the value of an option."""

from __future__ import annotations

import math
import re

from qaa_cli import limits
from qaa_cli.datafiles import cells
from qaa_cli.errors import QaaError, shorten

_SEPARATOR = re.compile(r" ?[,;] ?| ")
_LOOSE_SEPARATOR = re.compile(r" ?; ?|,? ")
_TIGHT_COMMA = re.compile(r"\d,\d")


def parse_numbers(text: str, what: str) -> list[float]:
    """Read real numbers and simple fractions separated by commas, semicolons or spaces."""
    body = " ".join(text.split())
    if body[:1] + body[-1:] in ("[]", "()", "{}"):
        body = body[1:-1].strip()
    if not body:
        raise QaaError(f"{what} is empty; give numbers such as 1,-0.5,2e-3")
    # "0,5; 1,5" would otherwise be read as four numbers.
    chunks = _LOOSE_SEPARATOR.split(body)
    with_comma = [chunk for chunk in chunks if _TIGHT_COMMA.search(chunk)]
    if len(chunks) > 1 and with_comma and all(map(cells.is_number, with_comma)):
        doubt = f"{what}: {shorten(with_comma[0])} may be one number or two"
        raise QaaError(f"{doubt}; use decimal points, and the same separator throughout")
    entries = _SEPARATOR.split(body.replace(" /", "/").replace("/ ", "/"))
    limits.check(f"the count of numbers in {what}", len(entries), limits.TABLE_ROWS)
    return [_real(entry, f"{what}: entry {count}") for count, entry in enumerate(entries, 1)]


def _real(entry: str, place: str) -> float:
    if not entry:
        raise QaaError(f"{place} is empty; write 0 if it means zero")
    above, slash, below = entry.partition("/")
    top, bottom = cells.parse(above), cells.parse(below) if slash else 1.0
    if not (isinstance(top, float) and isinstance(bottom, float)):
        raise QaaError(f"{place}, {shorten(entry)}, is not a real number such as -0.5 or 1/3")
    if bottom == 0 or not (math.isfinite(bottom) and math.isfinite(top / bottom)):
        raise QaaError(f"{place}, {shorten(entry)}, is not finite")
    return top / bottom
