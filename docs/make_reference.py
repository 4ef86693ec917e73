"""Print the API reference, made from the public docstrings. `make docs` saves it."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import qaa_cli

OPENING = """\
# API reference

`make docs` writes this page from the docstrings, so `help()` gives the same text.
[Using qaa from Python](python.md) is the guide to it.
"""
SECTIONS = {
    "Making blocks": "stateprep toeplitz matrix polyeval identity cosine read compare",
    "Blocks and their arithmetic": "Block Cost amplify tensor weighted_sum inverse apply combine",
    "Writing and drawing": "to_qasm write draw plot",
    "Checking": "simulate simulate_many Verdict",
    "Shots": "sample Sample distribution judge_counts CountsVerdict",
    "Counting": "resources Resources sweep Sweep claims Finding",
    "Estimating": "estimate Estimate",
    "Errors": "QaaError",
}
# Methods of building circuits call these. They are of no use outside the package.
INTERNAL = {"lay_out", "place", "promising", "succeeding_on_zeros", "used_epsilon"}


def page() -> str:
    lines = [OPENING]
    for title, names in SECTIONS.items():
        lines.append(f"- {title}: " + ", ".join(f"[`{n}`](#{_anchor(n)})" for n in names.split()))
    for title, names in SECTIONS.items():
        lines += ["", f"## {title}"]
        for name in names.split():
            lines += _entry(name, getattr(qaa_cli, name), "###")
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).rstrip() + "\n"


def _anchor(name: str) -> str:
    return f"class-{name.lower()}" if name[0].isupper() else name


def _entry(name: str, thing: Any, level: str) -> Iterator[str]:
    yield from ["", f"{level} {'class ' * inspect.isclass(thing)}`{name}`", ""]
    if inspect.isfunction(thing):
        yield from ["```text", _signature(name, thing), "```", ""]
    yield from _docstring(inspect.getdoc(thing) or "")
    if inspect.isclass(thing):
        members = {
            key: member
            for part in reversed(thing.__mro__)
            if part.__module__.startswith("qaa_cli")
            for key, member in vars(part).items()
            if key[0] != "_" and key not in INTERNAL and member.__doc__
        }
        properties = {k: m for k, m in members.items() if isinstance(m, property | cached_property)}
        yield from ["", "Properties:", ""] if properties else []
        for key, member in properties.items():
            yield f"- `{key}`: {' '.join(member.__doc__.split())}"
        for key, member in members.items():
            if inspect.isfunction(member):
                yield from _entry(f"{name}.{key}", member, "####")


def _signature(name: str, function: Any) -> str:
    signature = inspect.signature(function)
    bare = [
        parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name != "self"
    ]
    text = re.sub(r"<function .*? at 0x\w+>", "...", str(inspect.Signature(bare)))
    return textwrap.fill(name + text, 96, subsequent_indent="    ")


def _docstring(text: str) -> Iterator[str]:
    prose, *parts = re.split(r"^(Args|Attributes|Returns|Raises|Example):\n", text, flags=re.M)
    yield prose
    for title, body in zip(parts[::2], parts[1::2], strict=True):
        body = textwrap.dedent(body).strip()
        if title == "Example":
            yield from ["", "```text", body, "```"]
        elif title == "Returns":
            yield from ["", f"Returns: {' '.join(body.split())}"]
        else:
            yield from ["", f"{title}:", ""]
            for item in re.split(r"\n(?=\S)", body):
                key, _, meaning = item.partition(": ")
                yield f"- `{key}`: {' '.join(meaning.split())}"


if __name__ == "__main__":
    print(page(), end="")
