"""The search for a short circuit U that turns the first qubit of a window to 0.

    leak(U) = ‖ ⟨1|₀ U Σₖ wₖ |vₖ⟩⟨k| ‖

Here vₖ and wₖ are the window's Schmidt vectors and coefficients. The search is ours.
"""

from __future__ import annotations

import numpy as np

from qaa_cli.methods.mps.ansatz import Batch, Goal, brickwork, coupled, optimise, turns
from qaa_cli.tensors.mps import Array

_MOST_CHILDREN = 24  # in a generation; more find shorter circuits, in proportionally more time
_WORK = 300_000  # matrix entries in one generation, which sets the children of a large window
_CHILDREN_EACH = 6  # of one parent; more favour the best parents over variety
_CHANCE_TO_APPEND = 0.25  # appending is safe, and inserting a CX may leave a local minimum
_FLAT_WEIGHT = 15  # times the allowed leak; less is easier to fit, and further from the real goal
_HEAVY_WEIGHT = 1000  # times the allowed leak; such a vector must have all its entries cleared
_ROUNDING = 1e-15


class Search:
    """A population of circuits that gain a CX in each generation, and are then fitted again.

    Args:
        vectors: The window's Schmidt vectors, as columns.
        weights: Their Schmidt coefficients.
        rng: The source of every random choice.
        on_line: Whether only neighbouring qubits may share a CX.
    """

    def __init__(
        self, vectors: Array, weights: Array, rng: np.random.Generator, on_line: bool = False
    ) -> None:
        self.vectors, self.weights, self.rng = vectors, weights, rng
        self.width = len(vectors).bit_length() - 1
        self.is_complex, self.on_line = np.iscomplexobj(vectors), on_line
        self.pairs = coupled(self.width, on_line)
        self.with_first = [pair for pair in self.pairs if pair < self.width - 1]
        self.population: Batch | None = None

    def grow(self, leak: float) -> tuple[Batch, float] | None:
        """The next generation's best circuit, and its leak. None once they are far too long."""
        if self.population is None:
            children = self._first_generation(leak)
        elif self.population.cx < 1.5 * self._cx_to_clear(len(self.weights)) + 4:
            children = self._children(self.population)
        else:
            return None
        # The true weights span many decades, which makes narrow valleys and many local minima. So
        # the first fits give all the heavier vectors the same weight.
        flat = self._goal(np.minimum(self.weights, _FLAT_WEIGHT * leak))
        enough = _ROUNDING * float(np.linalg.norm(flat.columns))
        children, _ = optimise(children, flat, enough=enough, steps=15)
        better_half = children[: (len(children) + 1) // 2]
        children, _ = optimise(better_half, flat, enough=enough, steps=20, finish_best=True)
        self.population, leaks = optimise(
            children, self._goal(self.weights), enough=_ROUNDING, steps=12, finish_best=True
        )
        return self.population[:1], float(leaks[0])

    def _goal(self, weights: Array) -> Goal:
        return Goal(np.ascontiguousarray(self.vectors * weights), rows=len(self.vectors) // 2)

    def _cx_to_clear(self, vectors: int) -> int:
        """The CX with as many angles as these many Schmidt vectors have entries to clear."""
        half = len(self.vectors) // 2
        return min(vectors, half) * half // 2

    def _affordable_children(self, cx: int) -> int:
        entries = (cx + 2) * (4**self.width * (3 if self.is_complex else 1) + 100)
        return int(np.clip(_WORK // entries, 1, _MOST_CHILDREN if self.width > 2 else 4))

    def _first_generation(self, leak: float) -> Batch:
        """One CX in a narrow window. A wide one skips the lengths that are surely too short."""
        heavy = int(np.count_nonzero(self.weights > _HEAVY_WEIGHT * leak))
        cx = max(self._cx_to_clear(heavy) * 4 // 5, 1) if self.width > 3 else 1
        count = self._affordable_children(cx)
        layers = (brickwork(self.width, cx, self.rng, self.on_line) for _ in range(count))
        pairs = np.array([[*each, 0] for each in layers])
        # The last CX does nothing for the leak unless it acts on the first qubit.
        pairs[:, -2] = self.rng.integers(len(self.with_first), size=count)
        return Batch.random(self.width, cx, pairs, self.rng, is_complex=self.is_complex)

    def _children(self, parents: Batch) -> Batch:
        count = self._affordable_children(parents.cx)
        # Where children are costly, a long circuit grows by several CX at a time.
        added = 1 if count == _MOST_CHILDREN else 1 + parents.cx // 16
        children = []
        for child in range(count):
            parent = child // _CHILDREN_EACH % len(parents)
            layers = parents.pairs[parent], parents.gates[parent]
            is_appended = child == 0 or self.rng.random() < _CHANCE_TO_APPEND
            for _ in range(added):
                layers = self._appended(*layers) if is_appended else self._inserted(*layers)
            children.append(layers)
        pairs, gates = map(np.array, zip(*children, strict=True))
        return Batch(self.width, parents.cx + added, pairs, gates)

    def _appended(self, pairs: Array, gates: Array) -> tuple[Array, Array]:
        """With a last CZ on the first qubit. That keeps the leak, so the child is no worse."""
        choices = [pair for pair in self.with_first if pair != pairs[-2]] or [0]
        gates = np.concatenate([gates, [[np.eye(2), np.eye(2)]]])
        gates[-2, 1] = turns(self.rng.normal(size=2 if self.is_complex else 1))
        return np.insert(pairs, -1, self.rng.choice(choices)), gates

    def _inserted(self, pairs: Array, gates: Array) -> tuple[Array, Array]:
        """With a CZ anywhere. That spoils the fit, which may then find a better minimum."""
        at, pair = self.rng.integers(len(pairs)), self.pairs[self.rng.integers(len(self.pairs))]
        return np.insert(pairs, at, pair), np.insert(gates, at, np.eye(2), axis=0)
