"""The paper's Fig. 4: 1/λ_j = Π(1 + (cos θ_j / y)^(2^i)) / 2y, by arithmetic on blocks.

The product is over i < m. A sine transform puts j in the data. Each factor then takes one flag for
its sum, and two for each power of cos θ_j / y. The scale is 2y/2^m, and the error y^(-2^m).
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from qaa_cli import limits
from qaa_cli.block import Block, cosine, identity, multiply
from qaa_cli.circuit import Gate
from qaa_cli.errors import NotApplicableError
from qaa_cli.methods.choice.error_budget import ROUNDING_SHARE, rounding
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.spectral import (
    eigenbasis,
    inverted_axis,
    require_sine_transform,
    start_rows,
)
from qaa_cli.methods.tabulate import TERM
from qaa_cli.problems.matrices import OfMatrix, Spectrum


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    axis, n = inverted_axis(problem), problem.bits
    y = -axis.diagonal / (2 * axis.off_diagonal) if axis.off_diagonal else 0.0
    if axis.modes[0] != axis.first:
        raise NotApplicableError("it needs basis state j to stand for eigenvalue j")
    if y < 2:
        raise NotApplicableError("the paper's series needs y ≥ 2")
    if not isinstance(problem, Spectrum):
        require_sine_transform(axis)
    if request.settings.get("default_epsilon"):
        m = math.ceil(math.log2(4 * n + 6 + math.log2(y)))
    else:
        m = max(math.ceil(math.log2(-math.log(request.tolerance) / math.log(y))), 1)
    scale = abs(axis.diagonal) / 2**m
    request.must_beat(2 * n * (2**m - 1) * TERM, scale)
    limits.check("the number of gates", 8 * n * 2**m, limits.GATES, "set --epsilon, or lower n")

    pair = cosine(n, offset=math.acos(1 / y)) @ cosine(n, period=axis.ring)
    factors = [_titled(identity(n) + pair**2**i, 2**i) for i in range(m)]
    circuit, data = start_rows(problem, request)
    with eigenbasis(circuit, data, problem, fold=True) as (modes,):
        multiply(factors[::-1]).place(circuit, modes)
    if axis.diagonal < 0:
        circuit.phase += math.pi

    epsilon = request.epsilon
    if request.settings.get("default_epsilon"):
        floor = rounding(len(circuit.gates)) / (scale * problem.unit) / ROUNDING_SHARE
        epsilon = float(f"{1.1 * (y ** -(2.0**m) + floor):.1e}")
    yield Block(circuit, problem, "paper", scale, epsilon, details=(f"m = {m}",))


def _titled(factor: Block, power: int) -> Block:
    note = Gate("note", (), text=f"Fig. 4: multiply by 1 + (cos(theta_j)/y)^{power}")
    return replace(factor, circuit=factor.circuit.with_gates([note, *factor.circuit.gates]))
