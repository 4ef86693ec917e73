"""Parts that split further, into the bits of their variable.

An exponential is a product of one factor for each bit, at 1 CX each. A polynomial of low degree is
a product of linear factors, each a weighted sum of bits:

    a + b·k = w₀ + Σ_j w_j·Z_j, with Z_j = ±1 for bit j of k

The flags `bit` choose j, as a run of j ones, and two CZ gates from neighbouring flags apply Z_j.
That takes 4 CX a bit, and a real factor has the largest scale that there is. Under a control only
the first flag needs it, which makes this a cheap term of a sum. The circuits are ours.
"""

from __future__ import annotations

import cmath
import math

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from qaa_cli.block import Block
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.functions.grid import Grid, Indices
from qaa_cli.gates.amplitudes.states import rotate_fresh
from qaa_cli.gates.tables.select import thermometer
from qaa_cli.methods.choice.error_budget import POLYNOMIAL_SHARE
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.polyeval.scaffold import finish, start_grid
from qaa_cli.problems.base import Array
from qaa_cli.problems.functions.polyeval import OnDomain

_ROUNDING = 1e-15
_MOST_DEGREE = 4  # A higher one takes more qubits, and a series is then cheaper as a rule.


def by_bits(problem: OnDomain, request: Request) -> Block | None:
    """The block of a function of one variable, if it is such a polynomial or an exponential."""
    return _by_bit_sums(problem, request) or _by_bit_factors(problem, request)


def _by_bit_factors(problem: OnDomain, request: Request) -> Block | None:
    grid = problem.sampled.grid
    # Each factor is what flipping one bit does to the peak, which is at one end of the grid.
    top = grid.size - 1 if 2 * grid.peak.at >= grid.size else 0
    peak, *flipped = grid.function(np.array([top, *(top ^ 1 << j for j in range(grid.bits))]))
    if abs(peak) < grid.peak.height / 2:
        return None
    ratios = np.array(flipped) / peak
    ratios /= np.maximum(np.abs(ratios), 1)
    kept = np.flatnonzero(
        np.cumsum(np.abs(ratios - 1)) * abs(peak) > request.tolerance / 2
    ).tolist()

    def held(indices: Indices) -> Array:
        factors = (np.where((indices ^ top) >> j & 1, ratios[j], 1) for j in kept)
        return math.prod(factors, start=np.full(len(indices), peak))

    few = grid.spread(0, grid.size, 64)
    if np.abs(held(few) - grid.function(few)).max() > request.tolerance:
        return None
    if (error := grid.worst(held).error) > request.tolerance:
        return None
    circuit, data = start_grid(problem)
    circuit.note("An exponential, as one factor for each bit")
    for j in kept:
        pair = np.array([ratios[j], 1] if top else [1, ratios[j]])
        circuit.phase += cmath.phase(pair[0])
        circuit.add("p", data[j], angle=cmath.phase(pair[1]) - cmath.phase(pair[0]))
        if abs(ratios[j]) < 1 - _ROUNDING:
            (flag,) = circuit.register("factor", 1, "flag", "carries one bit's factor")
            rotate_fresh(circuit, [data[j]], flag, 2 * np.arccos(np.minimum(np.abs(pair), 1)))
    circuit.phase += cmath.phase(peak)
    block = Block(circuit, problem, "parts", 1 / abs(peak), request.epsilon)
    return finish(block, problem, held, (), "a factor for each bit", error=error)


def _by_bit_sums(problem: OnDomain, request: Request) -> Block | None:
    grid = problem.sampled.grid
    found = _polynomial(grid, POLYNOMIAL_SHARE * request.tolerance)
    if found is None:
        return None
    polynomial, error = found
    # Leaving out the low bits moves the point to the middle of its cell.
    slope = float(np.abs(polynomial.deriv().coef).sum())
    bits = min(max(math.ceil(math.log2(slope / (request.tolerance - error))), 1), grid.bits)
    error += slope * (2.0**-bits - 2.0**-grid.bits)
    circuit, data = start_grid(problem)
    circuit.phase, scale = cmath.phase(polynomial.coef[-1]), 1 / abs(polynomial.coef[-1])
    for root in polynomial.roots():
        circuit.note("A linear factor, as a weighted sum of the bits")
        weights = -np.append(root, 0.5 ** np.arange(1, bits + 1))
        _add_bits(circuit, data[::-1], weights)
        scale /= np.abs(weights).sum()
    dropped = grid.bits - bits

    def held(indices: Indices) -> Array:
        return np.asarray(polynomial(_centres(indices >> dropped, bits)))

    block = Block(circuit, problem, "parts", float(scale), request.epsilon)
    return finish(block, problem, held, (), "sums of bits", error=error)


def _centres(indices: Indices, bits: int) -> Array:
    """The middles of 2^bits equal cells of [-1, 1]."""
    return np.asarray((2.0 * indices + 1) / 2**bits - 1)


def _polynomial(grid: Grid, allowed: float) -> tuple[Polynomial, float] | None:
    """The polynomial in `_centres` of least degree that is within `allowed`, and its error."""
    at = grid.spread(0, grid.size, 64)
    places, values = _centres(at, grid.bits), grid.function(at)
    for degree in range(1, min(_MOST_DEGREE, grid.size - 1) + 1):
        fit = Chebyshev.fit(places, values, degree, domain=[-1, 1]).convert(kind=Polynomial)
        if abs(fit.coef[-1]) <= allowed or fit.degree() < degree:
            continue
        # What the circuit holds is the product of the factors, whose roots have been rounded.
        product = fit.coef[-1] * Polynomial.fromroots(fit.roots())
        if np.abs(product(places) - values).max() <= allowed:
            break
    else:
        return None
    error = grid.worst(lambda indices: product(_centres(indices, grid.bits))).error
    return (fit, error) if error <= allowed else None


def _add_bits(circuit: Circuit, qubits: Qubits, weights: Array) -> None:
    """(weights[0] + Σ weights[j + 1]·Z on qubits[j])/Σ|weights|"""
    flags = circuit.register("bit", len(weights) - 1, "flag", "which bit, as a run of ones")
    first = len(circuit.gates)
    thermometer(circuit, flags, np.abs(weights).tolist())
    # While the first flag is 0 nothing else acts, so no other gate ever needs a control.
    added = circuit.gates[first:]
    prepared = [gate._replace(conjugating=gate.qubits != (flags[0],)) for gate in added]
    circuit.gates[first:] = prepared
    phases = np.angle(weights)
    circuit.phase += phases[0]
    for j, flag in enumerate(flags):
        circuit.add("p", flag, angle=phases[j + 1] - phases[j], conjugating=True)
        for qubit in qubits[max(j - 1, 0) : j + 1]:
            circuit.add("cz", flag, qubit, conjugating=True)
    circuit.extend(gate.inverse() for gate in reversed(prepared))
