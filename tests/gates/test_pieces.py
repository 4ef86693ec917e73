import random
from bisect import bisect_right

import pytest

from qaa_cli.block import start
from qaa_cli.gates.arithmetic.pieces import piece_flags, shifted


def run(circuit, x):
    """The basis state that the logic leaves. Every marked AND must keep its promise."""
    for name, (*controls, target), *_ in circuit.gates:
        flip = all(x >> control & 1 for control in controls)
        assert name != "and" or not x >> target & 1
        x ^= flip << target
        assert name != "unand" or not x >> target & 1
    return x


def with_flags(bits, borders, narrow):
    circuit, data = start(bits)
    return circuit, data, piece_flags(circuit, [(q,) for q in data], borders, narrow=narrow)


@pytest.mark.parametrize("narrow", [False, True])
@pytest.mark.parametrize("count", [1, 2, 5, 20])
def test_exactly_the_flag_of_the_piece_is_set(count, narrow):
    borders = sorted(random.Random(count).sample(range(1, 256), count))
    circuit, _, flags = with_flags(8, borders, narrow)
    for x in range(256):
        state = run(circuit, x)
        assert [i for i, flag in enumerate(flags) if state >> flag & 1] == [
            bisect_right(borders, x)
        ]
        assert state % 256 == x


def test_borders_share_one_comparator():
    borders = [(i << 17) + 12345 for i in range(8)]
    circuit, _, _ = with_flags(20, borders, narrow=False)
    assert sum(gate.name == "and" for gate in circuit.gates) == 6 + 17 + 8


@pytest.mark.parametrize("in_place", [False, True])
@pytest.mark.parametrize("amounts", [(0, 1, 2, 3), (-2, 4, 1, 4), (3, 3, 3, 3), (5, -1, 0, 2)])
def test_each_piece_gets_its_own_shift(amounts, in_place):
    borders = [5, 40, 90]
    circuit, data, flags = with_flags(7, borders, narrow=False)
    bits = shifted(
        circuit,
        lambda place: tuple(data[place : place + 1]) if place >= 0 else (),
        list(zip(flags, amounts, strict=True)),
        size=4,
        in_place=in_place,
    )
    for x in range(128):
        state = run(circuit, x)
        held = sum(sum(state >> qubit & 1 for qubit in bit) % 2 << i for i, bit in enumerate(bits))
        assert held == (x << 8 >> 8 + amounts[bisect_right(borders, x)]) % 16
