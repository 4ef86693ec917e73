"""A circuit as two-qubit unitaries between neighbours in a line, which an MPS runs well."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from qaa_cli.circuit import Gate
from qaa_cli.gates.basis import one_qubit_matrix, to_basis
from qaa_cli.problems.base import Array
from qaa_cli.simulation.routing import Route, home_order, route

_ONE = np.eye(2, dtype=complex)
_CX = np.eye(4)[[0, 3, 2, 1]]  # the first qubit is the low bit, and the control
_FLIP = [0, 2, 1, 3]
_SWAP = np.eye(4)[_FLIP]


class Link(NamedTuple):
    """A unitary on the sites `site` and `site` + 1."""

    site: int
    matrix: Array


class Chain(NamedTuple):
    first: list[int]  # the qubit on each site at the start
    links: list[Link]
    last: list[int]  # and at the end
    lone: dict[int, Array]  # what is left to do on each qubit alone
    phase: float


def layouts(gates: Sequence[Gate], width: int, data: Sequence[int]) -> Iterator[Chain]:
    """Two ways to run the circuit on a line.

    In the first, qubits stay where their last gate left them, which takes few swaps. In the second
    they go home again, which keeps the bits of two numbers side by side and so their bonds small.
    """
    flat, phase = to_basis(gates)
    pairs, matrices, lone = _fuse(flat)
    # Routing there and back leaves the qubits where the start of the circuit wants them.
    starts = [list(dict.fromkeys([*(qubit for pair in pairs for qubit in pair), *range(width)]))]
    for _ in range(2 if len(pairs) < 20_000 else 0):
        starts.append(route(pairs[::-1], route(pairs, starts[-1]).last).last)
    drifting = min((route(pairs, start) for start in starts), key=lambda each: len(each.moves))
    yield Chain(drifting.first, _links(drifting, matrices), drifting.last, lone, phase)
    homing = route(pairs, home_order(pairs, width, data), go_home=True)
    yield Chain(homing.first, _links(homing, matrices), homing.last, lone, phase)


def _links(routed: Route, matrices: list[Array]) -> list[Link]:
    links: list[Link] = []
    for site, which, flipped in routed.moves:
        matrix = _SWAP if which is None else matrices[which]
        matrix = matrix[_FLIP][:, _FLIP] if flipped else matrix
        if links and links[-1].site == site:
            matrix = matrix @ links.pop().matrix
        links.append(Link(site, matrix))
    return links


def _fuse(gates: Sequence[Gate]) -> tuple[list[tuple[int, int]], list[Array], dict[int, Array]]:
    """Multiply each run of gates on one pair of qubits into one matrix."""
    pairs: list[tuple[int, int]] = []
    matrices: list[Array] = []
    lone: dict[int, Array] = {}
    latest: dict[int, int] = {}
    for gate in gates:
        if len(gate.qubits) == 1:
            lone[gate.qubits[0]] = one_qubit_matrix(gate) @ lone.get(gate.qubits[0], _ONE)
        elif gate.qubits:
            a, b = gate.qubits
            low, high = lone.pop(a, _ONE), lone.pop(b, _ONE)
            matrix = _CX @ (high[:, None, :, None] * low[None, :, None, :]).reshape(4, 4)
            at = latest.get(a, -1)
            if at >= 0 and at == latest.get(b):
                matrix = matrix if pairs[at] == (a, b) else matrix[_FLIP][:, _FLIP]
                matrices[at] = matrix @ matrices[at]
            else:
                latest[a] = latest[b] = len(pairs)
                pairs.append((a, b))
                matrices.append(matrix)
    return pairs, matrices, lone
