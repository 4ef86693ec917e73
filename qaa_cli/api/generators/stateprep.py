"""The generator that puts a number, or a list of numbers, on amplitudes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from qaa_cli import limits
from qaa_cli.api import arguments
from qaa_cli.api.generators.shared import checked_options, generator
from qaa_cli.errors import QaaError, warn
from qaa_cli.methods.choice.job import Job
from qaa_cli.methods.choice.options import Options
from qaa_cli.problems.functions.density import Density
from qaa_cli.problems.sparse import SparseValues
from qaa_cli.problems.stateprep import GivenValues, Histogram, StatePrep, Values, as_vector

_DEFAULT_VALUE_BITS = 16  # n for a vector, when none is given
_CROWDED = 0.9  # the share of the samples in one bin at which a histogram says little of them


@generator
def stateprep(
    n: int | None = None,
    *,
    signed: bool = False,
    complex: bool = False,
    values: Iterable[complex] | Mapping[int, complex] | None = None,
    epsilon: float | None = None,
    relative: bool = False,
    density: bool = False,
    histogram: int | None = None,
    length: int | None = None,
    flatten: bool = False,
    oracle: str | None = None,
    index_register: str | Sequence[str] | None = None,
    value_register: str | Sequence[str] | None = None,
    **options: Unpack[Options],
) -> Job:
    """Put a number on an amplitude: |x⟩ → (x/2^n)·|x⟩, exactly.

    With `values` or `oracle`, prepare the state Σ vᵢ|i⟩ instead.

    Args:
        n: The bits of the number. With `values` it defaults to 16, and a method that looks the
            values up keeps each to 2^-n of the largest.
        signed: Read x in two's complement, over 2^(n-1).
        complex: Take 2n qubits, the low n for the real part and the high n for the imaginary.
        values: The amplitudes of a state, as a list or as a mapping from index to value. They
            need not be normalised.
        epsilon: How far each of the values may be off, or for a density the length of the error.
            Without it the default method is exact.
        relative: Take epsilon as a share of the largest |vᵢ|.
        density: Take the values as weights, and prepare Σ √(vᵢ/Σv)|i⟩, whose length is 1.
        histogram: Take the values as raw samples, and prepare the density of their counts in this
            many equal bins, from the least sample to the greatest. The block keeps the midpoints.
        length: The length of the vector, up to 2^64. The entries that are not given are 0.
        flatten: Take a table of any shape as the values, row by row.
        oracle: The OpenQASM text of a circuit from (i, 0) to (i, xᵢ). Then vᵢ is xᵢ/2^n.
        index_register: The oracle's qubits that hold i, lowest bit first: names of registers, or
            slices such as "q[0:2]", which includes its end. By default, the first register.
        value_register: Those that hold xᵢ. By default, the first register that is not the index.
        **options: The options of all generators.

    Returns:
        The block: an operator, or a state with `values` or `oracle`.

    Example:
        >>> import qaa_cli as qaa
        >>> qaa.stateprep(2).to_matrix().diagonal().real.round(6)
        array([0.  , 0.25, 0.5 , 0.75])
    """
    options = checked_options("stateprep", options)
    arguments.at_most_one("the numbers", values=values, oracle=oracle)
    n = arguments.whole(n)
    signed = arguments.switch(signed, "--signed")
    is_complex = arguments.switch(complex, "--complex")
    epsilon, relative = arguments.epsilon(epsilon), arguments.switch(relative, "--relative")
    density = arguments.switch(density, "--density")
    flatten = arguments.switch(flatten, "--flatten")
    for_values = {"epsilon": epsilon, "density": density, "length": length, "flatten": flatten}
    if histogram is not None:
        for_values["histogram"] = arguments.count(histogram, "--histogram", limits.TABLE_ROWS)
    if values is None and (given_flags := [name for name, value in for_values.items() if value]):
        raise QaaError(f"--{given_flags[0]} goes with --values")
    if relative and epsilon is None:
        raise QaaError("--relative goes with --epsilon")
    if epsilon and n is not None:
        raise QaaError("-n and --epsilon each give the accuracy of the values; use only one")
    if oracle is None and (index_register or value_register):
        raise QaaError("--index-register and --value-register go with --oracle")
    if values is not None:
        n = _DEFAULT_VALUE_BITS if n is None else n
        if histogram is None:
            # The values show by themselves whether they are signed or complex.
            given = _given_values(values, n, length, flatten)
        else:
            given = _histogram(values, n, int(histogram), length, flatten)
        if density or histogram:
            return Job("stateprep", Density(_square_roots(given)), options, epsilon or 0.0)
        if epsilon:
            epsilon *= given.peak if relative else 1
            given = given.within(epsilon)
        return Job("stateprep", given, options, epsilon or 0.0)
    if oracle is not None:
        from qaa_cli.oracles import read_oracle

        problem, circuit = read_oracle(
            oracle,
            n,
            signed=signed,
            is_complex=is_complex,
            index_register=index_register,
            value_register=value_register,
        )
        return Job("stateprep", problem, options, epsilon=0.0, settings={"oracle": circuit})
    if n is None:
        raise QaaError("give the number of bits with -n, or use --values or --oracle")
    return Job("stateprep", StatePrep(n, signed, is_complex), options, epsilon=0.0)


def _given_values(values: Any, n: int, length: Any, flatten: bool) -> GivenValues:
    if length is not None:
        length = arguments.count(length, "the length", 2**limits.SPARSE_BITS)
    if flatten:
        if length is not None:
            raise QaaError("--flatten takes the length from the table; leave out --length")
        table = arguments.table(values, "the values", complex)
        shape = tuple(size for size in table.shape if size > 1)
        numbers = as_vector(table.ravel(), "the values")
        return Values(numbers, n, shape=shape if len(shape) > 1 else ())
    if hasattr(values, "tocoo") and math.prod(values.shape) == max(values.shape):
        # One of SciPy's sparse arrays, with a single row or column.
        sparse = values.tocoo(copy=True)
        sparse.sum_duplicates()
        indices = sparse.col if sparse.shape[-1] > 1 else sparse.row
        length = length or max(sparse.shape)
        values = dict(zip(indices.tolist(), sparse.data, strict=True))
    if isinstance(values, Mapping):
        indices, numbers = arguments.sparse_entries(values, "the values")
        numbers = as_vector(numbers, "the values")
        return SparseValues(numbers, n, indices=tuple(indices), length=length or max(indices) + 1)
    hint = "; use --flatten to take a table row by row"
    numbers = as_vector(arguments.vector(values, "the values", hint=hint), "the values")
    if length is None or length == len(numbers):
        return Values(numbers, n)
    if length < len(numbers):
        raise QaaError(f"there are {len(numbers):,} values, and --length is only {length:,}")
    return SparseValues(numbers, n, indices=tuple(range(len(numbers))), length=length)


def _histogram(values: Any, n: int, bins: int, length: Any, flatten: bool) -> Histogram:
    if length is not None:
        raise QaaError("--histogram takes a plain list of samples, with no indices or --length")
    if flatten:
        values = arguments.table(values, "the samples").ravel()
    hint = "; use --flatten to take a whole table"
    samples = arguments.numbers(values, "the samples", hint=hint)
    if not (bounded := abs(samples) < 1e100).all():
        bad = int(np.argmin(bounded))
        raise QaaError(f"sample {bad + 1:,} is {samples[bad]:.3g}, which no bin can hold")
    if not len(samples):
        raise QaaError("there are no samples")
    lower, upper = float(samples.min()), float(samples.max())
    if (upper - lower) / bins <= 4 * math.ulp(max(-lower, upper)):
        raise QaaError(f"every sample is {lower:.12g}, so there is no range to cut into bins")
    counts, _ = np.histogram(samples, bins)
    if bins > 2 and counts.max() >= _CROWDED * len(samples):
        warn(
            f"{counts.max():,} of the {len(samples):,} samples are in one bin, since the bins run "
            f"from {lower:.6g} to {upper:.6g}; take out any outliers, or use more bins"
        )
    return Histogram(counts, n, edges=(lower, upper))


def _square_roots(weights: GivenValues) -> GivenValues:
    is_wrong = (weights.values.real < 0) | (weights.values.imag != 0)
    if is_wrong.any():
        bad = int(np.argmax(is_wrong))
        raise QaaError(
            f"a density must be real and not negative, and value {bad + 1:,} is "
            f"{weights.values[bad]:.3g}"
        )
    return replace(weights, values=np.sqrt(weights.values))
