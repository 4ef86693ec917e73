"""Circuits for random splines, against the mean over every outcome of the coins."""

import itertools
import random
from fractions import Fraction

import numpy as np
import pytest
import reference

import qaa_cli as qaa
from qaa_cli.block import Block, start
from qaa_cli.circuit.cost import Cost
from qaa_cli.fitting.splines.spline import Mirror, Piece, Spline, SplineLayout
from qaa_cli.gates.tables.signed_table import TableShape
from qaa_cli.methods.bernstein.circuit import Saving, multiply_by_spline
from qaa_cli.methods.bernstein.estimates import Estimates
from qaa_cli.methods.choice.objectives import OBJECTIVES
from qaa_cli.methods.choice.request import Request
from qaa_cli.problems.stateprep import StatePrep

BITS = 5
MIRRORS = [None, None, *(Mirror(s, c, p) for s, c in [(1, 0), (-1, 0), (-1, -1)] for p in (0, 1))]


def random_spline(rng, links=3):
    mirror = rng.choice(MIRRORS)
    bits = BITS - bool(mirror)
    cuts = [0, *sorted(rng.sample(range(1, 2**bits), rng.choice([0, 0, 1, 2, 4]))), 2**bits]
    sizes = rng.sample([None, *range(1, bits + 1)], rng.choice([1, 1, 3]))
    pieces = tuple(Piece(a, b, rng.choice(sizes)) for a, b in itertools.pairwise(cuts))
    longest = min(max(piece.cell_bits or 0 for piece in pieces), 3)
    degree = rng.randint(0, 4) if longest else 0
    bernstein = 2 <= degree <= 3 and rng.random() < 0.5
    coins = sorted((rng.randint(1, longest if k < 2 else 1) for k in range(degree)), reverse=True)
    coins = [min(longest, 2)] * degree if bernstein else coins
    layout = SplineLayout(BITS, pieces, tuple(coins), bernstein, mirror)
    entries = np.array([rng.uniform(-1, 1) for _ in range(sum(layout.sizes))])
    if not layout.offset and rng.random() < 0.25:
        entries = entries + 1j * entries[::-1]
    return Spline(layout, entries, 1.0).rounded(links)


def by_enumeration(spline, x):
    layout, sign = spline.layout, 1
    is_lower = layout.mirror and x < 2 ** (BITS - 1)
    if layout.mirror:
        x, sign = (2 ** (BITS - 1) - 1 - x, layout.mirror.sign) if is_lower else (x - 16, 1)
    (number,) = [i for i, piece in enumerate(layout.pieces) if piece.start <= x < piece.stop]
    piece, entries = layout.pieces[number], spline.entries[sum(layout.sizes[:number]) :]
    if piece.cell_bits is None:
        return layout.offset + sign * entries[0]
    steps = 2**layout.fraction_bits
    cell, rest = divmod(x, 2**piece.cell_bits)
    t = Fraction(rest * steps, 2**piece.cell_bits)
    if is_lower and t.denominator == 1 and steps > 2**piece.cell_bits:
        t += Fraction(steps, 2**piece.cell_bits) - 1
    t = Fraction(int(t) + bool(is_lower and layout.negates), steps)
    cell -= piece.start >> piece.cell_bits
    draws = itertools.product(*([Fraction(k, 2**w) for k in range(2**w)] for w in layout.coins))
    if layout.bernstein:
        chosen = [cell * (len(layout.coins) + 1) + sum(u < t for u in each) for each in draws]
    else:
        chosen = [cell + int(t + sum(each)) for each in draws]
    return layout.offset + sign * entries[chosen].mean()


def block_of(spline, saving, shape):
    circuit, data = start(BITS)
    multiply_by_spline(circuit, [data], spline, saving=saving, shape=shape)
    return Block(circuit, StatePrep(BITS), "bernstein", spline.scale)


def variants(spline, **request):
    estimates = Estimates(
        Request(objective=OBJECTIVES["t"], **request),
        BITS,
        is_complex=np.iscomplexobj(spline.entries),
    )
    return estimates.variants(spline.layouts, spline.links)


@pytest.mark.parametrize("seed", range(32))
def test_a_circuit_holds_the_mean_entry(seed):
    rng = random.Random(seed)
    spline = random_spline(rng)
    expected = [by_enumeration(spline, x) for x in range(2**BITS)]
    assert spline(np.arange(2**BITS)) == pytest.approx(expected, abs=1e-14)
    shape = rng.choice([each.shape for each in variants(spline) if each.shape.split <= 1])
    block = block_of(spline, Saving(seed % 3), shape)
    assert block.cost.rotations == 0 == block.circuit.phase
    inputs = rng.sample(range(2**BITS), 12)
    for x, column in zip(inputs, reference.columns(qaa.to_qasm(block), inputs), strict=True):
        assert column.pop(x, 0) == pytest.approx(expected[x], abs=1e-12)
        assert all(abs(other) < 1e-12 for other in column.values())


@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
def test_the_estimates_are_close(uncompute):
    for seed in range(40):
        spline = random_spline(random.Random(seed), links=12)
        for variant in variants(spline, uncompute=uncompute, max_qubits=1)[::3]:
            block = block_of(spline, variant.saving, variant.shape)
            t = Cost.of(block.circuit.gates, uncompute=uncompute).t
            assert variant.weight % 1e9 == pytest.approx(t, rel=0.25)
            assert variant.qubits - 3 - 2**variant.shape.kept <= block.num_qubits <= variant.qubits


def test_a_table_takes_a_toffoli_for_each_product_of_address_bits():
    entries = np.random.default_rng(0).uniform(-1, 1, 2**BITS)
    spline = Spline(SplineLayout(BITS, (Piece(0, 2**BITS, 0),)), entries, 1.0).rounded(20)
    gates = block_of(spline, Saving.NONE, TableShape()).circuit.gates
    assert Cost.of(gates, uncompute="measure").t == 4 * (2**BITS - BITS - 1) + 4 * 19
    gates = block_of(spline, Saving.NONE, TableShape(kept=3)).circuit.gates
    assert Cost.of(gates).t == 4 * 34 + 4 * 19
