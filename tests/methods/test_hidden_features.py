"""Narrow features of a function on a wide grid reach the circuit, and the check looks at them."""

import re

import numpy as np
import pytest
import reference

import qaa_cli as qaa
from qaa_cli.problems.functions.domain import Domain
from qaa_cli.problems.functions.sampled import SampledFunction

slow = pytest.mark.slow


def diagonal(text, inputs):
    """The operator's entries at these basis states, in the function's units."""
    found = reference.columns(text, inputs)
    return np.array([column.get(at, 0) for at, column in zip(inputs, found, strict=True)])


def amplitudes(text, indices):
    """Those of a state on data qubits alone, with one gate after another on a NumPy MPS."""
    # Qiskit's parser overflows its stack on the comments that hold a long list of samples.
    circuit = reference.load(re.sub(r"(?m)^//.*\n", "", text))
    order, sites = list(range(circuit.num_qubits)), [np.eye(2)[:1, :, None]] * circuit.num_qubits

    def on_neighbours(matrix, at):
        pair = np.einsum("abcd,ldm,mcr->lbar", matrix.reshape(2, 2, 2, 2), *sites[at : at + 2])
        u, weights, v = np.linalg.svd(pair.reshape(2 * len(pair), -1), full_matrices=False)
        kept = weights > 1e-12 * weights[0]
        sites[at] = (u * weights**0.5)[:, kept].reshape(len(pair), 2, -1)
        sites[at + 1] = (v.T * weights**0.5).T[kept].reshape(kept.sum(), 2, -1)

    swap = np.eye(4)[[0, 2, 1, 3]]
    for matrix, qubits in reference._steps(circuit):
        if len(qubits) == 1:
            at = order.index(qubits[0])
            sites[at] = np.einsum("ab,lbr->lar", matrix, sites[at])
            continue
        low, high = sorted(map(order.index, qubits))
        for at in range(high - 1, low, -1):
            on_neighbours(swap, at)
            order[at : at + 2] = order[at + 1], order[at]
        on_neighbours(matrix if order[low] == qubits[0] else swap @ matrix @ swap, low)
    rows = [[site[:, k >> q & 1] for q, site in zip(order, sites, strict=True)] for k in indices]
    found = np.array([np.linalg.multi_dot(row).item() for row in rows])
    return found * np.exp(1j * float(circuit.global_phase)) / reference.header_of(text)["scale"]


def in_place_of(text, **problem):
    """The file, claiming to hold another function."""
    return reference.with_header(text, problem=reference.header_of(text)["problem"] | problem)


@pytest.mark.parametrize("seed", [3, *(pytest.param(seed, marks=slow) for seed in (1, 2))])
def test_features_of_random_number_width_and_place_are_kept(seed):
    rng = np.random.default_rng(seed)
    n, count = int(rng.integers(22, 34)), int(rng.integers(1, 5))
    places, widths = rng.integers(2**n, size=count), 2 ** rng.uniform(-1, 4, count)
    heights = rng.choice([-1, 1], count) * rng.uniform(0.1, 0.4, count)
    # One product hides them all, so that no subexpression points to more than one.
    distance = "*".join(f"tanh(((x - {p})/{w})^2)" for p, w in zip(places, widths, strict=True))
    text = f"0.5 + {heights[0]}*(1 - {distance})"
    block = qaa.polyeval(n, text, domain=(0, 2**n), epsilon=1e-2, method="fourier")
    inputs = np.add.outer(places, [0, 1, -7]).ravel()
    closeness = np.tanh(((inputs[:, None] - places) / widths) ** 2).prod(axis=1)
    found = diagonal(qaa.to_qasm(block), inputs.tolist())
    assert found == pytest.approx(0.5 + heights[0] * (1 - closeness), abs=1e-2)
    assert "bounded between" in block.details[-1]


@slow
def test_pulses_made_by_a_remainder_are_kept_and_checked():
    text = qaa.to_qasm(qaa.polyeval(21, "where(x%500000==7,-1,1)", domain=(0, 2**21)))
    assert diagonal(text, [7, 500006, 500007, 2000007]) == pytest.approx([-1, 1, -1, -1], abs=1e-6)
    assert not qaa.simulate(in_place_of(text, function="where(x%500000==7 or x%900001==5,-1,1)"))


@slow
def test_both_peaks_of_two_variables_are_kept_and_checked():
    function = "exp(-1e7*((abs(x-y)-0.3)^2+(x+y-0.9)^2))"
    text = qaa.to_qasm(qaa.polyeval((13, 13), function, state=True, epsilon=1e-3))
    assert amplitudes(text, [40266138, 4915 + (2458 << 13)]) == pytest.approx([0.942] * 2, abs=2e-3)
    assert qaa.simulate(text)
    one = qaa.polyeval((13, 13), function.replace("abs", ""), state=True, epsilon=1e-3)
    assert not qaa.simulate(in_place_of(qaa.to_qasm(one), function=function))


@slow
def test_a_dip_at_one_of_many_samples_is_kept():
    x = np.linspace(0, 1, 100_001)
    y = np.where(np.arange(len(x)) == 61803, 0.1, 1 + 0.2 * x)
    text = qaa.to_qasm(qaa.polyeval(25, samples=(x, y), state=True, epsilon=1e-3))
    assert amplitudes(text, [20737646]) == pytest.approx(
        np.interp(20737646 / 2**25, x, y), abs=1e-3
    )


@slow
def test_a_density_has_all_its_peaks():
    function = "exp(-1e7*abs((x+i*y)^3-0.125)^2)"
    block = qaa.polyeval((16, 16), function, domain=(-1, 1), density=True, epsilon=1e-2)
    text, peaks = qaa.to_qasm(block), [(49152, 32768), (24576, 18579), (24576, 46957)]
    height = (3 * np.pi / (1e7 * 0.75**2) * 2**30) ** -0.5  # from three Gaussian integrals
    found = amplitudes(text, [x + (y << 16) for x, y in peaks])
    assert found == pytest.approx([height] * 3, rel=0.1)
    assert block.scale == pytest.approx(1, abs=1e-2)


@slow
def test_one_lost_pulse_among_many_fails_the_check():
    pulses = "1 - 0.5*(x % 2^18 == 7)"
    text = qaa.to_qasm(
        qaa.polyeval(24, pulses, domain=(0, 2**24), epsilon=1e-2, method="bernstein")
    )
    assert not qaa.simulate(in_place_of(text, function=f"{pulses} + 0.05*(x == 9876543)"))


def test_a_callable_on_a_wide_grid_is_said_to_be_only_sampled():
    block = qaa.polyeval(26, lambda x: 1 + x, state=True, epsilon=1e-2, method="mps")
    assert "only sampled" in block.details[-1]
    assert "may be missed" in qaa.simulate(block).coverage


@slow
def test_the_limit_on_work_is_stated():
    block = qaa.polyeval(40, "1 + (x % 1e-7 < 1e-18)*(x > 0)", epsilon=1e-2, method="fourier")
    assert "limit on work" in block.details[-1]
    assert "limit on work" in qaa.simulate(block, inputs=4).coverage


def test_a_midpoint_grid_steps_around_a_pole_unless_it_is_on_a_point():
    block = qaa.polyeval((2, 2), "1/sqrt(x^2+y^2)", domain=(-1, 1), grid="midpoint")
    x = np.array([-0.75, -0.25, 0.25, 0.75])
    expected = 1 / np.hypot(x, x[:, None]).ravel()
    assert diagonal(qaa.to_qasm(block), range(16)) == pytest.approx(expected, abs=1e-6)
    with pytest.raises(qaa.QaaError, match=r"pole at x = 1\.57"):
        qaa.polyeval(1, "tan(x)", domain=(0, 2 * np.pi), grid="midpoint")


@pytest.mark.parametrize("n, function", [(6, "gaussian"), pytest.param(8, "tanh", marks=slow)])
def test_a_looser_epsilon_takes_no_more_cx(n, function):
    blocks = (
        qaa.polyeval(n, function, domain=(-4, 4), state=True, epsilon=e) for e in (0.05, 0.02)
    )
    loose, tight = (qaa.resources(block).cx for block in blocks)
    assert loose <= tight


@slow
def test_the_length_of_a_state_counts_a_thousand_peaks():
    function = "exp(1e6*(cos(200*x) + cos(200*y) - 2))"
    sampled = SampledFunction.of_expression([Domain(16, 0, 1)] * 2, function)
    on_one_axis = np.exp(2e6 * (np.cos(200 * np.arange(2**16) / 2**16) - 1)).sum()
    assert sampled.length == pytest.approx(on_one_axis, rel=1e-9)


def test_the_qubit_that_selects_a_part_is_not_counted_as_input():
    block = qaa.polyeval(6, "tanh(3*x) + i*cos(2*x)^2", method="fourier", epsilon=1e-3)
    assert "top 6 bits" in block.details[0]
