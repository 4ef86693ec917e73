"""Read a column of dates or times as a number of days."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta

from qaa_cli.errors import QaaError, shorten

MONTH = (
    "jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    "|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?"
)
_TIME = r"\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m)?(?: ?(?:z|utc|[-+]\d\d:?\d\d))?"
_DAY = (
    r"\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d\d){1,2}|\d{4}[-/]\d\d|\d\d?/\d{4}"
    rf"|(?:\d\d?[- ])?(?:{MONTH})[- ](?:\d\d?, |\d\d? )?(?:\d\d){{1,2}}|\d{{4}}[- ]?q[1-4]"
)
_DATE = re.compile(rf"(?:{_DAY})(?:[t ]{_TIME})?|{_TIME}", re.IGNORECASE)
_QUARTER = re.compile(r"(\d{4})[- ]?q([1-4])", re.IGNORECASE)

# These are tried after ISO 8601, once every - and / in the date has become a space.
_DAY_FORMATS = (
    *("%Y %m %d", "%Y.%m.%d", "%Y %m", "%m %Y", "%b %Y", "%B %Y", "%b %d, %Y", "%B %d, %Y"),
    *("%b %d %Y", "%B %d %Y"),
    *(
        day + year
        for day in ("%d %m ", "%m %d ", "%d.%m.", "%d %b ", "%d %B ")
        for year in ("%Y", "%y")
    ),
)
_TIME_FORMATS = ("%H:%M", "%H:%M:%S", "%H:%M:%S.%f", "%I:%M %p", "%I:%M:%S %p")
_FORMATS = (
    *_DAY_FORMATS,
    *_TIME_FORMATS,
    *(f"{day} {time}" for day in _DAY_FORMATS for time in _TIME_FORMATS),
)

Parser = Callable[[str], datetime]


def is_date(cell: object) -> bool:
    """Tell whether a cell is written like a date, a time of day or both."""
    return isinstance(cell, str) and bool(_DATE.fullmatch(cell))


def days_from_first(
    texts: Sequence[str], place: Callable[[int], str], date_format: str | None
) -> list[float]:
    """The days from the earliest date to each. All the dates must be in one format.

    Args:
        texts: The dates as they are written.
        place: Names the row at a position in `texts`, for messages.
        date_format: The user's format, or None to find the one that fits every date.
    """
    readings = [_read_while_valid(texts, parser) for parser in _parsers(date_format)]
    whole = [dates for dates in readings if len(dates) == len(texts)]
    if not whole:
        row = max(map(len, readings))
        cause = "does not fit the dates above it" if row else "is no date in a known format"
        raise QaaError(
            f"{place(row)}: {shorten(texts[row])} "
            + (
                f"does not fit --date-format {shorten(date_format)}"
                if date_format
                else f"{cause}; correct it, or give --date-format, such as '%d/%m/%Y'"
            )
        )
    dates = whole[0]
    for other in whole[1:]:
        for row in (at for at, date in enumerate(dates) if date != other[at]):
            spelling = _day_first_and_month_first(texts[row])
            raise QaaError(
                f"{place(row)}: {shorten(texts[row])} may have its day or its month first; "
                f"give --date-format {spelling}"
            )
    if len({date.tzinfo is None for date in dates}) > 1:
        raise QaaError("some of the dates have a time zone and others have none")
    first = min(dates)
    return [(date - first) / timedelta(days=1) for date in dates]


def _parsers(date_format: str | None) -> list[Parser]:
    if date_format:
        return [lambda text: datetime.strptime(text, date_format)]
    return [_parse_iso, *map(_parser_for, _FORMATS)]


def _parse_iso(text: str) -> datetime:
    if quarter := _QUARTER.fullmatch(text):
        return datetime(int(quarter[1]), 3 * int(quarter[2]) - 2, 1)
    return datetime.fromisoformat(re.sub(" ?UTC$", "Z", text))


def _parser_for(date_format: str) -> Parser:
    return lambda text: datetime.strptime(text.replace("-", " ").replace("/", " "), date_format)


def _read_while_valid(texts: Sequence[str], parser: Parser) -> list[datetime]:
    dates = []
    try:
        for text in texts:
            dates.append(parser(text))
    except (ValueError, re.error):
        pass
    return dates


def _day_first_and_month_first(text: str) -> str:
    """The two values of --date-format that would read this date."""
    gap = "/" if "/" in text else "-"
    spaced = text.replace(gap, " ")
    fitting = [form for form in _FORMATS if _read_while_valid([spaced], _parser_for(form))]
    return " or ".join(repr(form.replace(" ", gap, 2)) for form in fitting[:2])
