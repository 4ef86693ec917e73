"""The runs that a check consists of, and which inputs to run when there are too many."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import chain, islice, zip_longest
from typing import Literal, NamedTuple, Protocol

from qaa_cli.problems.base import Problem
from qaa_cli.problems.rows import Rows, Span
from qaa_cli.verification.comparison import Comparison

# "only" is the one basis state that the user has named, and "basis" one of many.
Kind = Literal["state", "matrix", "superposition", "only", "basis", "eigenvector", "wave"]

_AMPLE_RANDOM = 24  # inputs; with this many, the edges may take two thirds of a check


class Probe(NamedTuple):
    """One run. `number` is the basis state, an eigenvector's or wave's label, or a seed."""

    kind: Kind
    number: int = 0
    string: int = 0  # of outcomes, for a file that measures midway


class ProbePlan(NamedTuple):
    probes: list[Probe]
    inputs: int  # how many inputs they cover
    coverage: str  # the same in words
    seconds: float = 0.0  # a rough estimate for each probe; 0 where it is not known
    by_amplitude: bool = False  # whether the probes give only some amplitudes, and no length
    is_complete: bool = False  # whether they cover every input, or every amplitude of a state

    @classmethod
    def whole_state(cls, seconds: float = 0.0, seed: int = 0) -> ProbePlan:
        how = "every amplitude of the state"
        return cls([Probe("state", seed)], 1, how, seconds, is_complete=True)

    @classmethod
    def one_by_one(
        cls,
        problem: Problem,
        inputs: list[int],
        labels: list[int],
        seconds: float = 0.0,
        waves: int = 0,
    ) -> ProbePlan:
        """A run for each of these basis states, each of these eigenvectors, and so many waves."""
        total, parts = problem.rows.count, []
        if len(inputs) == total:
            parts.append(f"all {total:,} inputs, one by one")
        elif inputs:
            parts.append(f"{len(inputs)} edge and random inputs of {in_words(total)}")
        if labels:
            parts.append(f"{len(labels)} eigenvectors, each of which spans every row")
        if waves:
            parts.append(f"{waves} sine waves, each of which spans every row")
        runs = [Probe("basis", index) for index in inputs]
        runs += [Probe("eigenvector", label) for label in labels]
        runs += [Probe("wave", number) for number in range(waves)]
        # Basis states and eigenvectors overlap, so together they do not add up to every input.
        covered = len(runs) if len(runs) < total else max(len(inputs), len(labels))
        return cls(runs, covered, ", and ".join(parts), seconds, is_complete=len(inputs) == total)


class Checker(Protocol):
    """What runs one file's probes on one engine."""

    def plan(self, seed: int, inputs: int | None) -> ProbePlan:
        """The probes for one string of outcomes. `inputs` is how many to run of too many."""

    def run(self, probe: Probe, tolerance: float | None) -> list[Comparison]:
        """`tolerance` is the caller's, in the units of the header's epsilon.

        There may be no comparison for an eigenvector or wave that is too entangled to run.
        """


def in_words(total: int) -> str:
    return f"{total:,}" if total < 10**9 else f"2^{(total - 1).bit_length()}"


def random_rows(rows: Rows, count: int, rng: random.Random) -> list[int]:
    return [rows.nth(rng.randrange(rows.count)) for _ in range(count)]


def basis_inputs(problem: Problem, count: int, seed: int) -> list[int]:
    """Ends, borders, carries and single bits, and random inputs for a third to a half."""
    rows = problem.rows
    if rows.count <= count:
        return [rows.nth(i) for i in range(rows.count)]
    rng = random.Random(seed)
    # A check that affords more inputs than there are edges goes on with the checkpoints.
    telling = chain(_edge_inputs(problem), problem.checkpoints()[:count].tolist())
    edges = dict.fromkeys(x for x in telling if rows.contains(x))
    fewest_random = max(count // 3, min(count // 2, _AMPLE_RANDOM))
    chosen = dict.fromkeys(islice(edges, count - fewest_random))
    # One input from each of equal stretches, so that no piece of a function is left out.
    stretches = count - len(chosen)
    for i in range(stretches):
        low, high = (rows.count * end // stretches for end in (i, i + 1))
        chosen[rows.nth(rng.randrange(low, high))] = None
    while len(chosen) < count:
        chosen[rows.nth(rng.randrange(rows.count))] = None
    return list(chosen)


def padding_inputs(rows: Rows, count: int, seed: int) -> list[int]:
    """Basis states past the last row: the first two, the last two, and then random ones."""
    every = range(rows.last + 1, 2**rows.bits)
    rng, chosen = random.Random(seed), dict.fromkeys([*every[:2], *every[-2:]])
    while len(chosen) < min(count, every.stop - every.start):
        chosen[rng.randrange(every.start, every.stop)] = None
    return list(chosen)


def edge_count(problem: Problem) -> int:
    return len(set(_edge_inputs(problem)))


def _edge_inputs(problem: Problem) -> Iterator[int]:
    """The most telling first, so that any start of the list is a fair choice."""
    axes = list(problem.rows.axes())
    rng = random.Random(0)
    along = [list(_edges(span)) for _, span in axes]
    # On a grid, the axes take their edges together, and then one at a time.
    together = (
        sum(
            (rng.choice(edges) if number is None else number) << offset
            for number, edges, (offset, _) in zip(numbers, along, axes, strict=True)
        )
        for numbers in zip_longest(*along)
    )
    yield from islice(together, 6)
    yield from chain.from_iterable((mark - 1, mark) for mark in problem.features())
    yield from together
    for edges, (offset, span) in zip(along, axes, strict=True) if len(axes) > 1 else ():
        for number in edges[:4]:
            anywhere = problem.rows.nth(rng.randrange(problem.rows.count))
            yield anywhere & ~((2**span.bits - 1) << offset) | number << offset


def _edges(span: Span) -> Iterator[int]:
    n, first, last = span
    alternating = (2**n - 1) // 3  # 0101…
    numbers = [first, last, first + 1, last - 1, alternating, 2 * (2**n - 1) // 3]

    def priority(bit: int) -> tuple[int, int]:
        """Both ends, and then the halves, quarters and so on, in case the list is cut short."""
        roundness = n if bit in (0, n - 1) else (bit + 1) & -(bit + 1)
        return roundness, bit

    for bit in sorted(range(n), key=priority, reverse=True):
        numbers += 2**bit, 2**bit - 1  # a borrow and a carry that run through `bit` places
    for step in (2, 3, 5, 8):
        numbers += first + step, last - step
    return (number for number in numbers if first <= number <= last)
