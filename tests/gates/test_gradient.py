"""The QFT by additions into a phase gradient, and the methods that use it."""

import grids
import numpy as np
import pytest
import reference

import qaa_cli as qaa
from qaa_cli.block import Block, identity, start
from qaa_cli.circuit.cost import Cost
from qaa_cli.gates.fourier.gradient import fourier_up_to_phases, prepare_gradient


def transform(bits, *, measured, worthwhile):
    circuit, data = start(bits)
    circuit.adds_phases, circuit.measures_ands = True, measured
    frequency = fourier_up_to_phases(circuit, data)
    assert frequency == data[::-1]
    scale = prepare_gradient(circuit, worthwhile)
    return Block(circuit, identity(bits).problem, "table", scale)


@pytest.mark.parametrize(
    ("bits", "measured", "worthwhile"),
    [(4, True, 1.0), (5, False, 0.0), (6, True, 0.01), (9, True, 1.0)],
)
def test_it_is_the_fourier_transform_up_to_a_phase_on_each_frequency(bits, measured, worthwhile):
    size = 2**bits
    inputs = range(size) if bits < 6 else [0, size - 1, size // 3, size // 2 + 6]
    text = qaa.to_qasm(transform(bits, measured=measured, worthwhile=worthwhile))
    places = [int(f"{k:0{bits}b}"[::-1], 2) for k in range(size)]
    held = np.array([[column[p] for p in places] for column in reference.columns(text, inputs)])
    ratios = held * np.exp(-2j * np.pi * np.outer(inputs, range(size)) / size) * size**0.5
    assert np.abs(np.abs(ratios) - 1).max() < 1e-12
    assert np.abs(ratios - ratios[0]).max() < 1e-12


def test_nine_bits_take_few_t_gates_and_one_rotation_for_each_qubit_of_the_gradient():
    block = transform(9, measured=True, worthwhile=1.0)
    cost = Cost.of(block.circuit.gates, uncompute="measure")
    assert (cost.t, cost.rotations) == (154, 6)
    assert block.scale > 0.97


@pytest.mark.parametrize(
    ("method", "system"),
    [
        ("table", {"size": (15, 3), "diagonal": 4.5}),
        ("poisson", {"size": 15, "diagonal": 2}),
        ("separable", {"size": (31, 1), "diagonal": 2, "off_diagonal": (-1, 0)}),
    ],
)
def test_methods_with_a_transform_share_one_gradient(method, system):
    system = {"off_diagonal": -1, **system}
    block = qaa.toeplitz(**system, method=method, minimize="t", epsilon=1e-2)
    assert "gradient" in [register.name for register in block.circuit.registers]
    target, rows = np.linalg.inv(grids.matrix(**system)), grids.rows(**system)
    assert grids.error(qaa.to_qasm(block), target[:, 1::6], rows, rows[1::6]) < 2e-2
    default = qaa.toeplitz(**system, method=method, epsilon=1e-2)
    assert "gradient" not in [register.name for register in default.circuit.registers]
