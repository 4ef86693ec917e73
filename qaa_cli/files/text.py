"""Read a user's file as bytes, text or JSON, within the limits and whatever its encoding."""

from __future__ import annotations

import codecs
import json
import math
import os
import re
import sys
from typing import BinaryIO

from qaa_cli import limits
from qaa_cli.errors import QaaError, shorten

_CHUNK = 2**20
# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_STRING_OR_BRACKET = re.compile(_STRING + r"|[\[\]{}]", re.DOTALL)
_STRING_OR_WORD = re.compile(_STRING + r"|[-+.\w]++", re.DOTALL)


def name_of(path: str | os.PathLike[str]) -> str:
    """Name a file in a message. A long path loses its start, which says the least."""
    name = os.fspath(path)
    if name == "-":
        return "standard input"
    return shorten(name if len(name) <= 60 else "…" + name[-59:], 60)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """Read a whole file, or standard input for "-"."""
    name = name_of(path)
    try:
        if os.fspath(path) == "-":
            if sys.stdin is None:
                raise QaaError("standard input is closed; give a file name")
            return _read_stream(sys.stdin.buffer, name)
        if os.path.isdir(path):
            raise QaaError(f"{name} is a directory; give a file")
        with open(path, "rb") as stream:
            _check_size(os.fstat(stream.fileno()).st_size, name)
            return _read_stream(stream, name)
    except QaaError:
        raise
    except FileNotFoundError:
        raise QaaError(f"cannot read {name}: no such file") from None
    except OSError as error:
        raise QaaError(f"cannot read {name}: {(error.strerror or 'read error').lower()}") from None
    except ValueError:
        raise QaaError(f"cannot read {name}: not a valid file name") from None


def _read_stream(stream: BinaryIO, name: str) -> bytes:
    # Pipes and devices report no size, so the bytes are counted as they arrive.
    chunks = []
    size = 0
    while chunk := stream.read(min(_CHUNK, limits.FILE_BYTES + 1 - size)):
        size += len(chunk)
        _check_size(size, name)
        chunks.append(chunk)
    return b"".join(chunks)


def _check_size(size: int, name: str) -> None:
    if size > limits.FILE_BYTES:
        raise QaaError(f"{name} is larger than the limit of {limits.FILE_BYTES:,} bytes")


def decode(raw: bytes) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or cp1252, and end every line with a line feed."""
    wide = _wide_encoding(raw)
    try:
        text = raw.decode(wide) if wide else _decode_narrow(raw.removeprefix(codecs.BOM_UTF8))
    except UnicodeDecodeError:
        raise QaaError("this is binary data or damaged text; save it as UTF-8 text") from None
    # DOS tools end a file with Ctrl-Z, and joined files keep a mark at each joint.
    text = text.removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if _CONTROL.search(text):
        raise QaaError("this is binary data, not text; save it as UTF-8 text")
    return text.lstrip("\ufeff").replace("\n\ufeff", "\n")


def _wide_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows in the zero byte that pads each ASCII character.
    head = raw[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if 4 * abs(even - odd) > len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_narrow(raw: bytes) -> str:
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp1252")


def read_text(path: str | os.PathLike[str]) -> str:
    """Read and decode a whole file, or standard input for "-"."""
    raw = read_bytes(path)
    try:
        return decode(raw)
    except QaaError as error:
        raise QaaError(f"{name_of(path)}: {error}") from None


def parse_json(text: str, what: str) -> object:
    """Parse strict JSON. Every number in the result is finite and fits a double."""

    def real(literal: str) -> float:
        value = float(literal)
        if not math.isfinite(value):
            where = f"{shorten(literal)} on line {_line_of(literal, text)}"
            raise QaaError(f"{what} holds {where}, which is not a finite double")
        return value

    def integer(literal: str) -> int:
        real(literal)
        return int(literal)

    def members(pairs: list[tuple[str, object]]) -> dict[str, object]:
        found: dict[str, object] = {}
        for key, value in pairs:
            if key in found:
                raise QaaError(f"{what} has the key {shorten(key)} twice; keep one")
            found[key] = value
        return found

    _check_nesting(text, what)
    try:
        return json.loads(
            text,
            parse_float=real,
            parse_int=integer,
            parse_constant=real,
            object_pairs_hook=members,
        )
    except json.JSONDecodeError as error:
        cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at")
        raise QaaError(
            f"{what} is not valid JSON: {cause} at line {error.lineno}, column {error.colno}"
        ) from None


def _check_nesting(text: str, what: str) -> None:
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        first = text[token.start()]
        depth += (first in "[{") - (first in "]}")
        if depth > limits.NESTING:
            raise QaaError(
                f"{what} is nested more than {limits.NESTING} levels deep, which is the limit"
            )


def _line_of(literal: str, text: str) -> int:
    # The parser gives its hooks no position, so the literal is looked for outside strings.
    starts = (word.start() for word in _STRING_OR_WORD.finditer(text))
    start = next((at for at in starts if text.startswith(literal, at)), 0)
    return text.count("\n", 0, start) + 1
