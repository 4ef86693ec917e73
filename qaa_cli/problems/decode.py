"""From a file's header back to the problem."""

from __future__ import annotations

from collections.abc import Callable

from qaa_cli.errors import QaaError, shorten
from qaa_cli.problems.base import Problem
from qaa_cli.problems.composite import Conjugate, conjugate_of
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.matrices import MatrixFunction, Solve, Spectrum
from qaa_cli.problems.on_input import OnInput, on_input
from qaa_cli.problems.polyeval import PolyEval, polyeval_from_json
from qaa_cli.problems.primitives import Cosine
from qaa_cli.problems.products import Product, product_of
from qaa_cli.problems.stateprep import Oracle, StatePrep, Values
from qaa_cli.problems.sums import Sum, sum_of


def from_json(raw: object) -> Problem:
    fields = Fields(raw, "the header's problem")
    kind = fields.get("kind", str)
    if kind not in _READERS:
        raise QaaError(f"the header's problem is of the unknown kind {shorten(kind)}")
    return _READERS[kind](fields)


def _sum(fields: Fields) -> Problem:
    terms = [Fields(term, "a term of the header's sum") for term in fields.get("terms", list)]
    return sum_of(
        tuple((term.number("weight"), from_json(term.raw.get("problem"))) for term in terms)
    )


_READERS: dict[str, Callable[[Fields], Problem]] = {
    **{kind.kind: kind.from_json for kind in (StatePrep, Values, Oracle, Cosine)},
    PolyEval.kind: polyeval_from_json,
    **{
        name: kind.from_json
        for kind in (MatrixFunction, Spectrum, Solve)
        for name in (kind.kind, kind.first_kind)
    },
    Sum.kind: _sum,
    Product.kind: lambda fields: product_of(map(from_json, fields.get("factors", list))),
    OnInput.kind: lambda fields: on_input(
        from_json(fields.raw.get("operator")), fields.get("input", int)
    ),
    Conjugate.kind: lambda fields: conjugate_of(from_json(fields.raw.get("of"))),
}
