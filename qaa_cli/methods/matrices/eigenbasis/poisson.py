"""The exact inverse for |y| = 1, as a product of cosines (after Wang et al., arXiv:2005.00256).

With θ = jπ/2^(n+1), 8/(4^n λ_j) is the product over k < n - 1 of cos²(2^k θ), except that a factor
is 1/4 when the low n - 1 - k bits of j are 0. It reaches 8/π² of the best possible scale.
A sine transform puts j in the data, and each cosine is left on one flag of the register `factor`.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.tables.multiplexer import WalshTerm, cosine
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.spectral import (
    eigenbasis,
    inverted_axis,
    require_sine_transform,
    sharing_a_gradient,
    start_rows,
)
from qaa_cli.problems.matrices import OfMatrix


@sharing_a_gradient
def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    axis, n = inverted_axis(problem), problem.bits
    if axis.gap:
        raise NotApplicableError("it needs |y| = 1, that is |diagonal| = 2|off-diagonal|")
    require_sine_transform(axis)
    limits.check("the number of gates", 8 * n * n, limits.GATES)
    scale = math.ldexp(abs(axis.off_diagonal), 3 - 2 * n)
    request.must_beat(Cost(cx=2 * n * (n - 1), rotations=n * (n - 1)), scale)
    circuit, data = start_rows(problem, request)
    with eigenbasis(circuit, data, problem, fold=False) as (modes,):
        _product(circuit, modes, n, quarter_turn=axis.alternating)
    if axis.diagonal < 0:
        circuit.phase += math.pi
    yield Block(
        circuit, problem, "poisson", scale, request.epsilon, details=("exact",), error_used=0.0
    )


def _product(circuit: Circuit, modes: Qubits, n: int, *, quarter_turn: bool) -> None:
    """Each factor is cos(φ + δ)·cos(φ - δ), where δ is 0 unless the low bits of j are.

    When they are, φ is an odd multiple of π/4, or π/2, or 0 (mod π). In the first two cases
    δ = π/6 gives ±1/4. In the last, two more bits are 0, and they add another π/6.
    """
    if n == 1:
        return
    flags = circuit.register("factor", 2 * (n - 1), "flag", "each leaves a cosine on its 0 state")
    circuit.note("Count the trailing zeros of j")
    with circuit.scratch(n - 2) as chain:
        zeros = [modes[0], *chain]  # zeros[i]: the low i + 1 bits are 0
        with circuit.compute() as computed:
            circuit.each("x", modes)
            for i in range(1, n - 1):
                circuit.add("and", zeros[i - 1], modes[i], zeros[i])
            # With bits held as differences, a flag's parity moves on to the next bit by one CX.
            for i in reversed(range(1, len(modes))):
                circuit.add("cx", modes[i - 1], modes[i])
        circuit.each("z", zeros[1:2])  # the one factor that came out as -1/4
        circuit.note("Multiply the cosines")
        controls = [*modes, *chain]
        masks = [1 << controls.index(qubit) for qubit in zeros]
        for k in range(n - 1):
            places = [math.ldexp(math.pi, k + b - n - 1) for b in range(min(n - k + 1, len(modes)))]
            # y = -1 has its modes in reverse.
            offset = math.pi / 2 if quarter_turn and k == 0 else 0.0
            tested = masks[n - 2 - k : n + 1 - k : 2]
            for flag, delta in zip(flags[2 * k :], (math.pi / 6, -math.pi / 6), strict=False):
                cosine(circuit, controls, flag, _terms(places, offset, tested, delta))
        circuit.uncompute(computed)


def _terms(places: list[float], offset: float, tested: list[int], delta: float) -> list[WalshTerm]:
    """Walsh terms of offset + Σ places[b]·bit b + δ·Σ tested, on complemented bits."""
    terms: defaultdict[int, float] = defaultdict(float)
    for mask in tested:
        terms[mask] -= delta / 2
    terms[0] = offset + (math.fsum(places) + delta * len(tested)) / 2
    for b, angle in enumerate(places):
        terms[2 ** (b + 1) - 1] += angle / 2
    return list(terms.items())
