"""Sums, products, tensor products and multiples of blocks."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from itertools import accumulate, pairwise
from numbers import Complex
from weakref import WeakKeyDictionary

from qaa_cli import limits
from qaa_cli.block.base import Block, start
from qaa_cli.block.primitives import identity
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import QaaError
from qaa_cli.gates.arithmetic.comparators import keep_rows
from qaa_cli.gates.tables.select import binary_select, unary_select
from qaa_cli.problems.base import Problem, check_count, whole
from qaa_cli.problems.composites.products import factors_of, product_of
from qaa_cli.problems.composites.sums import sum_of, terms_of
from qaa_cli.problems.composites.tensor_products import tensor_product_of

COMPOSED = "composed"

# The blocks that each sum was made of, so that a longer sum can select among them directly.
_SUMMANDS: WeakKeyDictionary[Block, Sequence[Block]] = WeakKeyDictionary()


def scaled(block: Block, factor: complex) -> Block:
    """factor × block. The gates stay: its size goes into the scale, and its phase is global."""
    size, held = abs(factor), block.held_norm
    if not 1e-100 < size < 1e100:
        raise QaaError(f"a block's factor must be between 1e-100 and 1e100, not {size}")
    multiple = Block(
        block.circuit.with_gates(block.circuit.gates, cmath.phase(factor)),
        sum_of((factor * weight, part) for weight, part in terms_of(block.problem)),
        COMPOSED,
        block.scale / size,
        block.error * size,
        block.ones,
        held_norm=(lambda: size * held()) if held else None,
        error_used=_used(block) * size,
    )
    if block in _SUMMANDS:
        _SUMMANDS[multiple] = [scaled(term, factor) for term in _SUMMANDS[block]]
    return multiple


def plus(block: Block, other: Block | complex) -> Block:
    """The sum with a block, or with a number, which stands for that multiple of the identity."""
    if isinstance(other, Block):
        return add(block, other)
    return add(block, identity(block.data_qubits) * complex(other)) if other else block


def power(block: Block, exponent: int) -> Block:
    exponent = whole(exponent)
    check_count("a block's power", exponent, limits.QUBITS, least=0)
    return multiply([block] * exponent) if exponent else identity(block.data_qubits)


def multiply(blocks: Sequence[Block]) -> Block:
    """The product: the blocks in turn from last to first, each on its own ancillas."""
    problem = product_of(factor for block in blocks for factor in factors_of(block.problem))
    circuit, data = start(problem.bits)
    ones = [place_on_rows(block, circuit, data) for block in reversed(blocks)]
    return _product(circuit, problem, blocks[::-1], ones)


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
    problem = tensor_product_of(block.problem for block in _checked(blocks, "tensor"))
    circuit, data = start(problem.bits)
    ends = pairwise(accumulate((block.data_qubits for block in blocks), initial=0))
    ones = [block.place(circuit, data[a:b]) for block, (a, b) in zip(blocks, ends, strict=True)]
    product = _product(circuit, problem, blocks, ones)
    lengths = [block.held_norm for block in blocks if block.held_norm]
    if len(lengths) < len(blocks):
        return product
    return replace(product, held_norm=lambda: math.prod(length() for length in lengths))


def _product(
    circuit: Circuit, problem: Problem, blocks: Sequence[Block], ones: Iterable[frozenset[int]]
) -> Block:
    """The scale and the error of blocks that are all applied, in this order."""
    scale, norm, error, used = 1.0, 1.0, 0.0, 0.0
    for block in blocks:
        error = error * (block.problem.bound + block.error) + norm * block.error
        used = used * (block.problem.bound + _used(block)) + norm * _used(block)
        scale, norm = scale * block.scale, norm * block.problem.bound
    if scale < 1e-300:
        raise QaaError("the product's scale is below 1e-300, so no run would ever succeed")
    return Block(
        circuit, problem, COMPOSED, scale, error, frozenset().union(*ones), error_used=used
    )


def add(first: Block, second: Block) -> Block:
    """The sum. If either is a sum itself, all the terms share a register where that is cheaper."""
    terms = (*_SUMMANDS.get(first, [first]), *_SUMMANDS.get(second, [second]))
    best = _sum([first, second], unary_select)
    for select in (unary_select, binary_select) if len(terms) > 2 else ():
        shared = _sum(terms, select)
        if shared.num_qubits <= best.num_qubits and _cx(shared) < _cx(best):
            best = shared
    _SUMMANDS[best] = terms
    return best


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
    if len(terms) == 1:
        return terms[0]
    is_narrower = 2 * (len(terms) - 1).bit_length() < len(terms)
    total = _sum(terms, binary_select if is_narrower else unary_select)
    _SUMMANDS[total] = terms
    return total


def _sum(
    blocks: Sequence[Block], select: Callable[[Circuit, Sequence[float]], Iterable[int]]
) -> Block:
    """A register chooses between the blocks, with weights that undo their scales."""
    problem = sum_of(term for block in blocks for term in terms_of(block.problem))
    circuit, data = start(problem.bits)
    weights = [1 / block.scale for block in blocks]
    for block, control in zip(blocks, select(circuit, weights), strict=True):
        place_on_rows(block, circuit, data, control)
    error, used = sum(block.error for block in blocks), sum(map(_used, blocks))
    return Block(circuit, problem, COMPOSED, 1 / sum(weights), error, error_used=used)


def _cx(block: Block) -> float:
    return Cost.of(block.circuit.gates).cx


def _checked(blocks: Iterable[Block], name: str) -> list[Block]:
    listed = list(blocks) if isinstance(blocks, Iterable) else [None]
    checked = [block for block in listed if isinstance(block, Block)]
    if len(checked) < len(listed):
        raise QaaError(f"{name} takes blocks; make a number one with identity(n) * number")
    return checked


def place_on_rows(
    block: Block, circuit: Circuit, data: Qubits, control: int | None = None
) -> frozenset[int]:
    """Place a block so that its target is zero outside its rows, as arithmetic takes it to be."""
    if block.acts_as == "operator" and not block.problem.rows.full:
        inner, qubits = start(len(data))
        for offset, span in block.problem.rows.axes():
            keep_rows(inner, qubits[offset : offset + span.bits], span.first, span.last)
        block = replace(block, circuit=inner, ones=block.place(inner, qubits))
    return block.place(circuit, data, control)


def _used(block: Block) -> float:
    """The part of `block.error` that its approximation uses."""
    return block.error * (1 - block.spare_epsilon / block.epsilon) if block.epsilon else 0.0
