"""Aer as users meet it: with all its threads, and under a cap on memory."""

import subprocess
import sys

import numpy as np
import pytest
from shell import BIN, environment, ok

from qaa_cli.simulation import aer

EVERY_METHOD = """
import qaa_cli as qaa
narrow, wide = qaa.toeplitz(4, 2), qaa.stateprep(30)
assert qaa.simulate(narrow).engine == "statevector"
assert qaa.simulate(wide, inputs=2).engine == "matrix_product_state"
small, noisy = qaa.stateprep(values=[3, 4]), qaa.toeplitz(4, 2, method="kernel", epsilon=1e-2)
for block, device in (narrow, None), (wide, None), (small, "fez"), (noisy, "fez"):
    assert sum(qaa.sample(block, 6, device=device).counts.values()) == 6
"""


def run_as_a_user(command):
    plain = {name: value for name, value in environment().items() if "_NUM_THREADS" not in name}
    done = subprocess.run(command, env=plain, capture_output=True, text=True, timeout=240)
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
def test_every_method_runs_with_no_thread_variables_set():
    run_as_a_user([sys.executable, "-c", EVERY_METHOD])


def test_a_wide_circuit_is_sampled_under_a_cap_on_the_address_space():
    ok("stateprep -n 60 -o s.qasm")
    line = f"ulimit -v 1500000; {BIN / 'qaa'} simulate s.qasm --shots 20 --inputs 2"
    run_as_a_user(["bash", "-c", line])


def test_neighbouring_seeds_share_no_shots():
    circuit = aer.new_circuit(1, 24)
    for bit in range(24):  # measuring midway makes each shot a run of its own, as noise does
        circuit.h(0)
        circuit.measure(0, bit)
    first, second = (aer.run(circuit, "statevector", shots=100, seed=s)["counts"] for s in (0, 1))
    assert len(first) > 90
    assert not first.keys() & second.keys()


@pytest.mark.parametrize("first", [1j, -1j, -1])
def test_a_diagonal_that_ends_in_1_is_applied_as_it_is(first):
    circuit = aer.new_circuit(1)
    circuit.set_statevector([0.6, 0.8])
    aer.extend(circuit, [aer.instruction(np.diag([first, 1 + 0j]), [0])])
    circuit.save_statevector()
    assert np.allclose(aer.run(circuit, "statevector")["statevector"], [0.6 * first, 0.8])
