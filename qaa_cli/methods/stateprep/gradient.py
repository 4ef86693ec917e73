"""x/2^n as the mean of one random bit of x (after Bausch's amplitude gradient, arXiv:2009.10709).

The weights 2^-i are a product state on about log₂ n coins. An in-place tree moves the bit that
the coins choose to its root, a rotation reads it, and the tree is undone. A node takes one CX and
one relative-phase Toffoli each way, so the whole takes under 8n CX and 2n Toffolis.

The last rotation can read up to four qubits for less than the nodes that would merge them. So the
top few bits skip the tree, and the others go through up to four trees that share the coins. The
flags are `coin` and `flag`. The trees are ours.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit, Qubits, inverse
from qaa_cli.circuit.cost import Cost
from qaa_cli.gates.amplitudes.states import coin_angle, rotate_unless, staircase
from qaa_cli.gates.tables.multiplexer import amplitudes
from qaa_cli.methods.choice.request import Request
from qaa_cli.problems.stateprep import StatePrep

_MOST_READ = 4  # qubits of each number that the last rotation reads; each doubles its CX


class Forest(NamedTuple):
    """How the bits of a number are shared out among the trees."""

    direct: int  # top bits that the rotation reads with no tree
    trees: int
    leaves: int  # of each tree

    @property
    def coins(self) -> int:
        return (self.leaves - 1).bit_length()

    def cost(self, is_complex: bool) -> Cost:
        parts = 2 if is_complex else 1
        nodes = parts * self.trees * (self.leaves - 1)
        terms = parts * 2 ** (parts * (self.direct + self.trees))  # of the last rotation
        uneven = 2 * max(self.leaves.bit_count() - 2, 0)  # for coins on a tree's short last path
        return Cost(
            cx=8 * nodes + terms + uneven,
            t=8 * nodes,
            rotations=terms + 2 * self.coins + uneven,
            depth=10 * nodes + 2 * (terms + uneven),
        )


def _cheapest_forest(problem: StatePrep, request: Request) -> Forest:
    n = problem.n
    least_direct = 1 if problem.signed else 0  # No tree can give a sign bit its negative weight.
    forests = [
        Forest(direct, trees, (n - direct) // trees)
        for direct in range(least_direct, min(n, _MOST_READ))
        for trees in range(1, _MOST_READ + 1 - direct)
        if (n - direct) % trees == 0
    ]
    if n <= _MOST_READ:
        forests.append(Forest(direct=n, trees=0, leaves=1))

    def rank(forest: Forest) -> tuple[float, ...]:
        excess = max(problem.bits + forest.coins + 1 - request.max_qubits, 0)
        return excess, request.weigh(forest.cost(problem.complex)), forest.leaves

    return min(forests, key=rank)


def candidates(problem: StatePrep, request: Request) -> Iterator[Block]:
    yield build(problem, request)


def build(problem: StatePrep, request: Request | None = None) -> Block:
    direct, trees, leaves = forest = _cheapest_forest(problem, request or Request())
    circuit, data = start(problem.bits)
    coins = circuit.register("coin", forest.coins, "flag", "picks a bit by its weight")
    (flag,) = circuit.register("flag", 1, "flag", "its 0 state carries the amplitude")
    decay = trees * math.log(2)

    product_state = Circuit()
    for level, coin in enumerate(coins):
        product_state.add("ry", coin, angle=2 * coin_angle(decay, level))
    if coins:
        circuit.note("Give each bit its weight")
    overlap = _prepare_coins(circuit, coins, leaves, decay)

    read: list[int] = []
    weights: list[complex] = []
    with circuit.compute() as selection:
        if coins:
            circuit.note("Move the chosen bits to the roots of their trees")
        for part, unit in enumerate([1, 1j] if problem.complex else [1]):
            top_down = data[part * problem.n : (part + 1) * problem.n][::-1]
            read += top_down[:direct]
            read += [_select(circuit, top_down[direct + i :: trees], coins) for i in range(trees)]
            weights += [unit * weight for weight in _weights(problem, direct, trees)]
    circuit.note("Put their weighted sum on the flag")
    chosen = np.arange(2 ** len(read))[:, None] >> np.arange(len(read)) & 1
    amplitudes(circuit, read, flag, chosen @ np.array(weights) / problem.norm)
    circuit.uncompute(selection, "Undo the trees, and add over the choices")
    circuit.extend(inverse(product_state.gates))
    return Block(circuit, problem, "gradient", overlap / problem.norm)


def _weights(problem: StatePrep, direct: int, trees: int) -> list[float]:
    """The weight of each direct bit, and the total weight of each tree's leaves."""
    weights = [0.5 ** (i + 1 - problem.signed) for i in range(problem.n)]
    if problem.signed:
        weights[0] = -weights[0]
    return weights[:direct] + [math.fsum(weights[direct + i :: trees]) for i in range(trees)]


def _select(circuit: Circuit, leaves: Qubits, coins: Qubits) -> int:
    """Move the leaf whose number is in `coins` to the first leaf's qubit, and return that qubit.

    A node that has no second half ignores its coin.
    """
    if len(leaves) == 1:
        return leaves[0]
    level = (len(leaves) - 1).bit_length() - 1
    first = _select(circuit, leaves[: 2**level], coins)
    second = _select(circuit, leaves[2**level :], coins)
    circuit.add("cx", first, second)
    circuit.add("rccx", coins[level], second, first)
    return first


def _prepare_coins(circuit: Circuit, coins: Qubits, leaves: int, decay: float) -> float:
    """Prepare the coins, and return the overlap of their state with the plain product state.

    Unless `leaves` is a power of two, the nodes on the tree's last path have a short second half,
    and their coins need other odds on that path. A leaf's weight is the product of its amplitudes
    here and in the product state that is undone, so changing this side alone is enough.
    """
    levels = [i for i in range(leaves.bit_length()) if leaves >> i & 1][1:]
    angles, loss = [], 0.0  # `loss` is 1 minus the overlap of the levels so far
    for level in levels:
        plain = coin_angle(decay, level)
        # The weight of the short second half, as a share of what a whole one would have.
        short = math.expm1(-decay * (leaves % 2**level)) / math.expm1(-decay * 2**level)
        angle = math.atan(math.tan(plain) * short / (1 - loss))
        loss = 2 * math.sin((angle - plain) / 2) ** 2 + math.sin(angle) * math.sin(plain) * loss
        angles.append(angle)
    staircase(circuit, [coins[level] for level in reversed(levels)], angles[::-1])
    for level, coin in enumerate(coins):
        if level not in levels:
            circuit.add("ry", coin, angle=2 * coin_angle(decay, level))
        elif level != levels[-1]:
            above = levels[levels.index(level) + 1]
            rotate_unless(circuit, coins[above], coin, coin_angle(decay, level))
    return 1 - loss
