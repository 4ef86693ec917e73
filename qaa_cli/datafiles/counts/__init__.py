"""Read a device's counts in the forms that the vendors' SDKs and services give them.

- `printed` parses a dict as Python prints it.
- `results` finds the outcomes inside a vendor's result.
- `outcomes` turns them into bit strings.
- `shares` turns their numbers into whole numbers of shots.
"""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, NamedTuple

from qaa_cli.datafiles.counts import printed, shares
from qaa_cli.datafiles.counts.outcomes import bit_strings
from qaa_cli.datafiles.counts.results import ResultReader
from qaa_cli.datafiles.formats import archives
from qaa_cli.errors import QaaError, warn
from qaa_cli.files.text import decode, name_of, read_bytes


class Counts(NamedTuple):
    """How often each outcome came."""

    shots: dict[str, int]  # by bit string, in the order in which the vendor writes the bits
    qubits: tuple[int, ...] | None  # the qubit behind each bit, if the result says so


def read_counts(
    source: Mapping[Any, Any] | str | os.PathLike[str],
    *,
    bits: int,
    midway: int = 0,
    shots: int | None = None,
    registers: Sequence[str] = ("c",),
    bit_order: str = "little",
) -> Counts:
    """Read counts from a mapping, or from a file of JSON or of printed Python.

    Args:
        source: The counts, or a vendor's result that holds them, or the path of either.
        bits: How many bits the circuit measures. Integer keys are padded to this length.
        midway: How many of those it measures midway. The keys may all leave those out.
        shots: The number of shots, for a result that holds only their shares.
        registers: The names of the registers of the final measurements, as they are declared.
        bit_order: "little" or "big". It says at which end the first of several registers goes.
    """
    reader = ResultReader(bits - midway, registers, bit_order)
    pairs = reader.pairs(source if isinstance(source, Mapping) else _load(source))
    qubits = _measured_qubits(reader.facts.get("measuredqubits"), repeats=midway)
    keys = [key for key, _ in pairs]
    if midway and max(map(len, bit_strings(keys, 0)), default=0) <= bits - midway:
        bits -= midway
    strings = bit_strings(keys, len(qubits) if qubits else bits)
    counts = shares.whole_counts(pairs, shots or _stated_shots(reader.facts))
    totals: Counter[str] = Counter()
    for string, count in zip(strings, counts, strict=True):
        totals[string] += count
    if not totals.total():
        raise QaaError("the counts hold no shots")
    if shots not in (None, totals.total(), totals.total() + reader.leaked):
        raise QaaError(f"the counts hold {totals.total():,} shots, and --shots is {shots:,}")
    if reader.leaked:
        warn(f"{reader.leaked:,} shot(s) with leakage_bits are left out")
    return Counts(dict(totals), qubits)


def _load(path: str | os.PathLike[str]) -> object:
    raw = read_bytes(path)
    try:
        return printed.parse(decode(archives.decompress(raw)))
    except QaaError as error:
        raise QaaError(f"{name_of(path)}: {error}") from None


def _measured_qubits(listed: object, *, repeats: int) -> tuple[int, ...] | None:
    if listed is None:
        return None
    qubits = tuple(listed) if isinstance(listed, Iterable) else ()
    are_numbers = all(isinstance(qubit, Integral) and int(qubit) >= 0 for qubit in qubits)
    if not (qubits and are_numbers and len(set(qubits)) >= len(qubits) - repeats):
        raise QaaError("measuredQubits must be a list of different qubit numbers")
    return tuple(map(int, qubits))


def _stated_shots(facts: dict[str, Any]) -> int | None:
    """The number of shots that a result states, as Braket's does in its task's metadata."""
    task = facts.get("taskmetadata")
    shots = (task if isinstance(task, Mapping) else facts).get("shots")
    return shots if isinstance(shots, int) and 0 < shots < shares.MOST_SHOTS else None
