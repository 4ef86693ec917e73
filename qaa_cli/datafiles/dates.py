"""Read a column of dates or times as a number of days."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import product
from typing import Any

import numpy as np

from qaa_cli.errors import QaaError, shorten, warn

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
_YEAR_LAST = ("%d %m ", "%m %d ", "%d.%m.", "%d %b ", "%d %B ")
_DAY_FORMATS = (
    *("%Y %m %d", "%Y.%m.%d", "%Y %m", "%m %Y", "%b %Y", "%B %Y", "%b %d, %Y", "%B %d, %Y"),
    *("%b %d %Y", "%B %d %Y", *(day + year for day in _YEAR_LAST for year in ("%Y", "%y"))),
    *("%y %m %d", "%y.%m.%d", "%y %b %d"),
)
_TIME_FORMATS = ("%H:%M", "%H:%M:%S", "%H:%M:%S.%f", "%I:%M %p", "%I:%M:%S %p")
_FORMATS = (*_DAY_FORMATS, *_TIME_FORMATS, *map(" ".join, product(_DAY_FORMATS, _TIME_FORMATS)))

_ISO = "ISO 8601"
_WHOLE = re.compile(r"-?[1-8]?[0-9]{1,18}")
_UNITS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_MILLISECONDS_A_DAY = 86_400_000


def is_date(cell: object) -> bool:
    """Tell whether a cell is written like a date, a time of day or both."""
    return isinstance(cell, str) and bool(_DATE.fullmatch(cell))


def from_timestamps(keys: Sequence[str]) -> list[str] | None:
    """The dates for keys that look like times since 1970, as pandas writes them in JSON."""
    if not keys or not all(map(_WHOLE.fullmatch, keys)):
        return None
    times = np.array([int(key) for key in keys])
    largest = np.abs(times).max()
    are_round = largest >= _MILLISECONDS_A_DAY and not ((times % 60).any() and (times % 1000).any())
    # Their size shows their unit. From 1 to 2 billion seconds are the years 2001 to 2033.
    unit, per_second = next(pair for pair in _UNITS.items() if int(largest) < 10**10 * pair[1])
    are_recent = len(keys) > 2 and (times // per_second // 10**9 == 1).all()
    if not (are_round or are_recent):
        return None
    if unit == "s" and not (times % _MILLISECONDS_A_DAY).any():
        unit = "ms"
    return list(map(str, np.datetime_as_string(times.astype(f"datetime64[{unit}]"), "auto")))


def is_in_order(values: Sequence[Any]) -> bool:
    """Tell whether values only rise or only fall."""
    return sorted(values) in (list(values), list(values)[::-1])


def days_from_first(
    texts: Sequence[str], place: Callable[[int], str], date_format: str | None
) -> list[float]:
    """The days from the earliest date to each. `place` names a position among the texts.

    With no `date_format`, exactly one of the usual formats must fit them all.
    """
    if date_format:
        readings = {date_format: _read_while_valid(texts, date_format)}
    else:
        spaced = [text.replace("-", " ").replace("/", " ") for text in texts]
        readings = {_ISO: _read_while_valid(texts, _ISO)}
        readings |= {form: _read_while_valid(spaced, form) for form in _FORMATS}
    whole = {form: dates for form, dates in readings.items() if len(dates) == len(texts)}
    if not whole:
        row = max(map(len, readings.values()))
        usual = "the dates above it" if row else "any usual format"
        cause = f"--date-format {shorten(date_format)}" if date_format else usual
        hint = "" if date_format else "; correct it, or give --date-format, such as '%d/%m/%Y'"
        raise QaaError(f"{place(row)}: {shorten(texts[row])} does not fit {cause}{hint}")

    (form, dates), *others = whole.items()
    for other_form, other in others:
        if other == dates:
            continue
        row = next(at for at, date in enumerate(dates) if date != other[at])
        gap = "/" if "/" in texts[row] else "-"
        choices = " or ".join(repr(re.sub(" (?=%[dmyY])", gap, f)) for f in (form, other_form))
        doubt = f"{place(row)}: {shorten(texts[row])} may have its day, month and year in more "
        doubt += f"than one order; give --date-format {choices}"
        is_open = not other_form.startswith("%y") or _year_may_be_first(other, dates)
        if is_open and "%b" not in form:  # Spreadsheets write 31-Jan-20, with the year last.
            raise QaaError(doubt)
        if is_open or re.match(r"\d+-\d", texts[row]):  # With hyphens, either order is usual.
            warn(f"{doubt}. The first is used")
            break
    if len({date.tzinfo is None for date in dates}) > 1:
        raise QaaError("some of the dates have a time zone and others have none")
    first = min(dates)
    days = [(date - first) / timedelta(days=1) for date in dates]
    if form != _ISO and len(days) > 1 and not re.search("%[YGc]", form):
        _check_steps(days, form, place)
    return days


def _read_while_valid(texts: Sequence[str], form: str) -> list[datetime]:
    dates = []
    with suppress(ValueError, re.error):
        for text in texts:
            dates.append(_parse_iso(text) if form == _ISO else datetime.strptime(text, form))
    return dates


def _parse_iso(text: str) -> datetime:
    if quarter := _QUARTER.fullmatch(text):
        return datetime(int(quarter[1]), 3 * int(quarter[2]) - 2, 1)
    return datetime.fromisoformat(re.sub(" ?UTC$", "Z", text))


def _year_may_be_first(first: list[datetime], last: list[datetime]) -> bool:
    """A short year seldom comes first, so that reading counts only if it fits the rows better."""
    if all(date.day == 1 or (date + timedelta(days=1)).day == 1 for date in last):
        return False  # Yearly figures are dated at the start or the end of a month.
    if is_in_order(first) != is_in_order(last):
        return is_in_order(first)
    return 2 * (max(first) - min(first)) < max(last) - min(last)


def _check_steps(days: list[float], form: str, place: Callable[[int], str]) -> None:
    """Refuse dates that leave out the century, the year or the day, if that may have changed."""
    steps = np.diff(days)
    longest, where = np.abs(steps).max(), place(1 + int(np.abs(steps).argmax()))
    turns = min((steps < 0).sum(), (steps > 0).sum())
    if re.search("%[yx]", form):
        if longest > 50 * 365:
            raise QaaError(f"{where}: the dates jump by 50 years; write them with four digits")
    elif re.search("%[dmbBj]", form):
        if steps.min() < 0 and longest > 365 / 2:
            raise QaaError(f"{where}: the dates go back; add the year, or else sort the rows")
    # A clock that runs on seldom turns back, and each of its steps goes the same way round.
    elif turns > max(1, len(steps) / 5) and len(set(steps % 1 < 1 / 2)) > 1:
        warn("the times are in no order, and are sorted as those of one day")
    elif turns or (steps.min() < 0 and longest > 1 / 2):
        raise QaaError(f"{where}: add the date if midnight has passed, or else sort the rows")
