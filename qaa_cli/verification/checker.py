"""The choice of engine for a file."""

from __future__ import annotations

from typing import NamedTuple

from qaa_cli import limits
from qaa_cli.circuit import Gate
from qaa_cli.gates.decompose import decompose
from qaa_cli.problems.base import DENSE_BITS
from qaa_cli.qasm.document import Document
from qaa_cli.simulation.sparse import KEY_BITS
from qaa_cli.simulation.statevector import Schedule
from qaa_cli.verification.mps_checks import MpsChecker
from qaa_cli.verification.vector_checks import VectorChecker

Checker = VectorChecker | MpsChecker


class Engine(NamedTuple):
    name: str
    budget: int = limits.MPS_WORK  # the work of one run, after which an MPS gives up


VECTOR, SPARSE, FULL_MPS = Engine("statevector"), Engine("sparse"), Engine("matrix_product_state")
BRIEF_MPS = FULL_MPS._replace(budget=120_000)  # a few seconds
# The vector is held four times over, at 16 bytes an amplitude.
WIDEST_VECTOR = (limits.SIMULATION_BYTES // 64).bit_length() - 1
_ALWAYS_VECTOR = 19
_QUICK, _BEARABLE = 2**30, 2**32  # amplitudes × gates: a few seconds, and some fifteen


def engines(document: Document) -> list[Engine]:
    """The engines to try, in order. Aer's come first unless they would take very long."""
    header, gates = document.require_header(), _gates(document)
    if header.problem.bits > DENSE_BITS:
        return [FULL_MPS]
    width = Schedule(gates, header.data).width
    runs = 3 if header.problem.acts_as == "operator" and not header.problem.is_diagonal else 1
    work = runs * len(gates) << width
    if width > WIDEST_VECTOR:
        return [BRIEF_MPS, SPARSE, FULL_MPS] if width <= KEY_BITS else [FULL_MPS]
    # With hardly any ancillas, the others have no structure to gain from.
    if width <= max(_ALWAYS_VECTOR, header.problem.bits + 1) or work <= _QUICK:
        return [VECTOR]
    return [BRIEF_MPS, VECTOR] if work <= _BEARABLE else [BRIEF_MPS, SPARSE, VECTOR]


def checker(document: Document, engine: Engine) -> Checker:
    parts = _gates(document), document.circuit.phase, document.require_header()
    if engine.name == FULL_MPS.name:
        return MpsChecker(*parts, budget=engine.budget)
    return VectorChecker(*parts, sparse=engine == SPARSE)


def _gates(document: Document) -> list[Gate]:
    """The file's gates, and after them those that make every success bit a 0."""
    document.require_unitary()
    marks = document.require_header().postselect
    return [*decompose(document.circuit), *(Gate("x", (q,)) for q, bit in marks.items() if bit)]
