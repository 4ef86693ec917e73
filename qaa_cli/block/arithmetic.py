"""Sums, products, tensor products and multiples of blocks (the paper's Fig. 1 and Appendix A).

A product runs its factors in turn, and their scales multiply. A sum runs each term under a `select`
register with weights 1/scale, so its own scale is 1/Σ(1/scale). `sharing` says which ancillas the
factors share.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from qaa_cli.block import sharing
from qaa_cli.block.encoding import Encoding, start
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import QaaError
from qaa_cli.gates.arithmetic.comparators import keep_rows
from qaa_cli.gates.tables.select import binary_select, unary_select
from qaa_cli.problems.base import Problem
from qaa_cli.problems.composites.products import factors_of, product_of
from qaa_cli.problems.composites.sums import sum_of, terms_of
from qaa_cli.problems.composites.tensor_products import tensor_product_of

COMPOSED = "composed"
B = TypeVar("B", bound=Encoding)  # Blocks give a block, and this module need not know that class.

# The blocks that each sum was made of, so that a longer sum can select among them directly.
_SUMMANDS: WeakKeyDictionary[Encoding, Sequence[Any]] = WeakKeyDictionary()
# The same for each product, so that all the factors of a longer one can share their ancillas.
_FACTORS: WeakKeyDictionary[Encoding, Sequence[Any]] = WeakKeyDictionary()


def scaled(block: B, factor: complex) -> B:
    """factor × block. The gates stay: its size goes into the scale, and its phase is global."""
    size, held = abs(factor), block.held_norm
    if not 1e-100 < size < 1e100:
        raise QaaError(f"a block's factor must be between 1e-100 and 1e100, not {size}")
    multiple = type(block)(
        block.circuit.with_gates(block.circuit.gates, cmath.phase(factor)),
        sum_of((factor * weight, part) for weight, part in terms_of(block.problem)),
        COMPOSED,
        block.scale / size,
        block.error * size,
        block.ones,
        held_norm=(lambda: size * held()) if held else None,
        error_used=_used(block) * size,
        leak=block.leak,
    )
    if block in _SUMMANDS:
        _SUMMANDS[multiple] = [scaled(term, factor) for term in _SUMMANDS[block]]
    return multiple


def multiply(blocks: Sequence[B]) -> B:
    """The product: the blocks in turn from last to first."""
    problem = product_of(factor for block in blocks for factor in factors_of(block.problem))
    factors = [factor for block in blocks for factor in _FACTORS.get(block, [block])]
    product: B = _in_turn(problem, factors[::-1])
    _FACTORS[product] = factors
    return product


def _in_turn(problem: Problem, blocks: Sequence[B]) -> B:
    circuit, data = start(problem.bits)
    level = sharing.LEVEL.get()
    known = {block: sharing.with_leak(block) for block in set(blocks)}
    can_share = sum(known[b].leak is not None and b.num_qubits > b.data_qubits for b in blocks) > 1
    if level == sharing.Sharing.UNITARIES and not can_share:
        ones = [place_on_rows(block, circuit, data) for block in blocks]
        product = _product(circuit, problem, blocks, ones)
        return replace(product, leak=_total_leak([known[block] for block in blocks]))

    ready = {block: sharing.with_work_qubits(on_rows(known[block])) for block in known}
    steps = [ready[block] for block in blocks]
    if level == sharing.Sharing.FLAGS:
        sharing.run_counted(circuit, steps, data)
        return _product(circuit, problem, blocks, [])
    sharing.run_in_turn(circuit, steps, data)
    product = _product(circuit, problem, blocks, [])
    leaked = sharing.leak_error(steps) * (problem.bound + product.error)
    return replace(
        product,
        epsilon=product.epsilon + leaked,
        error_used=product.used_epsilon + leaked,
        leak=_total_leak(steps),
    )


def _total_leak(blocks: Sequence[Encoding]) -> float | None:
    leaks = [block.leak for block in blocks if block.leak is not None]
    return sum(leaks) if len(leaks) == len(blocks) else None


def side_by_side(blocks: Sequence[B]) -> B:
    """The tensor product, with the first block on the lowest data qubits."""
    problem = tensor_product_of(block.problem for block in blocks)
    circuit, data = start(problem.bits)
    ends = pairwise(accumulate((block.data_qubits for block in blocks), initial=0))
    ones = [block.place(circuit, data[a:b]) for block, (a, b) in zip(blocks, ends, strict=True)]
    product = _product(circuit, problem, blocks, ones)
    lengths = [block.held_norm for block in blocks if block.held_norm]
    if len(lengths) < len(blocks):
        return product
    return replace(product, held_norm=lambda: math.prod(length() for length in lengths))


def _product(
    circuit: Circuit, problem: Problem, blocks: Sequence[B], ones: Iterable[frozenset[int]]
) -> B:
    """The scale and the error of blocks that are all applied, in this order."""
    scale, norm, error, used = 1.0, 1.0, 0.0, 0.0
    for block in blocks:
        error = error * (block.problem.bound + block.error) + norm * block.error
        used = used * (block.problem.bound + _used(block)) + norm * _used(block)
        scale, norm = scale * block.scale, norm * block.problem.bound
    if scale < 1e-300:
        raise QaaError("the product's scale is below 1e-300, so no run would ever succeed")
    return type(blocks[0])(
        circuit, problem, COMPOSED, scale, error, frozenset().union(*ones), error_used=used
    )


def add(first: B, second: B) -> B:
    """The sum. If either is a sum itself, all the terms share a register where that is cheaper."""
    terms = (*_SUMMANDS.get(first, [first]), *_SUMMANDS.get(second, [second]))
    best = _sum([first, second], unary_select)
    if len(terms) > 2:
        for select in (unary_select, binary_select):
            shared = _sum(terms, select)
            if shared.num_qubits <= best.num_qubits and _cx(shared) < _cx(best):
                best = shared
    _SUMMANDS[best] = terms
    return best


def add_all(terms: Sequence[B]) -> B:
    """The sum of two or more blocks, on whichever select register has fewer qubits."""
    is_narrower = 2 * (len(terms) - 1).bit_length() < len(terms)
    total = _sum(terms, binary_select if is_narrower else unary_select)
    _SUMMANDS[total] = terms
    return total


def _sum(blocks: Sequence[B], select: Callable[[Circuit, Sequence[float]], Iterable[int]]) -> B:
    """A register chooses between the blocks, with weights that undo their scales."""
    problem = sum_of(term for block in blocks for term in terms_of(block.problem))
    circuit, data = start(problem.bits)
    weights = [1 / block.scale for block in blocks]
    for block, control in zip(blocks, select(circuit, weights), strict=True):
        place_on_rows(block, circuit, data, control)
    error, used = sum(block.error for block in blocks), sum(map(_used, blocks))
    return type(blocks[0])(circuit, problem, COMPOSED, 1 / sum(weights), error, error_used=used)


def _cx(block: Encoding) -> float:
    return Cost.of(block.circuit.gates).cx


def place_on_rows(
    block: Encoding, circuit: Circuit, data: Qubits, control: int | None = None
) -> frozenset[int]:
    return on_rows(block).place(circuit, data, control)


def on_rows(block: B) -> B:
    """The block, made to fail outside its rows, where arithmetic takes its target to be zero."""
    if block.acts_as == "state" or block.problem.rows.full or block.padded:
        return block
    circuit, data = start(block.data_qubits, block.circuit.registers[0].about)
    for offset, span in block.problem.rows.axes():
        keep_rows(circuit, data[offset : offset + span.bits], span.first, span.last)
    return replace(block, circuit=circuit, ones=block.place(circuit, data), padded=True)


def _used(block: Encoding) -> float:
    """The part of `block.error` that its approximation uses."""
    return block.error * (1 - block.spare_epsilon / block.epsilon) if block.epsilon else 0.0
