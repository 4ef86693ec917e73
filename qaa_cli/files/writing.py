"""Writing a file whole or not at all."""

from __future__ import annotations

import os
import stat
from contextlib import suppress
from pathlib import Path

from qaa_cli.errors import QaaError, import_extra, shorten

_OTHER_FORMATS = """
    png svg pdf jpg jpeg gif bmp tif tiff webp eps ps tex html htm md docx
    json jsonl csv tsv xls xlsx npy npz mat mtx yaml yml xml pkl
    py ipynb qpy qir ll bc qs quil stim zip gz bz2 xz tar
"""


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Write beside `path`, then rename. On any failure what was there stays as it was."""
    try:
        target = Path(path)
        # A device or a pipe cannot be replaced, and what stands behind /dev/stdout must not be.
        if str(target).startswith(("/dev/std", "/dev/fd/", "/proc/")) or (
            target.exists() and not target.is_file()
        ):
            with suppress(BrokenPipeError), target.open("ab") as stream:
                stream.write(content)
        else:
            _replace(target.resolve(), content)
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise QaaError(f"cannot write {shorten(path, 120)}: {cause}") from error


def check_circuit_path(path: str | os.PathLike[str]) -> None:
    """Refuse to put OpenQASM in a file whose name promises a picture, a table or the like."""
    suffix = Path(path).suffix.lower()
    if suffix[1:] in _OTHER_FORMATS.split():
        raise QaaError(
            f"a circuit is written as OpenQASM text, which does not belong in a {suffix} file; "
            "give a name that ends in .qasm"
        )


def check_plot(path: str | os.PathLike[str]) -> None:
    """Refuse a picture that could not be drawn, before the work that it would show."""
    import_extra("matplotlib.figure", "plot")
    if Path(path).suffix[1:].lower() not in ("png", "svg", "pdf"):
        raise QaaError(f"a plot's name must end in .png, .svg or .pdf, not {shorten(path)}")


def _replace(target: Path, content: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    draft = target.with_name(f".qaa-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())  # a full disk may only show here
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()
