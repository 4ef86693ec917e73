"""Read a column of dates or times as a number of days."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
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
_YEAR_FIRST_FORMATS = ("%y %m %d", "%y.%m.%d", "%y %b %d")
_TIME_FORMATS = ("%H:%M", "%H:%M:%S", "%H:%M:%S.%f", "%I:%M %p", "%I:%M:%S %p")
_FORMATS = (
    *_DAY_FORMATS,
    *_TIME_FORMATS,
    *(f"{day} {time}" for day in _DAY_FORMATS + _YEAR_FIRST_FORMATS for time in _TIME_FORMATS),
    *_YEAR_FIRST_FORMATS,
)

_ISO = "ISO 8601"
_WHOLE = re.compile(r"-?[0-9]{1,19}")
_MILLISECONDS_A_DAY = 86_400_000


def is_date(cell: object) -> bool:
    """Tell whether a cell is written like a date, a time of day or both."""
    return isinstance(cell, str) and bool(_DATE.fullmatch(cell))


def are_timestamps(keys: Sequence[object]) -> bool:
    """Tell whether keys look like times since 1970, which is how pandas writes dates in JSON."""
    if not keys or not all(_WHOLE.fullmatch(str(key)) for key in keys):
        return False
    numbers = [int(str(key)) for key in keys]
    are_round = any(all(number % step == 0 for number in numbers) for step in (60, 1000))
    if are_round and max(map(abs, numbers)) >= _MILLISECONDS_A_DAY:
        return True
    # The years 2001 to 2033, in seconds, milliseconds, microseconds or nanoseconds.
    starts = (10**9, 10**12, 10**15, 10**18)
    return len(keys) > 2 and any(at <= min(numbers) <= max(numbers) < 2 * at for at in starts)


def from_timestamps(keys: Sequence[object]) -> list[str]:
    """Times since 1970 in ISO 8601. Their size shows their unit."""
    numbers = [int(str(key)) for key in keys]
    largest = max(map(abs, numbers))
    per_second = next(unit for unit in (1, 10**3, 10**6, 10**9) if largest < 10**10 * unit)
    if per_second == 1 and all(number % _MILLISECONDS_A_DAY == 0 for number in numbers):
        per_second = 1000
    since = (timedelta(microseconds=number * 10**6 // per_second) for number in numbers)
    return [(datetime(1970, 1, 1) + time).isoformat().removesuffix("T00:00:00") for time in since]


def is_in_order(values: Sequence[float]) -> bool:
    """Tell whether values only rise or only fall."""
    return sorted(values) in (list(values), list(values)[::-1])


def days_from_first(
    texts: Sequence[str], place: Callable[[int], str], date_format: str | None
) -> list[float]:
    """The days from the earliest date to each. Exactly one format must fit them all.

    Args:
        texts: The dates as they are written.
        place: Names the row at a position in `texts`, for messages.
        date_format: The user's format, or None to try the usual ones.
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
        cause = "does not fit the dates above it" if row else "is no date in a known format"
        cause += "; correct it, or give --date-format, such as '%d/%m/%Y'"
        if date_format:
            cause = f"does not fit --date-format {shorten(date_format)}"
        raise QaaError(f"{place(row)}: {shorten(texts[row])} {cause}")

    (form, dates), *others = whole.items()
    days = _days(dates)
    for other_form, other in others:
        if other == dates or (other_form.startswith("%y") and not _is_likelier(_days(other), days)):
            continue
        row = next(at for at, date in enumerate(dates) if date != other[at])
        choices = " or ".join(_as_typed(each, texts[row]) for each in (form, other_form))
        raise QaaError(
            f"{place(row)}: {shorten(texts[row])} may have its day, month and year in more than "
            f"one order; give --date-format {choices}"
        )
    if doubt := _doubtful_step(days, form, is_given=bool(date_format)):
        row, way_out = doubt
        raise QaaError(f"{place(row)}: {shorten(texts[row])} is out of order; {way_out}")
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


def _days(dates: list[datetime]) -> list[float]:
    if len({date.tzinfo is None for date in dates}) > 1:
        raise QaaError("some of the dates have a time zone and others have none")
    first = min(dates)
    return [(date - first) / timedelta(days=1) for date in dates]


def _is_likelier(days: list[float], usual: list[float]) -> bool:
    """A short year seldom comes first, so that reading counts only if it fits the rows better."""
    if is_in_order(days) != is_in_order(usual):
        return is_in_order(days)
    return 2 * max(days) < max(usual)


def _as_typed(form: str, text: str) -> str:
    """A format with the slashes or hyphens of `text` put back."""
    if gap := re.search("[-/]", text):
        form = form.replace(" ", gap[0], 2)
    return repr(form)


def _doubtful_step(days: list[float], form: str, *, is_given: bool) -> tuple[int, str] | None:
    """The row where a clock or a calendar may have come round, and what to do about it."""
    steps = [later - earlier for earlier, later in itertools.pairwise(days)]
    if not steps or form == _ISO or re.search("%[YGc]", form):
        return None
    longest = max(map(abs, steps))
    row = 1 + [abs(step) for step in steps].index(longest)
    if re.search("%[yx]", form):
        return (row, "write the years with four digits") if longest > 50 * 365 else None
    if re.search("%[mbBj]", form):
        return (row, "add the year") if min(steps) < 0 and longest > 365 / 2 else None
    if min(steps) < 0 and longest > 1 / 2 and "%d" not in form:
        return row, "add the date if midnight has passed, or else sort the rows"
    if not is_in_order(days) and not is_given:
        return row, f"add the date, or give --date-format {form!r} if all are of one day"
    return None
