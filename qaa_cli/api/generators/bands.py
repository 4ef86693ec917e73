"""`diagonals`, `offsets` and a file of taps, as one band for each axis."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from qaa_cli.api import arguments
from qaa_cli.errors import QaaError, counted
from qaa_cli.expressions.operations import VARIABLES
from qaa_cli.functions.base import Expression
from qaa_cli.problems.matrices.general.band import BandMatrix
from qaa_cli.problems.matrices.general.diagonals import Entry


class Diagonals(NamedTuple):
    """The arguments that give bands, as the user wrote them."""

    entries: Any
    offsets: Any
    symmetric: bool
    are_taps: bool  # They came from a file, so one offset is that of the first.

    def bands(self, sizes: Sequence[int], periodic: Sequence[bool]) -> list[BandMatrix]:
        entries = _for_each_axis(self.entries, len(sizes), "--diagonals")
        offsets: list[Any] = [None] * len(sizes)
        if self.offsets is not None:
            offsets = _for_each_axis(self.offsets, len(sizes), "--offsets")
        return list(map(self._band, sizes, periodic, entries, offsets))

    def _band(self, size: int, periodic: bool, given: list[Any], places: Any) -> BandMatrix:
        entries = [_entry(each, size if periodic else size + 1) for each in given]
        if self.symmetric:
            by_offset = _hermitian(entries, size, periodic)
            return BandMatrix.of(size, by_offset, by_offset.values(), periodic)
        return BandMatrix.of(size, self._offsets(places, len(entries)), entries, periodic)

    def _offsets(self, places: list[Any] | None, count: int) -> Sequence[int]:
        if places is None:
            if count % 2 == 0:
                raise QaaError(f"{count:,} diagonals have no middle one; place them with --offsets")
            return range(-(count // 2), count // 2 + 1)
        offsets = [_offset(place) for place in places]
        if self.are_taps and len(offsets) == 1:
            return range(offsets[0], offsets[0] + count)
        if len(offsets) != count:
            raise QaaError(
                f"--offsets has {counted(len(offsets), 'number')} for "
                f"{counted(count, 'diagonal')}; give one for each"
            )
        if len(set(offsets)) < count:
            raise QaaError("--offsets names one diagonal twice")
        return offsets


def given(diagonals: Any, file: Any, offsets: Any, symmetric: Any) -> Diagonals | None:
    """The user's diagonals, or None if the matrix is given in another way."""
    arguments.at_most_one("the diagonals", diagonals=diagonals, diagonals_file=file)
    symmetric = arguments.switch(symmetric, "--symmetric")
    if diagonals is None and file is None:
        if symmetric or offsets is not None:
            raise QaaError("--offsets and --symmetric go with --diagonals or --diagonals-file")
        return None
    if symmetric and offsets is not None:
        raise QaaError("--symmetric starts at the main diagonal, and takes no --offsets")
    if isinstance(file, str | os.PathLike):
        from qaa_cli.api import io

        file = io.read_vector(file)
    entries = diagonals if file is None else arguments.vector(file, "the taps")
    return Diagonals(entries, offsets, symmetric, file is not None)


def items(value: Any, flag: str) -> list[Any]:
    """A list from a list, from one number, or from text with commas outside its brackets."""
    if not isinstance(value, str):
        return list(arguments.ordered(value, flag)) if np.iterable(value) else [value]
    parts, depth = [""], 0
    for character in value:
        depth += {"(": 1, ")": -1}.get(character, 0)
        if character == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    return parts


def _for_each_axis(value: Any, count: int, flag: str) -> list[list[Any]]:
    """One list serves all axes. On one axis, several arrays of numbers are its diagonals."""
    outer = items(value, flag)
    if not outer:
        raise QaaError(f"{flag} is empty")
    are_lists = all(np.iterable(each) and not _is_one_text(each) for each in outer)
    are_diagonals = count == 1 < len(outer) and are_lists and np.asarray(outer[0]).dtype.kind != "U"
    if not are_lists or are_diagonals:
        return [outer] * count
    if len(outer) not in (1, count):
        axes = "1 axis" if count == 1 else f"{count} axes"
        raise QaaError(
            f"{flag} is given {len(outer)} times and the size has {axes}; give a size for each "
            "axis, as in -n 4,4"
        )
    return [items(each, flag) for each in outer] * (count // len(outer))


def _is_one_text(value: Any) -> bool:
    return isinstance(value, str) and len(items(value, "")) == 1


def _entry(value: Any, steps: int) -> Entry:
    """A number, an expression or a list of numbers. The spacing h is 1/steps."""
    if not isinstance(value, str):
        is_list = np.iterable(value)
        numbers = arguments.numbers(value if is_list else [value], "the diagonals", complex)
        return tuple(numbers.tolist()) if is_list else complex(numbers[0])
    if not value.strip():
        raise QaaError("--diagonals has an empty entry; write 0 for a diagonal of zeros")
    expression = Expression(re.sub(r"\b[hH]\b", f"(1/{steps})", value))
    if any(step.name in VARIABLES for step in expression.steps):
        return expression
    return complex(expression(np.zeros(1))[0])


def _offset(value: Any) -> int:
    is_digits = isinstance(value, str) and re.fullmatch(r"\s*[-+]?\d{1,700}\s*", value)
    return int(value) if is_digits else arguments.integer(value, "each of --offsets")


def _hermitian(column: list[Entry], size: int, periodic: bool) -> dict[int, complex]:
    """The entry at each offset, for the Hermitian matrix whose first column starts like this."""
    numbers = [entry for entry in column[:size] if isinstance(entry, complex)]
    if len(numbers) < len(column[:size]):
        raise QaaError("--symmetric takes one number for each diagonal, and no expression in x")
    slack = 1e-12 * max(map(abs, numbers))
    entries = {-row: number for row, number in enumerate(numbers)}
    for row, number in enumerate(numbers):
        # On a ring the end of the first column is the start of the first row.
        mirror = -(-row % size) if periodic else row
        if abs(entries.get(mirror, number.conjugate()) - number.conjugate()) > slack:
            wanted = "real" if mirror == -row else f"the conjugate of entry {-mirror}"
            raise QaaError(f"with --symmetric, entry {row} of the first column must be {wanted}")
        entries[mirror] = number.real if mirror == -row else number.conjugate()
    return entries
