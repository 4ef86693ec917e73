"""Find the outcomes inside a vendor's result, and join those of several registers."""

from __future__ import annotations

import base64
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.datafiles.counts.outcomes import DECIMAL, bit_strings
from qaa_cli.datafiles.formats.archives import library_reading
from qaa_cli.datafiles.formats.arrays import load_npy
from qaa_cli.errors import QaaError, shorten, warn

# The members under which results hold their counts, in lower case and with no underscores.
# Exact counts come before probabilities.
_WRAPPERS = (
    *("counts", "measurementcounts", "measurements", "histogram", "measurementprobabilities"),
    *("probabilities", "results", "data", "registers", "outputall", "shots"),
    *("value", "pubresults", "fields"),  # IBM's RuntimeEncoder
)
_NOT_COUNTS = 'the counts must be an object from bit strings to numbers, as {"01": 12}'

Pairs = list[tuple[Any, Any]]  # each is an outcome and its count or probability


class ResultReader:
    """Reads one result, and keeps what it learns on the way to the outcomes."""

    def __init__(self, bits: int, registers: Sequence[str], bit_order: str) -> None:
        self._bits, self._registers, self._bit_order = bits, registers, bit_order
        self.facts: dict[str, Any] = {}  # the members that stand around the outcomes
        self.leaked = 0  # shots that were left out

    def pairs(self, result: Any, depth: int = 0) -> Pairs:
        """The outcomes in a result, or in any part of one."""
        if hasattr(result, "tolist"):
            result = result.tolist()
        if depth > limits.NESTING or not _is_nested(result):
            raise QaaError("the counts hold no shots" if result == [] else _NOT_COUNTS)
        if not isinstance(result, Mapping):
            return self._of_list(list(result), depth + 1)
        if "num_bits" in result:
            return _ibm_shots(result)
        if "bits" in result and "qubits" in result:
            return self._of_registers(_pytket_registers(result), depth + 1)
        result = {key: _count_in(value) for key, value in result.items()}
        nested = {key: value for key, value in result.items() if _is_nested(value)}
        members = {str(key).casefold().replace("_", ""): value for key, value in result.items()}
        wrappers = [key for key in _WRAPPERS if _is_nested(members.get(key))]
        is_declared = bool(self._registers) and nested.keys() >= set(self._registers)
        if wrappers and (not is_declared or "outputall" in wrappers):
            self.facts |= members
            return self.pairs(members[wrappers[0]], depth + 1)
        return self._of_registers(nested, depth + 1) if nested else list(result.items())

    def _of_list(self, items: list[Any], depth: int) -> Pairs:
        if all(isinstance(item, str | list | tuple) for item in items):
            return [(shot, 1) for shot in items]
        # Azure's first format alternates outcomes and their shares.
        if len(items) % 2 == 0 and all(isinstance(key, str) for key in items[::2]):
            return list(zip(items[::2], items[1::2], strict=True))
        if not all(isinstance(item, Mapping) for item in items):
            raise QaaError(_NOT_COUNTS)
        if all("Count" in item for item in items):  # Azure's second format
            return [(item.get("Display", item.get("Outcome")), item["Count"]) for item in items]
        if all(map(_is_ionq_shot, items)):
            # A flag for each bit may show that none leaked.
            clean: tuple[object, ...] = (None, [], [0] * self._bits)
            kept = [item["registers"] for item in items if item.get("leakage_bits") in clean]
            self.leaked = len(items) - len(kept)
            if not kept:
                raise QaaError("every shot has leakage_bits, so the counts hold no shots")
            return self.pairs({name: [shot.get(name) for shot in kept] for name in kept[0]}, depth)
        if len(items) > 1:
            raise QaaError(f"the file holds {len(items):,} results; keep that of one circuit")
        return self.pairs(items[0], depth)

    def _of_registers(self, members: Mapping[Any, Any], depth: int) -> Pairs:
        """The outcomes of the final measurements, from a result with a member for each register."""
        names = list(self._registers)
        if not names or not members.keys() >= set(names):
            names = list(members)
        registers = [self.pairs(members[name], depth) for name in names]
        if len(registers) == 1:
            return registers[0]
        strings = [bit_strings([key for key, _ in pairs], 0) for pairs in registers]
        whole = [at for at, shots in enumerate(strings) if shots and len(shots[0]) == self._bits]
        if len(whole) == 1:
            return registers[whole[0]]
        listed = shorten(", ".join(map(str, names)))
        are_shots = all(count == 1 for pairs in registers for _, count in pairs)
        if not are_shots or len(set(map(len, registers))) > 1:
            raise QaaError(
                f"the registers {listed} are counted apart, so their bits cannot be matched; "
                "save each shot, or the counts of all registers together"
            )
        if names != list(self._registers):
            warn(f"the registers {listed} are taken to hold the measured bits in that order")
        if self._bit_order == "little":
            strings.reverse()
        return [("".join(parts), 1) for parts in zip(*strings, strict=True)]


def _is_nested(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str) and len(value) > 0


def _is_ionq_shot(item: Mapping[Any, Any]) -> bool:
    found = item.get("registers")
    return isinstance(found, Mapping) and not any(isinstance(b, Mapping) for b in found.values())


def _count_in(value: Any) -> object:
    if isinstance(value, str) and DECIMAL.fullmatch(value):
        return int(value)
    # Azure writes {"outcome": [0, 1], "count": 5}.
    is_record = isinstance(value, Mapping) and value.keys() - {"outcome"} == {"count"}
    return value["count"] if is_record else value


def _ibm_shots(register: Mapping[Any, Any]) -> Pairs:
    """One register of a Sampler's result: hexadecimal samples, or an encoded BitArray."""
    with library_reading("IBM result"):
        if "samples" in register:
            numbers = [int(sample, 16) for sample in register["samples"]]
        else:
            packed = base64.b64decode(register["array"]["__value__"])
            rows = load_npy(zlib.decompressobj().decompress(packed, limits.FILE_BYTES))
            if rows.size != rows.shape[-2] * rows.shape[-1]:
                raise QaaError("the file holds several results; keep that of one circuit")
            numbers = [int.from_bytes(row.tobytes()) for row in rows.reshape(rows.shape[-2:])]
        width = int(register["num_bits"])
    limits.check("the number of measured bits", width * len(numbers), 8 * limits.FILE_BYTES)
    return [(f"{number:0{max(width, 1)}b}", 1) for number in numbers]


def _pytket_registers(result: Mapping[Any, Any]) -> dict[str, Any]:
    """The shots of each register of a `BackendResult.to_dict()`, with bit 0 leftmost."""
    with library_reading("pytket result"):
        if "shots" in result:
            packed = np.array(result["shots"]["array"], np.uint8)
        else:
            repeats = [entry["count"] for entry in result["counts"]]
            rows = [entry["outcome"]["array"][0] for entry in result["counts"]]
            limits.check("the bytes of the shots", sum(repeats) * len(rows[0]), limits.FILE_BYTES)
            packed = np.repeat(np.array(rows, np.uint8), repeats, axis=0)
        bits = np.unpackbits(packed, axis=1)
        columns: dict[str, list[int]] = {}
        for at, (name, _) in sorted(enumerate(result["bits"]), key=lambda bit: bit[1]):
            columns.setdefault(name, []).append(at)
        return {name: bits[:, places] for name, places in columns.items()}
