"""The costs of one job over a range of sizes, errors and methods."""

from __future__ import annotations

import inspect
import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from qaa_cli import progress
from qaa_cli.api import arguments
from qaa_cli.api.costs import with_routing
from qaa_cli.api.generators.shared import compare
from qaa_cli.api.sources import document_of
from qaa_cli.block import Block
from qaa_cli.costs.counting import count
from qaa_cli.costs.sweep import Sweep
from qaa_cli.errors import QaaError, no_method
from qaa_cli.methods.choice.job import Job
from qaa_cli.qasm.clifford_t import synthesis_error
from qaa_cli.qasm.t_gates import t_count


def sweep(
    generator: Callable[..., Block],
    *,
    n: Iterable[int | Sequence[int]] | None = None,
    epsilon: Iterable[float] | None = None,
    method: str | Iterable[str] | None = None,
    clifford_t: bool = False,
    **fixed: Any,
) -> Sweep:
    """Build and count a job for each n, epsilon and method.

    Args:
        generator: `stateprep`, `toeplitz`, `matrix` or `polyeval`.
        n: The values of the generator's `n`.
        epsilon: The values of its `epsilon`. The default is the generator's own.
        method: One or more methods, which may include "auto". The default is every method.
        clifford_t: Also synthesise each circuit within its epsilon, and give its `t_count`.
        **fixed: The generator's other arguments.

    Returns:
        A row for each circuit, and the reason for each one that could not be built.

    Example:
        >>> import qaa_cli as qaa
        >>> found = qaa.sweep(qaa.stateprep, n=[8, 16], method="gradient")
        >>> [(row["n"], row["cx"]) for row in found.rows]
        [(8, 47), (16, 111)]
    """
    methods = [method] if isinstance(method, str) else method
    points = list(itertools.product(_listed(n, "-n"), _listed(epsilon, "--epsilon")))
    found = Sweep([], [])
    for done, (size, error) in enumerate(points):
        progress.report("Building circuits", done, len(points))
        error = arguments.epsilon(error)
        # x/2^n is exact, so there an epsilon matters only for synthesis.
        is_exact = generator.__name__ == "stateprep" and fixed.get("values") is None
        given = fixed | ({} if is_exact else {"epsilon": error})
        if size is not None or generator.__name__ != "matrix":  # Its numbers give its size.
            given["n"] = size
        place = {"n": size.tolist() if hasattr(size, "tolist") else size, "epsilon": error}
        for name, block in _blocks(generator, given, methods).items():
            try:
                found.rows.append(_row(place, block, clifford_t=clifford_t))
            except QaaError as reason:
                found.skipped.append(place | {"method": name, "reason": str(reason)})
    if not found.rows:
        raise no_method({each["method"]: each["reason"] for each in found.skipped}.items())
    return found


def _listed(values: Any, what: str) -> list[Any]:
    if values is None or isinstance(values, int | float):
        return [values]
    listed = list(arguments.ordered(values, what))
    if not listed:
        raise QaaError(f"{what} has no values")
    return listed


def _blocks(
    generator: Callable[..., Block], given: dict[str, Any], methods: Iterable[str] | None
) -> dict[str, Block | str]:
    if methods is None:
        return compare(generator, **given)
    blocks: dict[str, Block | str] = {}
    for name in methods:
        # Bad arguments end the sweep. A method that cannot do this one point does not.
        job: Job = inspect.unwrap(generator)(**given, method=name)
        try:
            blocks[name] = generator(**given | job.options)
        except QaaError as reason:
            blocks[name] = str(reason)
    return blocks


def _row(place: dict[str, Any], block: Block | str, *, clifford_t: bool) -> dict[str, Any]:
    if isinstance(block, str):
        raise QaaError(block)
    document = document_of(replace(block, device=None))
    epsilon, error = place["epsilon"], None
    if epsilon and not block.epsilon:  # An exact circuit's rotations get all of it.
        error = synthesis_error(document.header, 0, epsilon)
    counted = count(document, error)
    if block.device:
        counted = with_routing(counted, document, block.device)
    row = place | {"epsilon": block.epsilon if epsilon is None else epsilon}
    row |= counted.to_json() | {"scale": block.scale}
    if clifford_t:
        row["t_count"] = t_count(document, error).t_count
    return row
