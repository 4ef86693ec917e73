"""Read a device's counts in the forms that the vendors' SDKs and services give them."""

from __future__ import annotations

import math
import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NamedTuple

from qaa_cli import limits
from qaa_cli.datafiles import archives, printed
from qaa_cli.errors import QaaError, shorten, warn
from qaa_cli.text import decode, name_of, parse_json, read_bytes

# The members under which results hold their counts, in lower case and with no underscores.
# Exact counts come before probabilities.
_WRAPPERS = (
    *("counts", "measurementcounts", "measurements", "histogram", "measurementprobabilities"),
    *("probabilities", "results", "data", "registers", "outputall", "shots"),
)
_BIT_WORDS = {"Zero": "0", "One": "1", "False": "0", "True": "1", "false": "0", "true": "1"}
_BIT_WORD = re.compile("|".join(_BIT_WORDS))
_PUNCTUATION = re.compile(r"[\s_,()\[\]']")
_DECIMAL = re.compile(r"0|[1-9][0-9]{0,3999}")
_PREFIXED = re.compile(r"0x[0-9a-fA-F]+|0b[01]+")
_MOST_SHOTS = 2**40
# Round probabilities, such as 0.5 and 0.25, say nothing about the number of shots.
_FEWEST_INFERRED_SHOTS = 50
_NOT_COUNTS = 'the counts must be an object from bit strings to numbers, as {"01": 12}'

Pairs = list[tuple[Any, Any]]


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
) -> Counts:
    """Read counts from a mapping, or from a file of JSON or of printed Python.

    Args:
        source: The counts, or a vendor's result that holds them, or the path of either.
        bits: How many bits the circuit measures. Integer keys are padded to this length.
        midway: How many of those it measures midway. The keys may all leave those out.
        shots: The number of shots, for a result that holds only their shares.
    """
    result = source if isinstance(source, Mapping) else _load(source)
    pairs, facts = _unwrap(result)
    qubits = _measured_qubits(facts.get("measuredqubits"), repeats=midway)
    keys = [key for key, _ in pairs]
    if midway and max(map(len, _bit_strings(keys, 0)), default=0) <= bits - midway:
        bits -= midway
    strings = _bit_strings(keys, len(qubits) if qubits else bits)
    totals: Counter[str] = Counter()
    for string, count in zip(strings, _whole_counts(pairs, shots, facts), strict=True):
        totals[string] += count
    if not totals.total():
        raise QaaError("the counts hold no shots")
    if shots is not None and _are_whole(pairs) and totals.total() != shots:
        raise QaaError(f"the counts hold {totals.total():,} shots, and --shots is {shots:,}")
    return Counts(dict(totals), qubits)


def _load(path: str | os.PathLike[str]) -> object:
    raw = read_bytes(path)
    try:
        text = printed.without_type_names(decode(archives.decompress(raw)))
    except QaaError as error:
        raise QaaError(f"{name_of(path)}: {error}") from None
    try:
        return parse_json(text if '"' in text else text.replace("'", '"'), "the counts file")
    except QaaError:
        if (value := printed.parse(text)) is None:
            raise
        return value


def _unwrap(result: object) -> tuple[Pairs, dict[str, Any]]:
    """Find the (outcome, number) pairs in a result, and the members that stand around them."""
    facts: dict[str, Any] = {}
    for _ in range(limits.NESTING):
        if hasattr(result, "tolist"):
            result = result.tolist()
        if isinstance(result, list | tuple):
            if len(result) != 1 or not isinstance(result[0], Mapping) or "Count" in result[0]:
                return _pairs_of_list(result), facts
            result = result[0]
        if not isinstance(result, Mapping) or not result:
            break
        members = {str(key).casefold().replace("_", ""): value for key, value in result.items()}
        inner = next((members[key] for key in _WRAPPERS if _is_nested(members.get(key))), None)
        if inner is None:
            only = next(iter(result.values()))
            if len(result) > 1 or not isinstance(only, list | tuple):
                return [(key, _count_in(value)) for key, value in result.items()], facts
            inner = only  # Quantinuum lists the shots under the name of the register.
        facts |= members
        result = inner
    raise QaaError(_NOT_COUNTS)


def _is_nested(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str) and len(value) > 0


def _count_in(value: object) -> object:
    """A count may be in quotes, or in a record such as Azure's {"outcome": [0, 1], "count": 5}."""
    if isinstance(value, str) and _DECIMAL.fullmatch(value):
        return int(value)
    return value.get("count", value) if isinstance(value, Mapping) else value


def _pairs_of_list(items: list[Any] | tuple[Any, ...]) -> Pairs:
    if not items:
        raise QaaError("the counts hold no shots")
    if all(isinstance(item, str | list | tuple) for item in items):
        return [(shot, 1) for shot in items]
    if all(isinstance(item, Mapping) for item in items):
        if all("Count" in item for item in items):  # Azure's second format
            return [(item.get("Outcome", item.get("Display")), item["Count"]) for item in items]
        if all(isinstance(item.get("registers"), Mapping) for item in items):  # IonQ's shots
            return [(item["registers"].get("output_all"), 1) for item in items]
        raise QaaError(f"the file holds {len(items):,} results; keep that of one circuit")
    # Azure's first format alternates outcomes and their shares.
    if len(items) % 2 == 0 and all(isinstance(key, str) for key in items[::2]):
        return list(zip(items[::2], items[1::2], strict=True))
    raise QaaError(_NOT_COUNTS)


def _measured_qubits(listed: object, *, repeats: int) -> tuple[int, ...] | None:
    if listed is None:
        return None
    qubits = tuple(listed) if isinstance(listed, Iterable) else ()
    are_numbers = all(isinstance(qubit, Integral) and int(qubit) >= 0 for qubit in qubits)
    if not (qubits and are_numbers and len(set(qubits)) >= len(qubits) - repeats):
        raise QaaError("measuredQubits must be a list of different qubit numbers")
    return tuple(map(int, qubits))


def _bit_strings(keys: list[Any], bits: int) -> list[str]:
    """The keys as strings of this many bits. With 0, each is as long as it comes."""
    texts = [printed.without_type_names(str(key)) for key in keys]
    decimal = _are_decimal(keys, texts, bits)
    strings = {text: _bit_string(text, bits, decimal=decimal) for text in dict.fromkeys(texts)}
    return [strings[text] for text in texts]


def _are_decimal(keys: list[Any], texts: list[str], bits: int) -> bool:
    """Tell IonQ's and Cirq's integer keys from bit strings, which are all of one length."""
    if all(isinstance(key, Integral) for key in keys):
        return True
    if not all(map(_DECIMAL.fullmatch, texts)):
        return False
    lengths = set(map(len, texts))
    if lengths == {1} or any(text.strip("01") for text in texts):
        return True
    if len(lengths) == 1 or bits in lengths:
        return False
    warn("the keys of the counts differ in length, so they are read as decimal numbers")
    return True


def _bit_string(key: str, bits: int, *, decimal: bool) -> str:
    string = _PUNCTUATION.sub("", _BIT_WORD.sub(lambda word: _BIT_WORDS[word[0]], key))
    if decimal or _PREFIXED.fullmatch(string):
        string = format(int(string, 0), f"0{bits}b")
    if not string or string.strip("01"):
        raise QaaError(f"the counts have the key {shorten(key)}, which is no bit string")
    if bits and len(string) != bits:
        raise QaaError(
            f"the counts have {len(string)} bits in {shorten(key)} and the circuit measures "
            f"{bits}; are they from this file?"
        )
    return string


def _are_whole(pairs: Pairs) -> bool:
    """Tell numbers of shots from shares. A lone 1.0 is a share: every shot gave that outcome."""
    numbers = [number for _, number in pairs]
    is_share = sum(numbers) == 1 and not all(isinstance(number, Integral) for number in numbers)
    return not is_share and all(number == int(number) for number in numbers)


def _whole_counts(pairs: Pairs, shots: int | None, facts: dict[str, Any]) -> list[int]:
    def refuse(key: object, number: object) -> QaaError:
        return QaaError(
            f"the count for {shorten(key)} is {shorten(number)}; it must be a whole number of "
            "shots, and not a probability unless the probabilities add up to 1"
        )

    for key, number in pairs:
        is_number = isinstance(number, Real) and not isinstance(number, bool)
        if not (is_number and 0 <= number < _MOST_SHOTS):
            raise refuse(key, number)
    total = sum(number for _, number in pairs)
    shots = shots or _stated_shots(facts)
    if _are_whole(pairs) and not (total == 1 and shots):
        return [int(number) for _, number in pairs]
    if abs(total - 1) > 1e-3:
        raise refuse(*next(pair for pair in pairs if pair[1] != int(pair[1])))
    shares = [float(number) for _, number in pairs]
    shots = shots or _inferred_shots(shares)
    return [round(share * shots) for share in shares]


def _stated_shots(facts: dict[str, Any]) -> int | None:
    """The number of shots that a result states, as Braket's does in its task's metadata."""
    task = facts.get("taskmetadata")
    shots = (task if isinstance(task, Mapping) else facts).get("shots")
    return shots if isinstance(shots, int) and 0 < shots < _MOST_SHOTS else None


def _inferred_shots(shares: list[float]) -> int:
    """The fewest shots that give exactly these shares."""
    shots = 1
    for share in set(shares):
        fraction = Fraction(share).limit_denominator(limits.SHOTS // 10)
        shots = math.lcm(shots, fraction.denominator)
        if abs(fraction - share) > 1e-15 or shots > limits.SHOTS // 10:
            shots = 0
            break
    if shots < _FEWEST_INFERRED_SHOTS:
        raise QaaError(
            "the counts are probabilities, and the test needs whole numbers of shots; "
            "give --shots with the number that were run"
        )
    warn(
        f"the counts are probabilities, and are read as {shots:,} shots, the fewest that give "
        "them; give --shots if that is not the number that were run"
    )
    return shots
