"""The errors that a user can cause. The command prints their message and exits with status 2."""

from __future__ import annotations

import importlib
from collections.abc import Iterable
from types import ModuleType


class QaaError(ValueError):
    """Bad input. The message is short, and names the cause and the way out."""


class NotApplicableError(QaaError):
    """A method cannot do this problem, though another method may."""


def no_method(reasons: Iterable[tuple[str, object]]) -> QaaError:
    """The error for a job that every method has turned down, with each one's reason."""
    return QaaError(
        "no method can do this:" + "".join(f"\n  {name}: {why}" for name, why in reasons)
    )


def shorten(text: object, width: int = 40) -> str:
    """Quote a user's text in a message: one line, no control characters, of bounded length."""
    whole = str(text)
    return repr(whole if len(whole) <= width else whole[: width - 1] + "…")


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise QaaError(
            f"this needs the '{extra}' extra ({module.partition('.')[0]} is missing): "
            f'run pip install ".[{extra}]" in the qaa checkout'
        ) from error
