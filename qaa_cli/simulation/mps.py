"""Aer's matrix product state, with no cap on its bonds and so no truncation.

A cap would drop amplitude without a trace. Memory is guarded another way: a gate can only so much
as quadruple a bond, so the circuit runs in stretches that cannot grow the state past a bound, and
the real bonds are looked at in between.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import Gate
from qaa_cli.gates.basis import cx_count
from qaa_cli.simulation import aer
from qaa_cli.simulation.chain import Chain, layouts
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.tensors.mps import MPS, AerMps, Products

# Aer drops Schmidt weights under 1e-8 whatever its settings, a few times in a run.
RESOLUTION = 5e-8
_STRETCH_WORK = 30_000  # what one stretch could come to at the very worst


class Run(NamedTuple):
    line: Line
    state: AerMps
    work: float

    @property
    def mps(self) -> MPS:
        mps = MPS.from_aer(self.state, self.line.chain.last)
        mps.tensors[0] = mps.tensors[0] * np.exp(1j * self.line.chain.phase)
        return mps


def pilot(
    gates: Sequence[Gate], width: int, data: Sequence[int], start: Products, budget: int
) -> Run:
    """Run `start` in the layout that suits the circuit best. Other inputs can use its `line`."""
    if 8 * cx_count(gates) > budget:  # each takes a few swaps, and long to lay out
        raise TooLargeError(f"the limit for a circuit this wide is {budget // 8:,} CX")
    best, refusal = None, None
    for chain in layouts(gates, width, data):
        try:
            best = Line(chain).run(start, best.work if best else budget)
        except TooLargeError as error:
            refusal = error
        if best and best.work < 2.5 * len(best.line.chain.links) + 1:
            break  # the bonds are small already
    if best is None:
        assert refusal is not None
        raise refusal
    return best


def _work(left: int, right: int) -> float:
    """The time of a step between bonds of these sizes, over that of one between bonds of 1."""
    return 1 + left * right * min(left, right) / 400


class Line:
    def __init__(self, chain: Chain) -> None:
        self.chain = chain

    @cached_property
    def _instructions(self) -> list[Any]:
        from qiskit.circuit import CircuitInstruction
        from qiskit.circuit.library import UnitaryGate

        chain = self.chain
        sites = aer.new_circuit(len(chain.first)).qubits
        steps = [(sites[link.site : link.site + 2], link.matrix) for link in chain.links]
        steps += [([sites[i]], chain.lone[q]) for i, q in enumerate(chain.last) if q in chain.lone]
        return [CircuitInstruction(UnitaryGate(m, check_input=False), where) for where, m in steps]

    def run(self, start: Products, budget: float) -> Run:
        """The whole state at the end, from a `start` of length 1."""
        links = self.chain.links
        state = MPS.of_products(start, self.chain.first).to_aer()
        done, work, bonds = 0, float(len(links)), _bonds(state)
        while work <= budget and done < len(self._instructions):
            stop = self._safe_until(done, bonds)
            circuit = aer.new_circuit(len(self.chain.first))
            circuit.set_matrix_product_state(state)
            for instruction in self._instructions[done:stop]:
                circuit._append(instruction)  # Qiskit documents this as the fast path
            circuit.save_matrix_product_state()
            state = aer.run(circuit, "matrix_product_state")["matrix_product_state"]
            before, bonds = bonds, _bonds(state)
            seen = list(map(max, before, bonds))
            work += sum(_work(seen[site], seen[site + 2]) - 1 for site, _ in links[done:stop])
            done = stop
        if work > budget:
            raise TooLargeError(
                "the circuit is too long and too entangled to simulate; try a smaller size"
            )
        return Run(self, state, work)

    def _safe_until(self, start: int, bonds: list[int]) -> int:
        bounds, work = list(bonds), 0.0
        for i in range(start, len(self.chain.links)):
            site = self.chain.links[i].site
            left, bond, right = bounds[site : site + 3]
            bounds[site + 1] = min(4 * bond, 2 * left, 2 * right)
            work += _work(left, right) - 1
            if work > _STRETCH_WORK and i > start:
                return i
        return len(self._instructions)


def _bonds(state: AerMps) -> list[int]:
    """The bond on the left of each site, and one for the right end."""
    bonds = [1, *map(len, state[1]), 1]
    # A state that is entangled all along the line gets slow well before any one bond is large.
    strain = sum(bond**3 for bond in bonds if bond > limits.BOND // 4)
    if max(bonds) > limits.BOND or strain > 2 * limits.BOND**3:
        raise TooLargeError(
            f"the state is too entangled to simulate: its bond dimension reaches {max(bonds)}, and "
            f"the limit is {limits.BOND} in one place or less in many; try a smaller size"
        )
    return bonds
