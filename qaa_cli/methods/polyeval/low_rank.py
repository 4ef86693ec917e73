"""A function of several variables of low rank, with one basis on each axis.

    |x, y, …⟩ → Σ C[j, k, …]·φ_j(x)·ψ_k(y)… / α · |x, y, …⟩

A register for each axis picks a cosine of `series`, or a column of a table. The registers start in
the state C[j, k, …]/(a_j·b_k…), and succeed in the product state a_j·b_k…. So the coefficients are
loaded only once, and keep their low rank: a small core, and then an isometry on each register.
α is the product of the two states' lengths. The scheme is ours.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, takewhile
from typing import NamedTuple

import numpy as np

from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.errors import NotApplicableError
from qaa_cli.fitting.lowrank.bases import AxisFit, Columns, Waves, good_fits
from qaa_cli.fitting.lowrank.mesh import Mesh
from qaa_cli.fitting.lowrank.tucker import MOST_RANK, Tucker, along, least_ranks, unfolded
from qaa_cli.gates.amplitudes.states import prepare
from qaa_cli.gates.tables.multiplexer import amplitudes
from qaa_cli.methods.choice.error_budget import RANK_SHARE
from qaa_cli.methods.choice.request import OutpricedError, Request
from qaa_cli.methods.mps.dense import add_isometry, synthesis_for
from qaa_cli.methods.polyeval.scaffold import axis_registers, finish_mesh, mesh_of
from qaa_cli.methods.polyeval.series import stored_order, turn_by_frequency
from qaa_cli.methods.tabulate import TERM
from qaa_cli.problems.base import Array
from qaa_cli.problems.functions.polyeval import FunctionDiagonal

_MOST_TERMS = 2**17  # of the core and the tables, which keeps the circuit quick to build
_BALANCING_ROUNDS = 6  # More would gain under 1% of the scale.
_NO_FIT = "no short sum of products meets this epsilon; the function is too rough"


class _LoadedSum(NamedTuple):
    """A sum of products, and how its coefficients are loaded."""

    model: Tucker
    fits: Sequence[AxisFit]
    weights: list[Array]  # a, b, …; none if C is loaded whole
    norm: float  # α
    cx: int

    @property
    def price(self) -> float:
        return (self.cx + 1) * self.norm


def candidates(problem: FunctionDiagonal, request: Request) -> Iterator[Block]:
    if len(problem.sampled.axes) == 1:
        raise NotApplicableError("it is for functions of several variables")
    request.must_fit(problem.bits + len(problem.sampled.axes))
    mesh = mesh_of(problem)
    plan, error = _fitted(mesh, request, problem.peak)
    circuit, data = start(problem.bits, "the grid indices, x first and lowest bit first")
    _add_terms(circuit, axis_registers(problem, data), plan)
    bases = (fit.basis for fit in plan.fits)
    kinds = (f"{each.size} {'waves' if isinstance(each, Waves) else 'columns'}" for each in bases)
    choices = f"ranks {' by '.join(map(str, plan.model.core.shape))}, in {' by '.join(kinds)}"
    block = Block(circuit, problem, "lowrank", 1 / plan.norm, request.epsilon)
    yield finish_mesh(block, mesh, plan.model, choices, error)


def _fitted(mesh: Mesh, request: Request, peak: float) -> tuple[_LoadedSum, float]:
    """The cheapest plan that was found, and its error."""
    tolerance, count = request.tolerance, len(mesh.bits)
    most_cx = min(request.ceiling / peak / request.weigh(TERM), _MOST_TERMS)
    refusal = OutpricedError() if request.ceiling < math.inf else NotApplicableError(_NO_FIT)
    ranks = [mesh.least_rank(axis, tolerance) for axis in range(count)]
    least = list(map(_least_cx, mesh.bits, ranks))
    if sum(least) + _core_cx(ranks) >= most_cx or max(ranks) > MOST_RANK:
        raise refusal
    fibres = mesh.fibres(tolerance)
    if not (found := least_ranks(mesh.values, fibres, RANK_SHARE * tolerance)):
        raise refusal
    core, factors, used = found

    def options(axis: int, allowed: float) -> list[AxisFit]:
        room = most_cx - _core_cx(core.shape) - sum(least) + least[axis]
        return good_fits(
            mesh,
            axis,
            fibres[axis],
            factors[axis],
            sizes=np.linalg.norm(unfolded(core, axis), axis=1) ** (1 / count),
            tolerance=allowed,
            is_affordable=lambda basis: _axis_cx(basis, core, axis) < room,
        )

    # The errors of the axes seldom peak together, so at first each gets more than its share.
    for share in (1.3, 0.9, 0.6, 0.3):
        allowed = share * (tolerance - used) / count
        each_axis = list(takewhile(bool, (options(axis, allowed) for axis in range(count))))
        if len(each_axis) < count:
            raise refusal
        plan = _cheapest_plan(core, each_axis, request.max_qubits - sum(mesh.bits))
        request.must_fit(sum(mesh.bits) + _flags(plan.fits))
        request.must_beat(plan.cx * TERM, 1 / plan.norm)
        if mesh.lattice_error(plan.model) <= tolerance:
            if (error := mesh.error(plan.model)) <= tolerance:
                return plan, error
            if error > 4 * tolerance:  # The lattice has missed a narrow feature.
                break
    raise NotApplicableError(_NO_FIT)


def _cheapest_plan(core: Array, options: list[list[AxisFit]], most_flags: float) -> _LoadedSum:
    """From the tables or the shortest series, try each axis's other bases in turn."""

    @cache
    def plan(picks: tuple[int, ...]) -> _LoadedSum:
        return _plan(core, [own[pick] for own, pick in zip(options, picks, strict=True)])

    def rank(picks: tuple[int, ...]) -> tuple[float, float]:
        return max(_flags(plan(picks).fits), most_flags), plan(picks).price

    best = min((0,) * len(options), tuple(len(own) - 1 for own in options), key=rank)
    for axis, own in 2 * list(enumerate(options)):
        best = min(((*best[:axis], pick, *best[axis + 1 :]) for pick in range(len(own))), key=rank)
    return plan(best)


def _plan(core: Array, fits: Sequence[AxisFit]) -> _LoadedSum:
    cx = _core_cx(core.shape) + sum(
        _axis_cx(fit.basis, core, axis) for axis, fit in enumerate(fits)
    )
    if all(isinstance(fit.basis, Columns) for fit in fits):
        # So few coefficients can be loaded twice, which gives the least α, Σ|C|.
        weights, norm = [], np.abs(along(core, (fit.factor for fit in fits))).sum()
    else:
        weights = _balanced(core, fits)
        norm = np.linalg.norm(_divided(core, fits, weights)[0])
    return _LoadedSum(Tucker(core, fits), fits, weights, float(norm), cx)


def _flags(fits: Sequence[AxisFit]) -> int:
    return sum(fit.basis.index_bits + 1 for fit in fits)


def _core_cx(ranks: Sequence[int]) -> int:
    return min(ranks) if len(ranks) == 2 else 1 << sum((rank - 1).bit_length() for rank in ranks)


def _least_cx(bits: int, rank: int) -> int:
    """For an axis of this rank. One of rank 1 may be constant."""
    if rank == 1:
        return 0
    return min(rank << bits, ((rank - 1).bit_length() + 1) * min(bits, 8) + rank)


def _axis_cx(basis: Waves | Columns, core: Array, axis: int) -> int:
    is_complex = np.iscomplexobj(core)
    if isinstance(basis, Columns):
        return int(basis.table.size) * (2 if is_complex else 1)
    width, rank = basis.size.bit_length() - 1, min(core.shape[axis], basis.size)
    loading = synthesis_for(width, is_complex).isometry_cx(width, rank) if width else 0
    return loading + basis.layout.terms + (basis.index_bits + 2) * basis.layout.phase_bits


def _add_terms(circuit: Circuit, axes: Sequence[Qubits], plan: _LoadedSum) -> None:
    core, fits = plan.model.core, plan.fits
    indices = [circuit.register("term", f.basis.index_bits, "flag", "which function") for f in fits]
    signs = circuit.register("sign", len(fits), "flag", "of a frequency; or it carries a column")
    circuit.note("Load the coefficients")
    ends = list(zip(indices, plan.weights, strict=False))
    if plan.weights:
        registers = [[*index, sign] for index, sign in zip(indices, signs, strict=True)]
        _load(circuit, registers, *_divided(core, fits, plan.weights))
    else:
        whole = _padded(along(core, (fit.factor for fit in fits))).ravel(order="F")
        qubits, roots = list(chain(*indices)), np.sqrt(np.abs(whole))
        _prepare_signed(circuit, qubits, np.sign(whole) * roots)
        ends = [(qubits, roots)]

    circuit.note("Multiply by the chosen function of each variable")
    for data, index, sign, fit in zip(axes, indices, signs, fits, strict=True):
        basis = fit.basis
        if isinstance(basis, Columns):
            amplitudes(circuit, [*data, *index], sign, basis.table.ravel(order="F"))
            continue
        # `sign` holds 0 for a cosine and 1 for a sine, and these become |+⟩ and -i|−⟩.
        if basis.mirror and basis.mirror.sign < 0:
            circuit.add("x", sign)
        circuit.add("sdg", sign)
        circuit.add("h", sign)
        read = data[basis.layout.dropped :]
        turn_by_frequency(circuit, read, index, sign, basis.step, basis.offset, basis.centre)
        circuit.add("h", sign)
    ending = circuit.with_gates([])
    for qubits, vector in ends:
        prepare(ending, qubits, vector)
    circuit.uncompute(ending.gates, "Add the products up")


def _prepare_signed(circuit: Circuit, qubits: Qubits, vector: Array) -> None:
    """A lone number takes no qubit, so its sign is a global phase."""
    prepare(circuit, qubits, vector if qubits else vector.astype(complex))


def _padded(array: Array) -> Array:
    """The array with zeros after it, to a power of two on each axis."""
    return np.pad(array, [(0, 2 ** (size - 1).bit_length() - size) for size in array.shape])


def _as_stored(fit: AxisFit) -> Array:
    """The coefficients, with a row for each state of the axis's register."""
    if isinstance(fit.basis, Columns):
        return _padded(fit.factor)[:, : fit.basis.size]
    by_kind = fit.factor.reshape(-1, fit.basis.layout.terms, fit.factor.shape[1])
    return by_kind[:, stored_order(fit.basis.layout.terms)].reshape(fit.factor.shape)


def _divided(
    core: Array, fits: Sequence[AxisFit], weights: list[Array]
) -> tuple[Array, list[Array]]:
    """C/(a_j·b_k…), as a core and an isometry for each axis."""
    pairs = zip(map(_as_stored, fits), weights, strict=True)
    parts = [np.linalg.qr(each / np.resize(own, len(each))[:, None]) for each, own in pairs]
    return along(core, (part.R for part in parts)), [part.Q for part in parts]


def _balanced(core: Array, fits: Sequence[AxisFit]) -> list[Array]:
    """The unit vectors a, b, … of least α. Given the others, a_j⁴ ∝ Σ |C[j, k, …]/b_k…|²."""
    weights = [np.ones(2**fit.basis.index_bits) for fit in fits]
    for _ in range(_BALANCING_ROUNDS):
        for axis, own in enumerate(weights):
            divided, isometries = _divided(core, fits, weights)
            rows = isometries[axis] @ unfolded(divided, axis)
            by_kind = rows.reshape(-1, len(own), rows.shape[1])
            roots = np.sqrt(own * np.linalg.norm(by_kind, axis=(0, 2)))
            roots += 1e-6 * roots.max()  # A term that is not used must not divide by 0.
            weights[axis] = roots / np.linalg.norm(roots)
    return weights


def _load(circuit: Circuit, registers: list[list[int]], core: Array, factors: list[Array]) -> None:
    """Prepare the core on the low qubits of each register, and spread it by the isometries."""
    if core.ndim == 2:  # In its singular vectors, the core is a number that both registers hold.
        left, singular, right = np.linalg.svd(core, full_matrices=False)
        factors = [factors[0] @ left, factors[1] @ right.T]
        shared = registers[0][: (len(singular) - 1).bit_length()]
        prepare(circuit, shared, _padded(singular))
        for control, target in zip(shared, registers[1], strict=False):
            circuit.add("cx", control, target)
    else:
        pairs = zip(registers, core.shape, strict=True)
        low = [qubit for qubits, rank in pairs for qubit in qubits[: (rank - 1).bit_length()]]
        _prepare_signed(circuit, low, _padded(core).ravel(order="F"))
    for qubits, columns in zip(registers, factors, strict=True):
        add_isometry(circuit, qubits[: len(columns).bit_length() - 1], columns)
