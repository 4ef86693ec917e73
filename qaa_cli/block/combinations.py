"""The public tensor product and weighted sum of many blocks, with the checks of their arguments."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from numbers import Complex

from qaa_cli.block.arithmetic import add_all, scaled, side_by_side
from qaa_cli.block.base import Block
from qaa_cli.errors import QaaError


def tensor(*blocks: Block) -> Block:
    """The tensor product: the blocks side by side, the first on the lowest data qubits.

    As a matrix, `tensor(a, b)` is `np.kron(b, a)`, just as Qiskit orders its qubits. The scales
    multiply, and no gate is added.

    Args:
        *blocks: Operators, or states.

    Returns:
        The block on all their data qubits, with one axis for each of theirs.

    Example:
        >>> import qaa_cli as qaa
        >>> x, y = qaa.stateprep(values=[1, 2]), qaa.stateprep(values=[1, 10])
        >>> qaa.tensor(x, y).to_matrix().real.round(6)
        array([ 1.,  2., 10., 20.])
    """
    return side_by_side(_checked(blocks, "tensor"))


def weighted_sum(blocks: Iterable[Block], weights: Iterable[complex] | None = None) -> Block:
    """Σ weights[k] × blocks[k], with one select register for all the terms.

    The scale is 1/Σ(|weights[k]|/scale[k]). Each block is put under a single control, and beside
    their own ancillas K blocks take at most 2⌈log₂ K⌉ - 1 qubits.

    Args:
        blocks: Operators, or states, on equally many data qubits.
        weights: A real or complex number for each block. By default all are 1.

    Returns:
        The block of the sum.

    Example:
        >>> import qaa_cli as qaa
        >>> x = qaa.stateprep(2)
        >>> series = qaa.weighted_sum([x**0, x, x**2], [1, -2, 1])
        >>> series.to_matrix().diagonal().real.round(6)
        array([1.    , 0.5625, 0.25  , 0.0625])
    """
    terms = _checked(blocks, "weighted_sum")
    if weights is not None:
        factors = [] if isinstance(weights, Mapping | Set) else list(weights)
        if len(factors) != len(terms) or not all(isinstance(w, Complex) for w in factors):
            raise QaaError(
                f"the weights must be a list of {len(terms)} numbers, one for each block"
            )
        terms = [scaled(b, complex(w)) for b, w in zip(terms, factors, strict=True) if w]
    if not terms:
        raise QaaError("the sum is empty or its weights are all 0, so no run would ever succeed")
    return terms[0] if len(terms) == 1 else add_all(terms)


def _checked(blocks: Iterable[Block], name: str) -> list[Block]:
    listed = list(blocks) if isinstance(blocks, Iterable) else [None]
    checked = [block for block in listed if isinstance(block, Block)]
    if len(checked) < len(listed):
        raise QaaError(f"{name} takes blocks; make a number one with identity(n) * number")
    return checked
