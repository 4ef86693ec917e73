"""Telling whoever listens how far a long computation has come. By default nobody listens."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# It gets the task, the steps done, and the steps in all, which are -1 for an announcement.
Listener = Callable[[str, int, int], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(task: str, done: int, total: int) -> None:
    """Say that `done` of the `total` steps of `task`, such as "Fitting gates", are finished."""
    if listener := _listener.get():
        listener(task, done, total)


def announce(message: str) -> None:
    """Say something that should stay on the screen, such as how long a task will take."""
    report(message, 0, -1)


def duration(seconds: float) -> str:
    """An estimated time in words, no more exactly than it is known."""
    if seconds < 90:
        return f"about {max(5 * round(seconds / 5), 5)} seconds"
    return f"about {seconds / 60:,.0f} minutes"


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send the reports made inside the `with` to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
