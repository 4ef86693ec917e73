"""The errors that a user can cause. The command prints their message and exits with status 2."""

from __future__ import annotations

import importlib
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import ModuleType

# The command sets this while it runs. Messages are written with its flags in them.
IN_SHELL: ContextVar[bool] = ContextVar("in_shell", default=False)

# Quoted text is the user's own, so it is matched first and left alone.
_FLAG = re.compile(
    r"""(?<!\w)('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
    r"|(?<![^\s(])(--[a-z][a-z-]*[a-z]|-[ny](?![^\s,;:.)]))"
)


def respell(message: str) -> str:
    """For a Python caller, turn each flag into its keyword: `--max-qubits` into `max_qubits`."""
    if IN_SHELL.get():
        return message
    return _FLAG.sub(lambda found: found[1] or f"`{_keyword(found[2])}`", message)


def flag_of(keyword: str) -> str:
    """The flag for a keyword: `--max-qubits` for `max_qubits`."""
    return "--" + keyword.replace("_", "-")


def _keyword(flag: str) -> str:
    return flag.lstrip("-").replace("-", "_")


class QaaError(ValueError):
    """Bad input. The message is short, and names the cause and the way out.

    Example:
        >>> import qaa_cli as qaa
        >>> try:
        ...     qaa.stateprep(0)
        ... except qaa.QaaError as error:
        ...     print(error)
        n must be a whole number of at least 1, not '0'
    """

    def __str__(self) -> str:
        return respell(super().__str__())


class QaaWarning(UserWarning):
    """The result stands, but something about it may surprise. The command prints the message."""


def warn(message: str) -> None:
    warnings.warn(respell(message), QaaWarning, stacklevel=3)


class NotApplicableError(QaaError):
    """A method cannot do this problem, though another method may."""


def no_method(reasons: Iterable[tuple[str, object]]) -> NotApplicableError:
    """The error for a job that every method has turned down, with each one's reason."""
    methods: dict[str, list[str]] = {}
    for name, why in reasons:
        methods.setdefault(str(why), []).append(name)
    lines = (f"\n  {', '.join(names)}: {why}" for why, names in methods.items())
    return NotApplicableError("no method can do this:" + "".join(lines))


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Start any error with this name of a file, unless it has the name already."""
    try:
        yield
    except QaaError as error:
        if name in str(error):
            raise
        raise QaaError(f"{name}: {error}") from error


def shorten(text: object, width: int = 40) -> str:
    """Quote a user's text in a message: one line, no control characters, of bounded length."""
    whole = str(text)
    return repr(whole if len(whole) <= width else whole[: width - 1] + "…")


def counted(count: int, noun: str) -> str:
    """A number with its noun, as in "1 qubit" and "2 qubits"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise QaaError(
            f"this needs the '{extra}' extra ({module.partition('.')[0]} is missing): "
            f'run pip install ".[{extra}]" in the qaa checkout'
        ) from error
