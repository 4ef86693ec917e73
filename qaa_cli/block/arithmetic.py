"""Sums, products and multiples of blocks."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace

from qaa_cli import limits
from qaa_cli.block.base import Block, start
from qaa_cli.block.primitives import identity
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.errors import QaaError
from qaa_cli.gates.comparators import keep_rows
from qaa_cli.problems.base import check_count, whole
from qaa_cli.problems.products import factors_of, product_of
from qaa_cli.problems.sums import sum_of, terms_of

COMPOSED = "composed"


def scaled(block: Block, factor: complex) -> Block:
    """factor × block. The gates stay: its size goes into the scale, and its phase is global."""
    size, held = abs(factor), block.held_norm
    if not 1e-100 < size < 1e100:
        raise QaaError(f"a block's factor must be between 1e-100 and 1e100, not {size}")
    return Block(
        block.circuit.with_gates(block.circuit.gates, cmath.phase(factor)),
        sum_of((factor * weight, part) for weight, part in terms_of(block.problem)),
        COMPOSED,
        block.scale / size,
        block.error * size,
        block.ones,
        held_norm=(lambda: size * held()) if held else None,
        error_used=_used(block) * size,
    )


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
    ones: frozenset[int] = frozenset()
    scale, norm, error, used = 1.0, 1.0, 0.0, 0.0
    for block in reversed(blocks):
        ones |= place_on_rows(block, circuit, data)
        error = error * (block.problem.bound + block.error) + norm * block.error
        used = used * (block.problem.bound + _used(block)) + norm * _used(block)
        scale, norm = scale * block.scale, norm * block.problem.bound
    if scale < 1e-300:
        raise QaaError("the product's scale is below 1e-300, so no run would ever succeed")
    return Block(circuit, problem, COMPOSED, scale, error, ones, error_used=used)


def add(first: Block, second: Block) -> Block:
    """The sum: a new qubit chooses between the blocks, with weights that undo their scales."""
    problem = sum_of(terms_of(first.problem) + terms_of(second.problem))
    circuit, data = start(problem.bits)
    (select,) = circuit.register("select", 1, "flag", "each chooses between the terms of a sum")
    with circuit.compute() as weights:
        if first.scale == second.scale:
            circuit.add("h", select)
        else:
            circuit.add("ry", select, angle=2 * math.atan(math.sqrt(first.scale / second.scale)))
    for block in (first, second):
        circuit.add("x", select, conjugating=True)
        place_on_rows(block, circuit, data, select)
    circuit.uncompute(weights)
    scale = 1 / (1 / first.scale + 1 / second.scale)
    error, used = first.error + second.error, _used(first) + _used(second)
    return Block(circuit, problem, COMPOSED, scale, error, error_used=used)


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
