"""Tensor products of targets. The first factor has the lowest qubits, as a first axis does."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any, Generic, TypeVar

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import (
    Array,
    Column,
    Diagonal,
    Eigenvector,
    HasEntries,
    Operator,
    Problem,
    State,
    as_indices,
    to_json,
)
from qaa_cli.problems.composites.base import Composite, bracketed
from qaa_cli.problems.rows import Rows

Part = TypeVar("Part", bound=Problem)
Listed = TypeVar("Listed", bound=HasEntries)


@dataclass(frozen=True)
class TensorProduct(Composite, Generic[Part]):
    """`tensor_product_of` picks the subclass that suits the factors."""

    factors: tuple[Part, ...]
    kind = "tensor-product"

    def check_qubits(self) -> None:
        limits.check("the number of data qubits", self.bits, limits.QUBITS)

    @property
    def parts(self) -> Sequence[Problem]:
        return self.factors

    @cached_property
    def bits(self) -> int:
        return sum(factor.bits for factor in self.factors)

    @cached_property
    def rows(self) -> Rows:
        return Rows(tuple(span for factor in self.factors for span in factor.rows.spans))

    @cached_property
    def bound(self) -> float:
        return math.prod(factor.bound for factor in self.factors)

    @cached_property
    def norm(self) -> float:
        return math.prod(each.norm if each.norm_is_known else each.bound for each in self.factors)

    @cached_property
    def peak(self) -> float:
        def size(factor: Problem) -> float:
            if isinstance(factor, Composite):
                return factor.peak
            return factor.norm if factor.norm_is_known else factor.bound

        return math.prod(map(size, self.factors))

    @property
    def norm_is_known(self) -> bool:
        return all(factor.norm_is_known for factor in self.factors)

    @property
    def _offsets(self) -> list[int]:
        return list(accumulate((factor.bits for factor in self.factors[:-1]), initial=0))

    def _split(self, indices: Any) -> Iterator[tuple[Part, Any]]:
        """Each factor, with its own bits of these basis states."""
        for factor, offset in zip(self.factors, self._offsets, strict=True):
            yield factor, indices >> offset & ((1 << factor.bits) - 1)

    def _join(self, columns: Sequence[Column]) -> Column:
        count = math.prod(len(column.values) for column in columns)
        if count > limits.TABLE_ROWS:
            return Column(as_indices([], self.bits), np.zeros(0), False)
        indices, values = as_indices([0], self.bits), np.ones(1)
        for column, offset in zip(columns, self._offsets, strict=True):
            own = as_indices((index << offset for index in column.indices.tolist()), self.bits)
            indices = np.add.outer(own, indices).ravel()
            values = np.multiply.outer(column.values, values).ravel()
        return Column(indices, values, all(column.complete for column in columns))

    def features(self) -> list[int]:
        """Each factor's features, beside the other factors' last rows."""
        last = self.rows.last
        return [
            last + ((mark - factor.rows.last) << offset)
            for factor, offset in zip(self.factors, self._offsets, strict=True)
            for mark in factor.features()
        ]

    def describe(self) -> str:
        return f"the tensor product of {', '.join(map(bracketed, self.factors))}"

    def to_json(self) -> dict[str, Any]:
        return {"factors": [to_json(factor) for factor in self.factors]}


class OperatorTensorProduct(TensorProduct[Operator], Operator):
    def apply(self, vectors: Array) -> Array:
        columns = vectors.shape[1]
        for factor, offset in zip(self.factors, self._offsets, strict=True):
            split = vectors.reshape(-1, 2**factor.bits, columns << offset).swapaxes(0, 1)
            applied = factor.apply(split.reshape(len(split), -1)).reshape(split.shape)
            vectors = applied.swapaxes(0, 1).reshape(-1, columns)
        return vectors

    def column(self, index: int) -> Column:
        return self._join([factor.column(own) for factor, own in self._split(index)])

    def adjoint(self) -> Operator:
        return OperatorTensorProduct(tuple(factor.adjoint() for factor in self.factors))

    def eigenvectors(self, count: int, seed: int) -> list[int]:
        """Products of the factors' eigenvectors, if all offer some."""
        offered = [_eigenvectors(each, count, seed + i) for i, each in enumerate(self.factors)]
        if not all(offered):
            return []
        steps = range(max(map(len, offered)))
        placed = list(zip(offered, self._offsets, strict=True))
        return [sum(own[i % len(own)] << offset for own, offset in placed) for i in steps]

    def eigenvector(self, label: int) -> Eigenvector:
        parts = [_eigenvector(factor, own) for factor, own in self._split(label)]
        tensors = [tensor for part in parts for tensor in part.tensors]
        return Eigenvector(math.prod(part.value for part in parts), tensors)


def _eigenvectors(factor: Operator, count: int, seed: int) -> list[int]:
    """A diagonal offers none by itself, but each of its basis states is one."""
    if not isinstance(factor, Diagonal):
        return factor.eigenvectors(count, seed)
    rows, rng = factor.rows, random.Random(seed)
    return [rows.last, *(rows.nth(rng.randrange(rows.count)) for _ in range(count - 1))]


def _eigenvector(factor: Operator, label: int) -> Eigenvector:
    if not isinstance(factor, Diagonal):
        return factor.eigenvector(label)
    tensors = [np.eye(2)[label >> bit & 1].reshape(1, 2, 1) for bit in range(factor.bits)]
    return Eigenvector(factor.column(label).values[0], tensors)


class _TensorProductOfEntries(TensorProduct[Listed], HasEntries):
    def entries(self, indices: Array) -> Array:
        own = ((each, as_indices(at.tolist(), each.bits)) for each, at in self._split(indices))
        return np.asarray(math.prod(factor.entries(at) for factor, at in own))


class DiagonalTensorProduct(_TensorProductOfEntries[Diagonal], Diagonal):
    def adjoint(self) -> Diagonal:
        return DiagonalTensorProduct(tuple(factor.adjoint() for factor in self.factors))


class StateTensorProduct(_TensorProductOfEntries[State], State):
    def support(self) -> Column | None:
        known = [column for factor in self.factors if (column := factor.support())]
        joined = self._join(known) if len(known) == len(self.factors) else None
        return joined if joined and joined.complete else None


def tensor_product_of(factors: Iterable[Problem]) -> Problem:
    listed: Any = tuple(factors)
    if not listed:
        raise QaaError("a tensor product needs at least one block")
    if all(isinstance(factor, Diagonal) for factor in listed):
        return DiagonalTensorProduct(listed)
    if all(isinstance(factor, Operator) for factor in listed):
        return OperatorTensorProduct(listed)
    if all(isinstance(factor, State) for factor in listed):
        return StateTensorProduct(listed)
    raise QaaError("a tensor product takes all states or all operators, and not both")
