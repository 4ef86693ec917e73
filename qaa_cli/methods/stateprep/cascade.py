"""The paper's Fig. 7 with its prefixes shared: x/2^n in 4n T gates and under 4n CX, exactly.

The flags `link` are a cascade (see `gates.amplitudes.cascade`), and `part` picks the real or the
imaginary part. The sharing is ours.
"""

from __future__ import annotations

from collections.abc import Iterator

from qaa_cli.block import Block, start
from qaa_cli.gates.amplitudes.cascade import multiply_by_number, new_links
from qaa_cli.methods.choice.request import Request
from qaa_cli.problems.stateprep import StatePrep


def candidates(problem: StatePrep, request: Request) -> Iterator[Block]:
    """Scale 1 on n + 1 extra qubits, or on n if signed. A complex number halves the scale."""
    circuit, data = start(problem.bits)
    n, signed = problem.n, problem.signed
    if not problem.complex:
        circuit.note("Give each bit its weight and a sign, and add the terms up")
        multiply_by_number(circuit, data, signed=signed)
        yield Block(circuit, problem, "cascade", 1.0, error_used=0.0)
        return
    (part,) = circuit.register("part", 1, "flag", "picks the real or the imaginary part")
    # Only one part uses the links on any branch, so the two can share them.
    links = new_links(circuit, n if signed else n + 1)
    circuit.add("h", part)
    circuit.add("s", part, conjugating=True)
    circuit.note("The imaginary part")
    multiply_by_number(circuit, data[n:], signed=signed, root=part, links=links)
    circuit.add("x", part)
    circuit.note("The real part")
    multiply_by_number(circuit, data[:n], signed=signed, root=part, links=links)
    circuit.add("h", part)
    yield Block(circuit, problem, "cascade", 0.5, error_used=0.0)
