"""The start and the end that every circuit for a function has."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.fitting.lowrank.mesh import Mesh
from qaa_cli.fitting.lowrank.tucker import Tucker
from qaa_cli.functions.grid import OnGrid
from qaa_cli.problems.functions.polyeval import OnDomain


def start_grid(problem: OnDomain) -> tuple[Circuit, list[int]]:
    """A new circuit, and those of its data qubits that x depends on."""
    circuit, data = start(problem.bits, "the grid index k, lowest bit first")
    return circuit, data[problem.bits - problem.sampled.grid.bits :]


def finish(
    block: Block,
    problem: OnDomain,
    model: OnGrid,
    borders: Sequence[int],
    choices: str,
    *,
    error: float | None = None,
) -> Block:
    """Record what the method chose, and the values that its block holds.

    `error` is the largest error that was found. It frees the rest of epsilon for synthesis, but
    only if every grid point was checked.
    """
    grid = problem.sampled.grid
    return replace(
        block,
        details=(choices, grid.coverage(block.epsilon)),
        error_used=error if grid.exhaustive else None,
        held_values=model,
        held_norm=lambda: grid.rms(model, borders) * math.sqrt(2**problem.bits),
    )


def mesh_of(problem: OnDomain) -> Mesh:
    sampled = problem.sampled
    bits = [axis.bits for axis in sampled.axes]
    return Mesh(sampled.at, bits, None if sampled.is_small else sampled.survey)


def axis_registers(problem: OnDomain, data: Qubits) -> list[Qubits]:
    """For each variable, the data qubits that it depends on."""
    places = zip(problem.rows.axes(), problem.sampled.axes, strict=True)
    return [data[offset : offset + axis.n][-axis.bits :] for (offset, _), axis in places]


def finish_mesh(block: Block, mesh: Mesh, model: Tucker, choices: str, error: float) -> Block:
    """The same as `finish`, for several variables."""
    return replace(
        block,
        details=(choices, mesh.coverage(block.epsilon)),
        error_used=None if mesh.survey else error,
        held_norm=lambda: model.rms(mesh.bits) * math.sqrt(2**block.data_qubits),
    )
