"""Tokens and comments, scanned on demand so that plain gate lines can bypass them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from qaa_cli import limits
from qaa_cli.errors import QaaError, shorten

T = TypeVar("T")

HEADER_MARK = "// qaa: "
_TOKEN = re.compile(
    r"""\s*(?:
      (?P<comment>//[^\n]*|/\*)
    | (?P<pragma>\#?pragma\b[^\n]*)
    | (?P<name>[^\W\d]\w*)
    | (?P<number>0[xXbBoO][0-9a-fA-F_]+
        | (?:[0-9][0-9_]*(?:\.[0-9_]*)?|\.[0-9][0-9_]*)(?:[eE][-+]?[0-9][0-9_]*)?)
    | (?P<physical>\$[0-9]+)
    | (?P<string>"[^"\n]*"|'[^'\n]*')
    | (?P<symbol>\*\*|->|\+\+|[=!<>]=|&&|\|\||<<|>>|\S)
    | (?P<end>\Z)
    )""",
    re.VERBOSE,
)


class Tokens:
    """A cursor in a file's text."""

    def __init__(self, text: str, version: int = 3) -> None:
        self.text = text
        self.version = version
        self.position = 0  # just past the last thing taken
        self.blame = 0  # where an error raised now is said to be
        self.taken = 0
        self.header: list[str] = []
        self.freed: set[str] = set()  # keywords of version 3 that name gates in a version 2 file
        self._header_end = 0
        self._comments = 0
        self._depth = 0
        self._ahead = ("end", "", 0)
        self._ahead_of = -1

    def peek(self) -> str:
        """The next token, or "" at the end of the text."""
        if self._ahead_of != self.position:
            self._scan([])
        return self._ahead[1]

    def kind(self) -> str:
        """The name of the group in `_TOKEN` that the next token matches."""
        self.peek()
        return self._ahead[0]

    def take(self) -> str:
        token = self.peek()
        self.position = self.blame = self._ahead[2]
        self.taken += 1
        return token

    def accept(self, token: str) -> bool:
        if self.peek() != token:
            return False
        self.take()
        return True

    def skip_line(self) -> None:
        end = self.text.find("\n", self.position)
        self.position = len(self.text) if end < 0 else end

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.unexpected(f"'{token}'")

    def name(self, what: str = "a name") -> str:
        if self.kind() != "name":
            raise self.unexpected(what)
        return self.take()

    def unexpected(self, wanted: str) -> QaaError:
        found = shorten(self.peek()) if self.peek() else "the end of the file"
        return QaaError(f"expected {wanted}, but found {found}")

    def listed(self, item: Callable[[], T], closer: str, separator: str = ",") -> tuple[T, ...]:
        """Items up to `closer`, which is not taken."""
        items: list[T] = []
        while self.peek() != closer:
            items.append(item())
            limits.check("the length of a list", len(items), limits.QUBITS)
            if not self.accept(separator):
                break
        return tuple(items)

    def enclosed(self, opener: str, item: Callable[[], T], closer: str) -> tuple[T, ...]:
        """The items of a list in brackets, or none if no `opener` is next."""
        if not self.accept(opener):
            return ()
        items = self.listed(item, closer)
        self.expect(closer)
        return items

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._depth += 1
        limits.check("the depth of nesting", self._depth, limits.NESTING)
        yield
        self._depth -= 1

    def comments(self) -> list[str]:
        """Move to the next token, and return the whole-line comments on the way."""
        found: list[str] = []
        self._scan(found)
        _, token, end = self._ahead
        self.position = self.blame = self._ahead_of = end - len(token)
        return found

    def line(self) -> int:
        return self.text.count("\n", 0, self.blame) + 1

    def _scan(self, comments: list[str]) -> None:
        position = self.position
        while True:
            match = _TOKEN.match(self.text, position)
            assert match and match.lastgroup  # some alternative matches any text
            kind = match.lastgroup
            if kind != "comment":
                self._ahead, self._ahead_of = (kind, match[kind], match.end()), self.position
                return
            position = self._comment(match, comments)

    def _comment(self, match: re.Match[str], comments: list[str]) -> int:
        """File the comment where it belongs, and return its end."""
        comment, start = match["comment"], match.start("comment")
        self._comments += 1
        if self._comments > limits.GATES:
            self.blame = start
            limits.check("the number of comments", self._comments, limits.GATES)
        if comment == "/*":
            end = self.text.find("*/", start + 2)
            if end < 0:
                self.blame = start
                raise QaaError("this comment is never closed with '*/'")
            return end + 2
        if match.start() == 0 or self.text.find("\n", match.start(), start) >= 0:
            if not comment.startswith(HEADER_MARK):
                comments.append(comment[2:].removeprefix(" ").rstrip())
            elif start >= self._header_end:  # the look for an `else` scans a line twice
                self.header.append(comment[len(HEADER_MARK) :])
                self._header_end = match.end()
        return match.end()
