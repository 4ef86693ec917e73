"""A complex function of x, built around the circuit of a real one.

Often f is a real function times the phase of a polynomial, as a wave packet or a chirp is. That
phase takes no ancilla. Any other f is the sum of its real and imaginary parts. These become one
real function of x and one more qubit, `part`, which selects between them. Both forms are ours.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from numpy.polynomial import Polynomial

from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.errors import NotApplicableError
from qaa_cli.expressions.parser import Floats
from qaa_cli.fitting.phase import polynomial_phase, without_phase
from qaa_cli.functions.grid import FINEST_BITS, Grid, Indices, OnGrid
from qaa_cli.gates.fourier.parity_phases import polynomial_phase_gates
from qaa_cli.methods.choice.error_budget import PHASE_SHARE
from qaa_cli.methods.choice.request import Reduced, Request
from qaa_cli.problems.functions.polyeval import FunctionDiagonal, on_indices


def through_real_factor(problem: FunctionDiagonal, request: Request) -> Reduced | None:
    """f = r·exp(iP), for a real r and a polynomial P of degree 2 at most, if f is of that form."""
    if len(problem.sampled.axes) > 1:
        return None
    grid, allowed = problem.sampled.grid, PHASE_SHARE * request.epsilon
    for degree in range(3):
        phase = polynomial_phase(grid, degree)
        if _makes_real(phase, grid, allowed / 2):
            break
    else:
        return None
    factor = on_indices(grid.bits, lambda at: without_phase(grid, phase, at).real, grid.survey)

    def finish(real: Block) -> list[Block]:
        circuit, register = _start(problem, grid, phase, allowed / 2)
        ones = real.place(circuit, register)
        unread = 2 ** (problem.bits - grid.bits)
        held_norm = real.held_norm
        return [
            replace(
                real,
                circuit=circuit,
                problem=problem,
                epsilon=request.epsilon,
                ones=ones,
                details=(*real.details, f"a phase of degree {degree}"),
                held_norm=held_norm and (lambda: held_norm() * math.sqrt(unread)),
                held_values=None,
                error_used=real.used_epsilon + allowed,
            )
        ]

    inner = replace(
        request,
        epsilon=request.epsilon - allowed,
        max_qubits=request.max_qubits - (problem.bits - grid.bits),
    )
    return Reduced(factor, inner, finish, scale_ratio=1.0)


def through_two_parts(problem: FunctionDiagonal, request: Request) -> Reduced | None:
    """f = exp(iP)·(a·g(x, 0) + i·b·g(x, 1)), where |g| ≤ 1 and P takes out any carrier wave."""
    allowed = PHASE_SHARE * request.epsilon
    if len(problem.sampled.axes) > 1 or not (grid := _with_room(problem.sampled.grid, allowed / 2)):
        return None
    phase = _carrier(grid)
    rest = without_phase(grid, phase, grid.points)
    sizes = np.maximum([abs(rest.real).max(), abs(rest.imag).max()], 1e-3 * problem.peak)

    def parts(indices: Indices) -> Floats:
        values = without_phase(grid, phase, indices % grid.size)
        is_real_part = indices < grid.size
        return np.asarray(np.where(is_real_part, values.real / sizes[0], values.imag / sizes[1]))

    twice = grid.survey.moved(lambda at: np.hstack([[[grid.size]], at, at + grid.size]))
    gain = math.hypot(*sizes)  # An error of e in g is one of at most `gain` × e in f.

    def finish(both: Block) -> list[Block]:
        circuit, register = _start(problem, grid, phase, allowed / 2)
        (part,) = circuit.register("part", 1, "flag", "selects the real or the imaginary part")
        with circuit.compute() as weights:
            circuit.add("ry", part, angle=2 * math.atan(math.sqrt(sizes[1] / sizes[0])))
        circuit.add("s", part)
        ones = both.place(circuit, [*register, part])
        circuit.uncompute(weights, "Add the real and the imaginary part")

        def held_norm() -> float:
            held: OnGrid | None = both.held_values
            if held is None:
                raise NotApplicableError("the length that it holds is not known")
            rms = grid.rms(
                lambda at: np.hypot(sizes[0] * held(at), sizes[1] * held(at + grid.size))
            )
            return rms * math.sqrt(2**problem.bits)

        # The inner grid holds each point twice, once for each part.
        choices = [detail for detail in both.details if not detail.startswith("error ")]
        choices.append("real and imaginary parts added")
        return [
            Block(
                circuit,
                problem,
                both.method,
                both.scale / float(sizes.sum()),
                request.epsilon,
                ones,
                details=(*choices, grid.coverage(request.epsilon)),
                held_norm=held_norm,
                error_used=gain * both.used_epsilon + allowed,
            )
        ]

    settings = {**request.settings, "part_bits": 1}  # The top bit of g's index is no input.
    inner = replace(request, epsilon=(request.epsilon - allowed) / gain, settings=settings)
    return Reduced(on_indices(grid.bits + 1, parts, twice), inner, finish, 1 / float(sizes.sum()))


def _makes_real(phase: Polynomial, grid: Grid, error: float) -> bool:
    imaginary = replace(grid, function=lambda at: without_phase(grid, phase, at).imag)
    # A few points usually settle it, and are much quicker to look at than all.
    few = imaginary.function(grid.spread(0, grid.size, 256))
    return bool(abs(few).max() <= error) and imaginary.peak.height <= error


def _with_room(grid: Grid, error: float) -> Grid | None:
    """A grid with room for one more bit. The finest gives up its lowest, if f hardly needs it."""
    if grid.bits < FINEST_BITS:
        return grid
    if abs(grid.function(grid.points ^ 1) - grid.values).max() > error:
        return None
    return Grid(
        lambda at: grid.function(at << 1), grid.bits - 1, grid.survey.moved(lambda at: at >> 1)
    )


def _carrier(grid: Grid) -> Polynomial:
    """A linear phase if taking it out makes f much smoother, and otherwise a constant one."""
    at = grid.points[:: len(grid.points) // 4096 + 1]

    def variation(phase: Polynomial) -> float:
        return float(abs(np.diff(without_phase(grid, phase, at))).sum())

    constant, linear = polynomial_phase(grid, 0), polynomial_phase(grid, 1)
    phase = linear if 2 * variation(linear) < variation(constant) else constant
    # The scale falls with the sum of the two parts' sizes, so turn f to make that least.
    turns = np.linspace(0, math.pi / 2, 32, endpoint=False)
    turned = without_phase(grid, phase, at) * np.exp(-1j * turns)[:, None]
    best = np.argmin(abs(turned.real).max(axis=1) + abs(turned.imag).max(axis=1))
    turned_phase: Polynomial = phase + turns[best]
    return turned_phase


def _start(
    problem: FunctionDiagonal, grid: Grid, phase: Polynomial, error: float
) -> tuple[Circuit, Qubits]:
    """A circuit with the phase on it, right to `error` in f, and the qubits that `grid` reads."""
    circuit, data = start(problem.bits, "the grid index k, lowest bit first")
    register = data[problem.bits - grid.bits :]
    circuit.note("Apply the polynomial phase")
    polynomial_phase_gates(circuit, register, phase, error / problem.peak)
    return circuit, register
