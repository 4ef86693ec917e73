"""Functions of a block: its inverse, and any function of a Hermitian one."""

from __future__ import annotations

import math

from qaa_cli.api import arguments
from qaa_cli.block import Block
from qaa_cli.errors import QaaError


def inverse(a: Block, *, epsilon: float | None = None, condition: float | None = None) -> Block:
    """The inverse of any operator's block, on that operator's rows. `a ** -1` is the same.

    The circuit runs the block many times on the same ancillas, between rotations of one more qubit
    (the quantum singular value transformation). The runs grow with the condition number.

    Args:
        a: The block of an operator that is not singular. It need not be Hermitian.
        epsilon: The whole error over the result's norm, with what the error of `a` grows to. By
            default it is 1e-6, or three times that part if this is more.
        condition: A bound on the condition number. It is used only where that cannot be worked
            out, which for most operators is past 2,048 rows.

    Returns:
        The block of the inverse. As for any composed block, its `epsilon` is an absolute error.

    Example:
        >>> import qaa_cli as qaa
        >>> x = qaa.stateprep(2)
        >>> qaa.inverse(1 + 4 * x).to_matrix().diagonal().real.round(4)
        array([1.    , 0.5   , 0.3333, 0.25  ])
    """
    from qaa_cli.block.qsvt.inverse import inverse as inverted

    if condition is not None:
        condition = arguments.real(condition, "--condition")
        if not 1 <= condition < math.inf:
            raise QaaError(f"--condition must be a number of at least 1, not {condition:g}")
    return inverted(_block(a, "inverse"), arguments.epsilon(epsilon), condition)


def apply(g: str, h: Block, *, epsilon: float | None = None) -> Block:
    """A function of a Hermitian operator's block, as `scipy.linalg.expm` is of a matrix.

    Args:
        g: A real or complex expression in x, which stands for the operator.
        h: The block of a Hermitian operator.
        epsilon: As for `inverse`.

    Returns:
        The block of g(h), on the rows of h.

    Example:
        >>> import qaa_cli as qaa
        >>> x = qaa.stateprep(2)
        >>> qaa.apply("2^(4*x)", x).to_matrix().diagonal().real.round(4)
        array([1., 2., 4., 8.])
    """
    from qaa_cli.block.qsvt.apply import apply as applied
    from qaa_cli.functions.base import Expression
    from qaa_cli.problems.matrices.spectral import Applied

    if not isinstance(g, str):
        raise QaaError('apply takes an expression in x and then a block, as in apply("exp(x)", H)')
    return applied(Applied(Expression(g)), _block(h, "apply"), arguments.epsilon(epsilon))


def _block(operand: object, name: str) -> Block:
    if not isinstance(operand, Block):
        raise QaaError(f"{name} takes a block, not a {type(operand).__name__}")
    return operand
