"""One diagonal of a band, in each of the forms that it can have."""

from __future__ import annotations

from typing import Any

import numpy as np

from qaa_cli.errors import QaaError
from qaa_cli.functions.base import Expression
from qaa_cli.problems.base import Array
from qaa_cli.problems.fields import Fields, encode_number

# One diagonal: a constant, an expression in the row's place, or A[i, i + k] for every row i.
Entry = complex | Expression | tuple[complex, ...]


def tidied(entry: Entry, offset: int, size: int, periodic: bool) -> Entry:
    """Numbers as real ones where they are, and a list as one for each row or as a constant."""
    if isinstance(entry, Expression):
        return entry
    values = np.array(entry)
    check_sizes(values, "an entry of the matrix")
    values = values.astype(complex) if values.imag.any() else values.real.astype(float)
    if values.ndim == 0:
        return values.item()  # type: ignore[no-any-return]
    before, after = (0, 0) if periodic else (max(-offset, 0), max(offset, 0))
    if len(values) == size:
        values = values[before : size - after]
    if len(values) != size - before - after:
        raise QaaError(
            f"the diagonal at offset {offset} has {len(values):,} numbers, and needs "
            f"{size - before - after:,}"
        )
    if (values == values[0]).all():
        return values[0].item()  # type: ignore[no-any-return]
    return tuple(np.pad(values, (before, after)).tolist())


def check_sizes(values: Array, what: str) -> None:
    if not (np.abs(values) < 1e100).all():
        raise QaaError(f"{what} must be finite, and below 1e100 in size, on every row")


def added(first: Entry, second: Entry) -> Entry:
    if not isinstance(first, Expression) and not isinstance(second, Expression):
        total = np.add(first, second)
        return tuple(total.tolist()) if total.ndim else total.item()
    if isinstance(first, tuple) or isinstance(second, tuple):
        raise QaaError("a list and an expression meet in one diagonal of the ring; give their sum")
    terms = (each.text if isinstance(each, Expression) else each for each in (first, second))
    return Expression("({}) + ({})".format(*terms))


def describe(entry: Entry) -> str:
    if isinstance(entry, Expression):
        return entry.describe()
    return "varying" if isinstance(entry, tuple) else f"{entry:.10g}"


def encode(entry: Entry) -> Any:
    if isinstance(entry, tuple):
        return {"values": list(map(encode_number, entry))}
    return entry.text if isinstance(entry, Expression) else encode_number(entry)


def decode(raw: Any) -> Entry:
    if isinstance(raw, dict):
        return Fields(raw, "a diagonal in the header").numbers("values")
    if isinstance(raw, str):
        return Expression(raw)
    return Fields({"entries": raw}, "the header's matrix").number("entries")
