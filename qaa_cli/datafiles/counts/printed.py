"""Read a dict or a list as Python prints it. The text is parsed and never evaluated."""

from __future__ import annotations

import ast
import re

from qaa_cli.errors import QaaError, shorten
from qaa_cli.files.text import parse_json

# A syntax tree takes about a hundred times the memory of its text.
_LONGEST = 8 * 2**20
_NUMPY_SCALAR = re.compile(r"(?:np|numpy)\.\w++\(([^()]*+)\)")
_CONTAINER = re.compile(r"(?:Counter\(|OrderedDict\(|defaultdict\(<class '\w+'>, )(.*)\)", re.S)


def without_type_names(text: str) -> str:
    """Turn `Counter({'01': np.int64(5)})` into `{'01': 5}`."""
    text = _NUMPY_SCALAR.sub(r"\1", text.strip())
    container = _CONTAINER.fullmatch(text)
    return container[1] if container else text


def parse(text: str) -> object:
    """The value of JSON, or of a literal whose bare names, such as `Zero`, become strings."""
    text = without_type_names(text)
    try:
        return parse_json(text if '"' in text else text.replace("'", '"'), "the text")
    except QaaError as not_json:
        try:
            return _value(ast.parse(text if len(text) <= _LONGEST else "", mode="eval").body)
        except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError) as error:
            raise error if isinstance(error, QaaError) else not_json from None


def _value(node: ast.expr | None) -> object:
    match node:
        case ast.Name(id=name):
            return name
        case ast.Tuple(elts=items) | ast.List(elts=items):
            return tuple(map(_value, items))
        case ast.Call(func=ast.Name(id="Counter" | "array"), args=[content]):
            return _value(content)
        case ast.Dict(keys=keys, values=values):
            members: dict[object, object] = {}
            for key, value in zip(map(_value, keys), values, strict=True):
                if key in members:
                    raise QaaError(f"the key {shorten(key)} comes twice; keep one")
                members[key] = _value(value)
            return members
    return ast.literal_eval(node or "")  # There is no node where a dict unpacks another.
