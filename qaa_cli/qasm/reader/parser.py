"""The grammar of statements, which is the union of versions 2 and 3."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from qaa_cli import limits
from qaa_cli.errors import QaaError, shorten
from qaa_cli.qasm.reader import expressions, library, syntax
from qaa_cli.qasm.reader.expressions import Expression, names
from qaa_cli.qasm.reader.syntax import Choice, Operand, Range, Statement
from qaa_cli.qasm.reader.tokens import Tokens

_MODIFIERS = ("ctrl", "negctrl", "inv", "pow")
_TYPES = ("int", "uint", "float")
_UNSUPPORTED = {
    "input": "bind every parameter before exporting",
    "angle": "use 'float'",
    "while": "use a 'for' loop over a constant range",
    "def": "use 'gate'",
    "delay": "export the circuit before it is scheduled",
    "OPENQASM": "the version must come first, and only once",
}
_UNSUPPORTED |= dict.fromkeys(("extern", "defcal", "defcalgrammar", "cal", "output"), "")
_UNSUPPORTED |= dict.fromkeys(("switch", "break", "continue", "return", "end", "else"), "")
_UNSUPPORTED |= dict.fromkeys(("array", "bool", "complex", "duration", "stretch"), "")
_COMPARISONS = re.compile(r"[=!<>]=|&&|\|\||<<|>>|[-+*/%<>!~&|^\[\]():]")
_IS_ONE = re.compile(r"(\w+)(?:\[([0-9]{1,9})\])?(?:==(?:1|true))?\)")
_VERSION_2_KEYWORDS = frozenset(
    {"OPENQASM", "include", "qreg", "creg", "gate", "opaque", "measure", "reset", "barrier", "if"}
)


def statement(tokens: Tokens) -> Statement:
    while tokens.accept("@"):  # An annotation runs to the end of its line, and changes no gate.
        tokens.name("the name of an annotation")
        tokens.skip_line()
    word, before = tokens.peek(), tokens.taken
    if tokens.kind() == "pragma":
        _check_pragma(tokens.take())
        return Statement()
    if tokens.kind() != "name":
        tokens.comments()  # moves the blame to the stray token
        raise tokens.unexpected("an OpenQASM statement")
    tokens.take()
    position = tokens.position
    if word in tokens.freed:
        result = _call_or_assignment(tokens, word)
    elif word in _UNSUPPORTED:
        refusal, advice = f"'{word}' is not supported here", _UNSUPPORTED[word]
        raise QaaError(f"{refusal}; {advice}" if advice else refusal)
    else:
        result = _KEYWORDS.get(word, _call_or_assignment)(tokens, word)
    result.position = position
    result.weight = tokens.taken - before
    tokens.taken = before  # so that an enclosing statement does not weigh this one too
    return result


def _check_pragma(line: str) -> None:
    """Refuse the pragmas that stand for operations."""
    text = line.partition("pragma")[2].partition("//")[0].strip()
    if re.fullmatch(r"braket\s+(verbatim|result\s[^;]*)\s*;?", text):
        return
    if re.search("braket|unitary|noise|kraus", text, re.IGNORECASE):
        raise QaaError(f"the pragma {shorten(text)} changes the circuit, and is not supported")


def _call_or_assignment(tokens: Tokens, word: str) -> Statement:
    if tokens.peek() in ("[", "="):
        target = Operand(word, _part(tokens))
        tokens.expect("=")
        if not tokens.accept("measure"):
            raise QaaError("only a measurement can be assigned")
        return _ended(tokens, syntax.Measure(_operand(tokens), target))
    modifiers: list[tuple[str, Expression]] = []
    while word in _MODIFIERS and word not in tokens.freed:
        amount: Expression = (-1,) if word == "inv" else (1,)
        if word == "pow" or (word != "inv" and tokens.peek() == "("):
            tokens.expect("(")
            amount = expressions.parse(tokens)
            tokens.expect(")")
        tokens.expect("@")
        modifiers.append((word, amount))
        limits.check("the number of modifiers", len(modifiers), limits.QUBITS)
        word = tokens.name("a gate")
    angles = tokens.enclosed("(", lambda: expressions.parse(tokens), ")")
    return _ended(tokens, syntax.Call(word, tuple(modifiers), angles, _operands(tokens)))


def _ended(tokens: Tokens, result: Statement) -> Statement:
    tokens.expect(";")
    return result


def _operand(tokens: Tokens) -> Operand:
    if tokens.kind() == "physical":
        return Operand(tokens.take())
    return Operand(tokens.name("a register"), _part(tokens))


def _operands(tokens: Tokens) -> tuple[Operand, ...]:
    return tokens.listed(lambda: _operand(tokens), ";")


def _part(tokens: Tokens) -> Range | Choice | Expression | None:
    """What is between square brackets, if any follow."""
    if not tokens.accept("["):
        return None
    if tokens.peek() == "{":
        choice = _choice(tokens)
        tokens.expect("]")
        return choice
    fields = [None if tokens.peek() == ":" else expressions.parse(tokens)]
    while len(fields) < 3 and tokens.accept(":"):
        fields.append(None if tokens.peek() in (":", "]") else expressions.parse(tokens))
    tokens.expect("]")
    if len(fields) == 1:
        return fields[0]
    return Range(fields[0], fields[1] if len(fields) == 3 else None, fields[-1])


def _choice(tokens: Tokens) -> Choice:
    return Choice(tokens.enclosed("{", lambda: expressions.parse(tokens), "}"))


def _size(tokens: Tokens) -> Expression | None:
    if not tokens.accept("["):
        return None
    size = expressions.parse(tokens)
    tokens.expect("]")
    return size


def _body(tokens: Tokens) -> tuple[Statement, ...]:
    with tokens.nested():
        if not tokens.accept("{"):
            return (statement(tokens),)
        body = []
        while not tokens.accept("}"):
            if not tokens.peek():
                raise tokens.unexpected("'}'")
            body.append(statement(tokens))
        return tuple(body)


def _include(tokens: Tokens, _: str) -> Statement:
    if tokens.kind() != "string":
        raise tokens.unexpected("a file name in quotes")
    file = tokens.take()[1:-1]
    if file not in library.INCLUDES:
        raise QaaError(f"cannot include {shorten(file)}; paste its definitions into this file")
    return _ended(tokens, syntax.Include(file))


def _declaration(tokens: Tokens, word: str) -> Statement:
    if word.endswith("reg"):
        name, size = tokens.name(), _size(tokens)
    else:
        size, name = _size(tokens), tokens.name()
    quantum, measured = word.startswith("q"), None
    if not quantum and tokens.accept("="):
        tokens.expect("measure")
        measured = _operand(tokens)
    return _ended(tokens, syntax.Declaration(name, quantum, size, measured))


def _definition(tokens: Tokens, word: str) -> Statement:
    name = tokens.name()
    reserved = name in _KEYWORDS or name in _MODIFIERS or name in _UNSUPPORTED
    # Qiskit declares `opaque delay` in version 2, and that is refused where it is used.
    if reserved and (word, name) != ("opaque", "delay"):
        if tokens.version == 3 or name in _VERSION_2_KEYWORDS:
            raise QaaError(f"a gate cannot be named '{name}', which is a keyword")
        tokens.freed.add(name)
    parameters = tokens.enclosed("(", tokens.name, ")")
    qubits = tokens.listed(tokens.name, "{")
    if word == "opaque":
        return _ended(tokens, syntax.GateDefinition(name, parameters, qubits, None))
    if tokens.peek() != "{":
        raise tokens.unexpected("'{'")
    return syntax.GateDefinition(name, parameters, qubits, _body(tokens))


def _measure(tokens: Tokens, _: str) -> Statement:
    source = _operand(tokens)
    return _ended(tokens, syntax.Measure(source, _operand(tokens) if tokens.accept("->") else None))


def _constant(tokens: Tokens, word: str) -> Statement:
    """With assignment refused, a variable is a constant too."""
    if word == "const":
        word = tokens.name("a type")
    kind, name = _type(tokens, word), tokens.name()
    tokens.expect("=")
    return _ended(tokens, syntax.Constant(name, kind, expressions.parse(tokens)))


def _type(tokens: Tokens, word: str) -> syntax.Type:
    if word not in _TYPES:
        raise QaaError(f"the type {shorten(word)} is not supported; use int, uint or float")
    return syntax.Type(word, _size(tokens))


def _alias(tokens: Tokens, _: str) -> Statement:
    name = tokens.name()
    tokens.expect("=")
    parts = tokens.listed(lambda: _operand(tokens), "=", "++")
    if not parts:
        raise tokens.unexpected("a register")
    return _ended(tokens, syntax.Alias(name, parts))


def _loop(tokens: Tokens, _: str) -> Statement:
    name, kind = tokens.name(), None
    if tokens.peek() != "in":
        kind, name = _type(tokens, name), tokens.name()
    tokens.expect("in")
    values = _choice(tokens) if tokens.peek() == "{" else _part(tokens)
    if not isinstance(values, Range | Choice):
        raise QaaError("a loop must run over a range like [0:3] or a set like {1, 4}")
    body = _body(tokens)
    inner = _shaped_by(body)
    outer = inner - {name} | names(*(values if isinstance(values, Range) else values.members))
    return syntax.Loop(name, kind, values, body, name in inner, frozenset(outer))


def _shaped_by(body: Sequence[Statement]) -> set[str]:
    """The names on which the number of gates in `body` can depend."""
    found: set[str] = set()
    for item in reversed(body):
        operands: Sequence[Operand] = ()
        match item:
            case syntax.Call():
                found |= names(*(amount for _, amount in item.modifiers))
                operands = item.operands
            case syntax.Barrier(operands=operands) | syntax.Alias(parts=operands):
                pass
            case syntax.Measure(source=operand) | syntax.Reset(operand=operand):
                operands = (operand,)
            case syntax.Constant() if item.name in found:
                found |= names(item.value)
            case syntax.Loop():
                found |= item.shaped_by
            case syntax.Compound():
                found.update(*map(_shaped_by, item.bodies))
        found.update(*(names(*part) for _, part in operands if isinstance(part, Range)))
    return found


def _branch(tokens: Tokens, _: str) -> Statement:
    """Only a test that one bit is 1 is understood. A file with any other can only be counted."""
    tokens.expect("(")
    if tokens.peek() == ")":
        raise tokens.unexpected("a condition")
    tested, condition, depth, start = [], "", 1, tokens.taken
    while depth:
        kind = tokens.kind()
        if kind not in ("name", "number", "string") and not _COMPARISONS.fullmatch(tokens.peek()):
            raise tokens.unexpected("a condition in parentheses")
        token = tokens.take()
        condition += token
        depth += {"(": 1, ")": -1}.get(token, 0)
        limits.check("the length of a condition", tokens.taken - start, limits.EXPRESSION_LENGTH)
        if kind == "name" and token not in ("true", "false", "bool", *_TYPES):
            tested.append(token)
    bodies = [_body(tokens)]
    if "else" not in tokens.freed and tokens.accept("else"):
        bodies.append(_body(tokens))
    is_one = None
    if len(bodies) == len(tested) == 1 and (simple := _IS_ONE.fullmatch(condition)):
        is_one = Operand(simple[1], (int(simple[2]),) if simple[2] else None)
    return syntax.Compound(tuple(bodies), tuple(tested), is_one)


_KEYWORDS: dict[str, Callable[[Tokens, str], Statement]] = {
    **dict.fromkeys(("qubit", "bit", "qreg", "creg"), _declaration),
    **dict.fromkeys(("const", *_TYPES), _constant),
    **dict.fromkeys(("gate", "opaque"), _definition),
    "include": _include,
    "measure": _measure,
    "let": _alias,
    "for": _loop,
    "if": _branch,
    "box": lambda tokens, _: syntax.Compound((_body(tokens),)),
    "reset": lambda tokens, _: _ended(tokens, syntax.Reset(_operand(tokens))),
    "barrier": lambda tokens, _: _ended(tokens, syntax.Barrier(_operands(tokens))),
}
