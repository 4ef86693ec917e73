"""Python arguments as plain numbers and arrays. What could be misread is refused."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Set
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError, flag_of, shorten
from qaa_cli.problems.base import Array, check_count
from qaa_cli.problems.base import real as real
from qaa_cli.problems.base import whole as whole

_ANY_COUNT = 2**8192  # for a number whose real limit depends on the circuit, and is checked there


def epsilon(value: Any) -> float | None:
    """An epsilon that the user gave, or None if they gave none."""
    if value is not None and not 0 < real(value, "epsilon") < math.inf:
        raise QaaError(f"epsilon must be a positive number, not {value}")
    return None if value is None else float(value)


def integer(value: Any, what: str) -> int:
    """A whole number of either sign. Its range is for the caller to check."""
    number = whole(value)
    if isinstance(number, bool) or not isinstance(number, int):
        raise QaaError(f"{what} must be a whole number, not {shorten(value)}")
    return number


def count(value: Any, what: str, limit: int = _ANY_COUNT, *, least: int = 1) -> int:
    """A whole number from `least` to `limit`."""
    check_count(what, whole(value), limit, least)
    return int(value)


def seed(value: Any) -> int:
    return count(value, "the seed", 2**32 - 1, least=0)


def switch(value: Any, what: str) -> bool:
    """True or False. Text such as "no" would count as true, so it is refused."""
    if value is None or (isinstance(value, int | np.integer | np.bool_) and value in (0, 1)):
        return bool(value)
    raise QaaError(f"{what} must be True or False, not {shorten(value)}")


def choice(value: Any, choices: Collection[str], what: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise QaaError(f"no {what} {shorten(value)}; choose from {', '.join(choices)}")
    return value


def at_most_one(what: str, **given: object) -> None:
    named = [flag_of(name) for name, value in given.items() if value is not None]
    if len(named) > 1:
        raise QaaError(f"{' and '.join(named)} each give {what}; use only one")


def ordered(values: Any, what: str) -> Any:
    """`values` as an array or a list, if going through it gives the user's items in order."""
    if isinstance(values, Set | Mapping | str | bytes | bytearray):
        kind = type(values).__name__
        raise QaaError(f"{what} must be a list or an array, not a {kind}")
    if callable(values):  # NumPy's polynomials give their coefficients, each in an order of its own
        raise QaaError(f"{what} must be a list or an array; give a callable as the function")
    if hasattr(values, "mask") and np.ma.is_masked(values):
        raise QaaError(f"{what} has masked entries; fill them, as with .filled(0), or drop them")
    if hasattr(values, "toarray"):  # one of SciPy's sparse arrays
        limits.check(f"the length of {what}", math.prod(values.shape), limits.TABLE_ROWS)
        return values.toarray()
    if hasattr(values, "__array__"):
        return np.asarray(values)
    try:
        return list(values)
    except TypeError as error:
        raise QaaError(f"{what} must be a list or an array, not {shorten(values)}") from error


def table(values: Any, what: str, kind: type = float) -> Array:
    """An array of any shape, of `float` or of `complex`."""
    items = ordered(values, what)
    try:
        array = np.asarray(items)
        is_complex = array.dtype.kind == "c"
        has_text = array.dtype.kind == "O" and any(isinstance(x, str | bytes) for x in array.flat)
        if array.dtype.kind not in "biufcO" or has_text or (is_complex and kind is not complex):
            raise TypeError
        return array.astype(kind)
    except (TypeError, ValueError, OverflowError) as error:
        wanted = "real numbers" if kind is float else "numbers"
        raise QaaError(f"{what} must be a flat list of {wanted}") from error


def numbers(values: Any, what: str, kind: type = float, hint: str = "") -> Array:
    """A flat array. A table of one column or row counts as flat, and `hint` refuses any other."""
    array = table(values, what, kind)
    if array.ndim == 2 and 1 in array.shape:
        array = array.ravel()
    if array.ndim != 1:
        raise QaaError(
            f"{what} must be a flat list of numbers, not of the shape {array.shape}{hint}"
        )
    return array


def vector(values: Any, what: str, kind: type = complex, hint: str = "") -> Array:
    """`numbers`, where each one's position has a meaning. A mapping gives index to value."""
    if isinstance(values, Mapping):
        return _from_mapping(values, what, kind)
    array = numbers(values, what, kind, hint)
    _check_pandas_index(getattr(values, "index", None), what)
    return array


def sparse_entries(
    entries: Mapping[Any, Any], what: str, kind: type = complex
) -> tuple[list[int], Array]:
    """The indices and the values of a mapping from index to value."""
    indices = [whole(key) for key in entries]
    for index in indices:
        if isinstance(index, bool) or not isinstance(index, int) or index < 0:
            raise QaaError(f"the keys of {what} must be indices from 0, not {shorten(index)}")
    return indices, numbers(entries.values(), what, kind)


def _from_mapping(entries: Mapping[Any, Any], what: str, kind: type) -> Array:
    indices, values = sparse_entries(entries, what, kind)
    length = max(indices, default=-1) + 1
    limits.check(f"the length of {what}", length, limits.TABLE_ROWS)
    array: Array = np.zeros(length, kind)
    array[indices] = values
    return array


def _check_pandas_index(index: Any, what: str) -> None:
    """Whole numbers with gaps, or out of order, may be meant as positions or as mere labels."""
    is_whole = getattr(getattr(index, "dtype", None), "kind", "") in ("i", "u")
    if is_whole and (np.diff(np.asarray(index, dtype=np.int64)) != 1).any():
        raise QaaError(
            f"the index of {what} has gaps or is out of order; pass .to_numpy() to take the "
            "values as they stand, or .to_dict() to put each at its index"
        )
