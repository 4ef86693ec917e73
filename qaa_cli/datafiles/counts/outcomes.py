"""Turn the keys of counts into bit strings, however a vendor spells them."""

from __future__ import annotations

import re
from numbers import Integral
from typing import Any

from qaa_cli.datafiles.counts import printed
from qaa_cli.errors import QaaError, shorten, warn

_BIT_WORDS = {"Zero": "0", "One": "1", "False": "0", "True": "1", "false": "0", "true": "1"}
_BIT_WORD = re.compile("|".join(_BIT_WORDS))
_PUNCTUATION = re.compile(r"[\s_,()\[\]']")
DECIMAL = re.compile(r"0|[1-9][0-9]{0,3999}")
_PREFIXED = re.compile(r"0x[0-9a-fA-F]+|0b[01]+")


def bit_strings(keys: list[Any], bits: int) -> list[str]:
    """The keys as strings of this many bits. With 0, each is as long as it comes."""
    texts = [printed.without_type_names(str(key)) for key in keys]
    decimal = _are_decimal(keys, texts, bits)
    strings = {text: _bit_string(text, bits, decimal=decimal) for text in dict.fromkeys(texts)}
    return [strings[text] for text in texts]


def _are_decimal(keys: list[Any], texts: list[str], bits: int) -> bool:
    """Tell IonQ's and Cirq's integer keys from bit strings, which are all of one length."""
    if all(isinstance(key, Integral) for key in keys):
        return True
    if not all(map(DECIMAL.fullmatch, texts)):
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
