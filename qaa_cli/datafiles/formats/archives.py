"""Unpack gzip, bzip2, xz and zip files, without ever holding more than a file may have."""

from __future__ import annotations

import importlib
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from warnings import catch_warnings

from qaa_cli import limits
from qaa_cli.errors import QaaError

ZIP_MAGIC = b"PK\x03\x04"
# The first bytes of each kind of stream, and the standard module that reads it.
_STREAMS = {b"\x1f\x8b": "gzip", b"BZh[1-9](?:1AY&SY|\x17rE8P)": "bz2", b"\xfd7zXZ\x00": "lzma"}


@contextmanager
def library_reading(kind: str) -> Iterator[None]:
    """Report any failure of another library's reader as a damaged file of this kind.

    These readers have no error type of their own: on a damaged file they raise whatever their
    next step happens to raise. Their warnings are about features that we do not use.
    """
    try:
        with catch_warnings(action="ignore"):
            yield
    except QaaError:
        raise
    except Exception:
        raise QaaError(f"the {kind} file is damaged or cut short; save it again") from None


def decompress(raw: bytes) -> bytes:
    """The content of a gzip, bzip2 or xz file. Any other file comes back as it is."""
    for magic, module in _STREAMS.items():
        if re.match(magic, raw):
            open_stream = importlib.import_module(module).open
            with library_reading(module), open_stream(io.BytesIO(raw)) as stream:
                content: bytes = stream.read(limits.FILE_BYTES + 1)
            _check_unpacked_size(len(content))
            return content
    return raw


def unzip(raw: bytes) -> dict[str, bytes]:
    """The files in a zip archive, by their names."""
    import zipfile

    with library_reading("zip, .xlsx or .npz"), zipfile.ZipFile(io.BytesIO(raw)) as archive:
        members = archive.infolist()
        # With these two kinds of compression, zipfile reads no more than the declared size.
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            raise QaaError("this zip archive uses an unusual compression; unpack it first")
        _check_unpacked_size(sum(member.file_size for member in members))
        files = [m for m in members if not (m.is_dir() or m.filename.startswith("__MACOSX/"))]
        return {file.filename: archive.open(file).read(file.file_size) for file in files}


def _check_unpacked_size(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise QaaError(f"unpacked, it is larger than the limit of {limits.FILE_BYTES:,} bytes")
