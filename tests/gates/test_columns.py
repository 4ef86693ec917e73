import numpy as np
import pytest

from qaa_cli.block import start
from qaa_cli.circuit.cost import Cost
from qaa_cli.gates.arithmetic.columns import larger, narrow_sum_of, sum_of


def numbers_in(circuit, register, bits):
    """What the register holds on every input, with each gate's promise checked."""
    wires = [np.arange(2**bits) >> qubit & 1 for qubit in range(circuit.width)]
    for gate in circuit.gates:
        *controls, target = gate.qubits
        if gate.name in ("p", "s", "sdg", "z"):
            continue
        assert gate.name in ("x", "cx", "ccx", "and", "unand")
        assert gate.name != "and" or not wires[target].any()
        wires[target] = wires[target] ^ np.prod([wires[q] for q in controls], axis=0, dtype=int)
        assert gate.name != "unand" or not wires[target].any()
    return sum(wires[qubit] << place for place, qubit in enumerate(register))


@pytest.mark.parametrize("add_up", [sum_of, narrow_sum_of])
def test_any_tables_add_up(add_up):
    rng = np.random.default_rng(0)
    for _ in range(80):
        sizes = rng.integers(1, 5, rng.integers(1, 4)).tolist()
        circuit, data = start(sum(sizes))
        constant, width = int(rng.integers(-50, 50)), int(rng.integers(1, 14))
        tables, expected, first = [], constant, 0
        for size in sizes:
            k, weight = np.arange(2**size), rng.integers(-40, 40)
            rough = rng.integers(-900, 900, 2**size) << rng.integers(3)
            words = [weight * k, weight * (k - 2) ** 2, rough, rough + rough[::-1]][rng.integers(4)]
            tables.append((data[first : first + size], words))
            expected = expected + words[np.arange(2 ** len(data)) >> first & 2**size - 1]
            first += size
        total = add_up(circuit, tables, constant, width)
        assert (numbers_in(circuit, total, len(data)) == expected % 2**width).all()


def test_the_larger_of_two_numbers():
    circuit, data = start(8)
    held = numbers_in(circuit, larger(circuit, data[:4], data[4:]), 8)
    assert (held == np.maximum(*np.divmod(np.arange(256), 16))).all()


def test_two_registers_add_in_seven_cx_a_bit():
    circuit, data = start(20)
    sum_of(circuit, [(data[:10], np.arange(1024)), (data[10:], np.arange(1024))], 0, 11)
    assert Cost.of(circuit.gates).cx == 4 + 7 * 9
