"""The method `qsvt`: g(A) as a polynomial in the block of A. `block.qsvt` has the construction.

Any matrix is inverted through its singular values. A Hermitian one takes any g, from the block of
A - c with c the middle of its spectrum. The eigenvalues then fill [-1, 1], near whose ends a
polynomial turns fastest, so a definite matrix's inverse takes a degree of √κ in place of κ.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.block.qsvt.apply import apply_within
from qaa_cli.block.qsvt.inverse import inverse_within
from qaa_cli.block.qsvt.sequence import InheritedError
from qaa_cli.errors import NotApplicableError, QaaError
from qaa_cli.functions.base import Expression
from qaa_cli.methods.choice.request import Request, each_variant
from qaa_cli.methods.choice.selection import Selector
from qaa_cli.problems.base import DENSE_BITS
from qaa_cli.problems.composites.spectra import real_spectrum, singular_values
from qaa_cli.problems.matrices import Applied, Inverse, MatrixFunction, OfMatrix

_OPERAND_METHODS = ("band", "stencil", "sparse", "dense", "table")
# The epsilons of the block of A to try, as shares of the result's. A finer one costs more gates.
_OPERAND_SHARES = (1e-3, 1e-6, 0.0)
_FINEST = 1e-11


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    if not isinstance(problem, MatrixFunction):
        raise NotApplicableError("it builds g(A), and not its eigenvalues")
    request.must_fit(problem.bits + 1)
    variants = [_by_singular_values] if isinstance(problem.function, Inverse) else []
    variants.append(_by_eigenvalues)
    yield from each_variant(*(partial(variant, problem, request) for variant in variants))


def _by_singular_values(problem: MatrixFunction, request: Request) -> Block:
    values = singular_values(_shifted(problem, 0.0))
    least, norm = 1 / problem.gain, problem.gain
    return _around_operand(
        _shifted(problem, 0.0),
        request,
        lambda a: inverse_within(a, request.epsilon, least, norm, values=values, target=problem),
    )


def _by_eigenvalues(problem: MatrixFunction, request: Request) -> Block:
    limits.check("the number of data qubits", problem.bits, DENSE_BITS)
    try:
        spectrum = real_spectrum(_shifted(problem, 0.0))
    except QaaError as reason:
        raise NotApplicableError(
            "of a matrix that is not Hermitian it builds only the inverse"
        ) from reason
    if spectrum.values is None and not isinstance(problem.function, Applied):
        raise NotApplicableError("the matrix is too large to find its eigenvalues")
    is_constant = math.isclose(spectrum.lower, spectrum.upper)
    centre = 0.0 if is_constant else (spectrum.lower + spectrum.upper) / 2
    return _around_operand(
        _shifted(problem, centre),
        request,
        lambda h: apply_within(problem.function, h, request.epsilon, problem, spectrum, centre),
    )


def _shifted(problem: MatrixFunction, centre: float) -> MatrixFunction:
    text = f"x - {float(centre)!r}" if centre else "x"
    return MatrixFunction(problem.matrix, Applied(Expression(text)))


def _around_operand(
    operand: MatrixFunction, request: Request, transform: Callable[[Block], Block]
) -> Block:
    """The transform of the operand's cheapest block whose error does not grow too large."""

    def with_share(share: float) -> Block:
        epsilon = max(share * request.epsilon, _FINEST)
        own = replace(request, epsilon=epsilon, ceiling=math.inf, max_qubits=request.max_qubits - 1)
        return transform(Selector("toeplitz", _OPERAND_METHODS).cheapest(operand, own))

    for share in _OPERAND_SHARES[:-1]:
        with suppress(InheritedError):
            return with_share(share)
    return with_share(_OPERAND_SHARES[-1])
