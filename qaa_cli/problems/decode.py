"""From a file's header back to the problem."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from operator import attrgetter

from qaa_cli.errors import QaaError, shorten
from qaa_cli.problems.base import Problem, State
from qaa_cli.problems.composites.base import Conjugate, conjugate_of
from qaa_cli.problems.composites.products import Product, product_of
from qaa_cli.problems.composites.sums import Sum, sum_of
from qaa_cli.problems.composites.tensor_products import TensorProduct, tensor_product_of
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.functions.density import Density
from qaa_cli.problems.on_input import OnInput, on_input

Reader = Callable[[Fields], Problem]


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


def _inverse(fields: Fields) -> Problem:
    from qaa_cli.problems.composites.inverses import inverse_of

    return inverse_of(from_json(fields.raw.get("of")), fields.real("least"))


def _function(fields: Fields) -> Problem:
    from qaa_cli.problems.composites.applied import function_of
    from qaa_cli.problems.matrices.spectral import function_from_json

    return function_of(from_json(fields.raw.get("of")), function_from_json(fields))


def _imported_on_use(path: str) -> Reader:
    """The reader at "module:name". A file has one kind, and need not wait for all their modules."""
    module, _, name = path.partition(":")

    def read(fields: Fields) -> Problem:
        reader: Reader = attrgetter(name)(importlib.import_module(f"qaa_cli.problems.{module}"))
        return reader(fields)

    return read


_READERS: dict[str, Reader] = {
    "stateprep": _imported_on_use("stateprep:StatePrep.from_json"),
    "values": _imported_on_use("stateprep:Values.from_json"),
    "approximate-values": _imported_on_use("stateprep:Values.from_json"),
    "histogram": _imported_on_use("stateprep:Histogram.from_json"),
    "oracle": _imported_on_use("stateprep:Oracle.from_json"),
    "sparse": _imported_on_use("sparse:SparseValues.from_json"),
    "cosine": _imported_on_use("primitives:Cosine.from_json"),
    "toeplitz": _imported_on_use("matrices:MatrixFunction.from_json"),
    "matrix-function": _imported_on_use("matrices:MatrixFunction.from_json"),
    "general-matrix-function": _imported_on_use("matrices:MatrixFunction.from_json"),
    "reciprocal": _imported_on_use("matrices:Spectrum.from_json"),
    "matrix-spectrum": _imported_on_use("matrices:Spectrum.from_json"),
    "solve": _imported_on_use("matrices:Solve.from_json"),
    "matrix-solve": _imported_on_use("matrices:Solve.from_json"),
    "general-matrix-solve": _imported_on_use("matrices:Solve.from_json"),
    "wall-solve": _imported_on_use("matrices:BetweenWalls.from_json"),
    "polyeval": _imported_on_use("functions.polyeval:polyeval_from_json"),
    "function": _imported_on_use("functions.polyeval:polyeval_from_json"),
    "inverse-of": _inverse,
    "function-of": _function,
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
