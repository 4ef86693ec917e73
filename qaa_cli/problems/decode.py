"""From a file's header back to the problem."""

from __future__ import annotations

from collections.abc import Callable

from qaa_cli.errors import QaaError, shorten
from qaa_cli.problems.base import Problem, State
from qaa_cli.problems.composite import Conjugate, conjugate_of
from qaa_cli.problems.density import Density
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.matrices import MatrixFunction, Solve, Spectrum
from qaa_cli.problems.on_input import OnInput, on_input
from qaa_cli.problems.polyeval import BASIC_KIND, GENERAL_KIND, polyeval_from_json
from qaa_cli.problems.primitives import Cosine
from qaa_cli.problems.products import Product, product_of
from qaa_cli.problems.sparse import SparseValues
from qaa_cli.problems.stateprep import Oracle, StatePrep, Values
from qaa_cli.problems.sums import Sum, sum_of
from qaa_cli.problems.tensor_products import TensorProduct, tensor_product_of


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


def _density(fields: Fields) -> Problem:
    roots = from_json(fields.raw.get("roots"))
    if not isinstance(roots, State):
        fields.fail("roots", "a state")
    return Density(roots)


_READERS: dict[str, Callable[[Fields], Problem]] = {
    **{kind.kind: kind.from_json for kind in (StatePrep, SparseValues, Oracle, Cosine)},
    **{
        name: kind.from_json
        for kind in (MatrixFunction, Spectrum, Solve)
        for name in (kind.kind, kind.first_kind)
    },
    "values": Values.from_json,
    "approximate-values": Values.from_json,
    BASIC_KIND: polyeval_from_json,
    GENERAL_KIND: polyeval_from_json,
    Density.kind: _density,
    Sum.kind: _sum,
    Product.kind: lambda fields: product_of(map(from_json, fields.get("factors", list))),
    TensorProduct.kind: lambda fields: tensor_product_of(
        map(from_json, fields.get("factors", list))
    ),
    OnInput.kind: lambda fields: on_input(
        from_json(fields.raw.get("operator")), fields.get("input", int)
    ),
    Conjugate.kind: lambda fields: conjugate_of(from_json(fields.raw.get("of"))),
}
