"""The paper's Fig. 5: a polynomial on each piece, added up power by power (Eqs. 8 to 12).

    |k⟩ → Σ_i c_i(piece of k)·t_k^i / (2(d + 1)C)·|k⟩, for i = 0…d and every |c_i| ≤ C

`power` holds i in superposition, and `piece` the piece. A lookup puts c_i in `coefficient` and
`negative`, from which Fig. 3 moves it to the amplitude. Each factor t has flags of its own.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from qaa_cli.block import Block
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.circuit.cost import Cost
from qaa_cli.fitting.piecewise import Piecewise, PiecewiseLayout, cheapest_piecewise
from qaa_cli.gates.amplitudes.states import geometric
from qaa_cli.gates.arithmetic.comparators import at_least, chain_length, piece_cx, piece_index
from qaa_cli.gates.tables.lookup import lookup
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.polyeval.scaffold import finish, start_grid
from qaa_cli.methods.stateprep import gradient, paper
from qaa_cli.problems.functions.polyeval import PolyEval
from qaa_cli.problems.stateprep import StatePrep

_PER_CX = Cost(cx=1, t=1, depth=1)  # the circuit is mostly Toffolis, which have about these ratios


@cache
def _variable(bits: int) -> Block:
    """t in [-1, 1) on the amplitude. Fig. 3 would do, but would lose a factor 4 for each power."""
    return gradient.build(StatePrep(bits, signed=True))


def _cx(layout: PiecewiseLayout, coefficient_bits: int) -> float:
    """About the CX of the circuit."""
    entries = (len(layout.borders) + 1) * (layout.degree + 1)
    loading = 2 * entries * (7 + coefficient_bits / 3)
    reading = 12 * coefficient_bits * (coefficient_bits.bit_length() + 1)
    powers = layout.degree * (8 * layout.variable_bits + 80)
    return loading + reading + powers + piece_cx(layout.bits, layout.borders, 1)


def candidates(problem: PolyEval, request: Request) -> Iterator[Block]:
    """Scale 1/(2(d + 1)C), where C bounds the coefficients, as in Eq. 12."""
    # Even at degree 1, the two lookups and Fig. 3 cost this much.
    request.must_beat(400 * _PER_CX + Cost(rotations=16), 1 / (4 * problem.peak))
    own, degree = problem.sampled.function.degree, request.settings.get("degree")
    fit = cheapest_piecewise(
        problem.grid,
        request.tolerance,
        cost=_cx,
        reach=lambda bits: _variable(bits).scale,
        ceiling=request.ceiling / request.weigh(_PER_CX),
        degree=own if degree is None else degree,
        coefficient_bits=request.settings.get("coefficient_bits"),
        given=own is not None,
    )
    layout = fit.layout
    terms = layout.degree + 1
    circuit, register = start_grid(problem)
    power = circuit.register("power", layout.degree.bit_length(), "flag", "i, the power of x")
    circuit.note(f"Eq. 8: a uniform superposition of the powers 0 to {layout.degree}")
    with circuit.compute() as superposition:
        geometric(circuit, power, terms)
    with piece_index(circuit, register, layout.borders) as piece:
        ones = _coefficient(circuit, fit, [*power, *piece], 2 ** len(power))
    _powers(circuit, register[: layout.variable_bits], power, layout.degree)
    circuit.uncompute(superposition, "Eq. 12: add the powers up")

    block = Block(circuit, problem, "paper", 1 / (2 * terms * fit.bound), request.epsilon, ones)
    pieces = f"{len(layout.borders) + 1} pieces" if layout.borders else "1 piece"
    choices = f"{pieces} of degree {layout.degree}, {fit.coefficient_bits}-bit coefficients"
    yield finish(block, problem, fit, layout.borders, choices)


def _coefficient(circuit: Circuit, fit: Piecewise, address: Qubits, stride: int) -> frozenset[int]:
    """Eq. 9: look the coefficient up, move it to the amplitude by Fig. 3, and unload it."""
    size = fit.coefficient_bits
    rows = [row + [0] * (stride - len(row)) for row in fit.words.tolist()]
    words = [word if word >= 0 else 2**size - word for row in rows for word in row]  # sign on top
    value = circuit.register("coefficient", size, "work", "the size of the coefficient")
    sign = circuit.register("negative", int(fit.words.min() < 0), "work", "its sign")
    circuit.note("Eq. 9: load the coefficient of this piece and power")
    with circuit.compute() as loading:
        lookup(circuit, address, [*value, *sign], words)
    circuit.each("z", sign)
    ones = next(paper.figure_3(StatePrep(size), Request())).place(circuit, value)
    circuit.uncompute(loading, "Unload the coefficient")
    return ones


def _powers(circuit: Circuit, register: Qubits, power: Qubits, degree: int) -> None:
    """Eq. 10: the k-th factor t acts when the power is at least k."""
    for k in range(1, degree + 1):
        circuit.note(f"Eq. 10: one more factor of x, when the power is {k} or more")
        with circuit.scratch(chain_length(len(power), k)) as chain:
            with circuit.compute() as computed:
                circuit.add("x", register[-1])  # Two's complement counts from the middle.
                active = at_least(circuit, power, k, chain)
            _variable(len(register)).place(circuit, register, active)
            circuit.uncompute(computed)
