"""The generator that puts a number, or a list of numbers, on amplitudes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Unpack

from qaa_cli.api import arguments
from qaa_cli.api.generators import checked_options, generator
from qaa_cli.errors import QaaError
from qaa_cli.methods.job import Job
from qaa_cli.options import Options
from qaa_cli.problems.stateprep import StatePrep, Values, as_vector

_DEFAULT_VALUE_BITS = 16  # n for a vector, when none is given


@generator
def stateprep(
    n: int | None = None,
    *,
    signed: bool = False,
    complex: bool = False,
    values: Iterable[complex] | Mapping[int, complex] | None = None,
    oracle: str | None = None,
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
        oracle: The OpenQASM text of a circuit from (i, 0) to (i, xᵢ). Then vᵢ is xᵢ/2^n.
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
    signed, is_complex = (
        arguments.switch(signed, "--signed"),
        arguments.switch(complex, "--complex"),
    )
    if values is not None:
        # The values show by themselves whether they are signed or complex.
        listed = as_vector(arguments.vector(values, "the values").tolist(), "the values")
        state = Values(tuple(listed.tolist()), _DEFAULT_VALUE_BITS if n is None else n)
        return Job("stateprep", state, options, epsilon=0.0)
    if oracle is not None:
        from qaa_cli.verification.oracle import read_oracle

        problem, circuit = read_oracle(oracle, n, signed=signed, is_complex=is_complex)
        return Job("stateprep", problem, options, epsilon=0.0, settings={"oracle": circuit})
    if n is None:
        raise QaaError("give the number of bits with -n, or use --values or --oracle")
    return Job("stateprep", StatePrep(n, signed, is_complex), options, epsilon=0.0)
