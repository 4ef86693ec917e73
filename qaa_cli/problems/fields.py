"""Typed access to JSON that came from a file, and so may hold anything."""

from __future__ import annotations

import math
from typing import Any, NoReturn, TypeVar

from qaa_cli.errors import QaaError

T = TypeVar("T")


def encode_number(value: complex) -> float | list[float]:
    """A real number as itself, and a complex one as [re, im]."""
    return [float(value.real), float(value.imag)] if value.imag else float(value.real)


class Fields:
    def __init__(self, raw: object, where: str) -> None:
        if not isinstance(raw, dict):
            raise QaaError(f"{where} must be a JSON object")
        self.raw: dict[str, Any] = raw
        self.where = where

    def __contains__(self, key: str) -> bool:
        return key in self.raw

    def fail(self, key: str, wanted: str) -> NoReturn:
        fault = f"must be {wanted}" if key in self.raw else "is missing"
        raise QaaError(f"in {self.where}, '{key}' {fault}")

    def get(self, key: str, kind: type[T], default: T | None = None) -> T:
        value = self.raw.get(key, default)
        if type(value) is not kind:
            names = {int: "a whole number", str: "text", bool: "true or false", list: "a list"}
            self.fail(key, names.get(kind, "an object"))
        return value

    def real(self, key: str) -> float:
        return self._real(key, self.raw.get(key))

    def number(self, key: str) -> complex:
        return self._number(key, self.raw.get(key))

    def reals(self, key: str) -> tuple[float, ...]:
        return tuple(self._real(key, value) for value in self.get(key, list))

    def numbers(self, key: str) -> tuple[complex, ...]:
        return tuple(self._number(key, value) for value in self.get(key, list))

    def integers(self, key: str) -> tuple[int, ...]:
        values = self.get(key, list)
        if any(type(value) is not int for value in values):
            self.fail(key, "a list of whole numbers")
        return tuple(values)

    def table(self, key: str, width: int | None = None) -> tuple[tuple[float, ...], ...]:
        rows = self.get(key, list)
        if any(type(row) is not list or width not in (None, len(row)) for row in rows):
            self.fail(key, "a list of rows of numbers")
        return tuple(tuple(self._real(key, value) for value in row) for row in rows)

    def _real(self, key: str, value: Any) -> float:
        if type(value) not in (int, float) or not abs(value) < 2**1023 or math.isnan(value):
            self.fail(key, "finite and numeric")
        return float(value)

    def _number(self, key: str, value: Any) -> complex:
        if type(value) is list and len(value) == 2:
            return complex(self._real(key, value[0]), self._real(key, value[1]))
        return self._real(key, value)
