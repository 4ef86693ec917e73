"""The inverse of a tridiagonal matrix that varies, as a shift between two functions. Ours.

On triangle c of `triangles.py` the entry is a_c(i)·r_c^|i - j|·b_c(j), for any r_c. So multiply by
b, shift by d with the weight r^d, and multiply by a. The flag `mirror` holds c, which is both the
direction and the top bit of the two functions' input. The flags `shift` hold d - c. Each r is the
one that makes a and b flattest, and so gives the best scale.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit import Circuit, Gate, Qubits
from qaa_cli.circuit.cost import Cost
from qaa_cli.gates.amplitudes.states import prepare
from qaa_cli.gates.arithmetic.adders import add
from qaa_cli.gates.tables.multiplexer import diagonal
from qaa_cli.methods.choice.error_budget import SHIFT_TAIL_SHARE
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.band.shift_sum import table_block
from qaa_cli.methods.matrices.green.triangles import Triangles, in_doubles
from qaa_cli.methods.matrices.spectral import spare_error, start_rows
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import OfMatrix

_TILTS = 4  # r is sought up to this many e-folds over all the rows beyond the ratios' own range


class _Triangle(NamedTuple):
    a: Array  # its largest entry has size 1, as has b's
    b: Array
    step: complex
    height: float  # the factor on a·b


def by_tilted_shift(problem: OfMatrix, request: Request, triangles: Triangles) -> Block:
    bits = problem.bits
    request.must_fit(bits + 3)
    limits.check("the number of values of its functions", 2 ** (bits + 1), limits.TABLE_ROWS)
    sides = [_tilted(triangles, side, bits) for side in range(len(triangles.ratios))]
    heights = np.array([side.height for side in sides])
    # The weights of the shifts below 2^w, by w and triangle.
    sums = np.array([_sums(abs(side.step), bits) for side in sides]).T * heights
    totals = sums.sum(axis=1)
    triangles.require_scale(1 / totals[-1])
    rounding = triangles.rounding * totals[-1]
    spare = spare_error(request, rounding) * problem.gain
    width = int(np.argmax(totals[-1] - totals <= SHIFT_TAIL_SHARE * spare))
    total, tail = float(totals[width]), float(totals[-1] - totals[width])
    request.must_beat(Cost(cx=9 * bits), 1 / total)

    circuit, data = start_rows(problem, request)
    mirror = circuit.register("mirror", len(sides) - 1, "flag", "the direction of travel")
    distance = circuit.register("shift", width, "flag", "d, with weight r^d")
    (leaves,) = circuit.register("leaves", 1, "flag", "the shift leaves the rows")
    weights = _weigh(circuit, mirror, distance, [side.step for side in sides], sums[width])
    with circuit.aside() as shift:  # It is built first, so that its scratch qubits are counted.
        circuit.note("Shift")
        with circuit.compute() as numbering:
            for direction in mirror:
                circuit.each("cx", data, direction)
        add(circuit, [*data, leaves], distance, *mirror)
        circuit.uncompute(numbering)

    request.must_fit(circuit.width + 2)
    argument, each = data + mirror, (spare - tail) / (2 * total + spare)
    inner = replace(request, epsilon=each, ceiling=request.ceiling / total)
    # The first function may take half of the qubits that are left.
    half = (request.max_qubits + circuit.width) / 2 - len(circuit.scratch_qubits)
    values = np.concatenate([side.b for side in sides])
    before = table_block(circuit, len(argument), values, replace(inner, max_qubits=half))
    ones = before.place(circuit, argument)
    circuit.extend(shift)
    inner = replace(inner, ceiling=inner.ceiling * before.scale)
    inner = replace(inner, max_qubits=request.max_qubits - len(circuit.scratch_qubits))
    after = table_block(circuit, len(argument), np.concatenate([side.a for side in sides]), inner)
    ones |= after.place(circuit, argument)
    circuit.uncompute(weights, "Add the shifts up")

    first, second = before.used_epsilon, after.used_epsilon
    error = rounding + (tail + total * (first + second + first * second)) / problem.gain
    scale, details = before.scale * after.scale / total, ("a shift between two functions",)
    return Block(circuit, problem, "green", scale, request.epsilon, ones, details, error_used=error)


def _weigh(
    circuit: Circuit, mirror: Qubits, distance: Qubits, steps: list[complex], totals: Array
) -> list[Gate]:
    """Weight the triangles by `totals`, and each shift d by r^d. Return the gates to undo."""
    circuit.note("Weight each triangle, and each shift d by r^d")
    with circuit.compute() as sizes:
        prepare(circuit, mirror, np.sqrt(totals))
        for bit, qubit in enumerate(distance):
            prepare(circuit, [qubit], [[1, abs(r) ** (2**bit / 2)] for r in steps], mirror)
    for bit, qubit in enumerate(distance):
        phases = np.angle(np.sign(steps) ** 2**bit)
        diagonal(circuit, [qubit, *mirror], np.outer(phases, [0, 1]).ravel())
    return sizes


def _sums(size: float, bits: int) -> Array:
    """Σ size^d over d < 2^w, for each w up to `bits`."""
    return np.cumprod([1, *(1 + size ** (2.0 ** np.arange(bits)))])


def _tilted(triangles: Triangles, side: int, bits: int) -> _Triangle:
    from scipy.optimize import minimize_scalar

    ratios = triangles.ratios[side]
    rates = np.log(np.abs(ratios)).astype(float)
    log_a, places = np.append(0, np.cumsum(rates)), np.arange(len(rates) + 1)
    log_b = np.log(np.abs(triangles.diagonal[:: -1 if side else 1])).astype(float) - log_a

    def log_norm(rate: float) -> float:
        shifts = np.logaddexp(0, rate * 2.0 ** np.arange(bits)).sum()
        return float((log_a - rate * places).max() + (log_b + rate * places).max() + shifts)

    bounds = rates.min() - _TILTS / len(places), rates.max() + _TILTS / len(places)
    rate = minimize_scalar(log_norm, bounds=bounds, options={"xatol": 0.01 / len(places)}).x
    # With the ratios' mean phase in r, signs that alternate leave the functions smooth.
    step = math.exp(rate) * (np.sign(in_doubles(np.sign(ratios)).sum()).item() or 1)
    a, b = triangles.factors(side, bits, step)
    b = b * step**side  # The upper triangle's shortest shift is by 1.
    highest_a, highest_b = np.abs(a).max(), np.abs(b).max()
    a, b = in_doubles(a / highest_a), in_doubles(b / highest_b)
    return _Triangle(a, b, step, float(highest_a * highest_b))
