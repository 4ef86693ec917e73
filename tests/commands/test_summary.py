"""What a generator says of its circuit."""

import pytest
from shell import ok

import qaa_cli as qaa


def test_the_t_estimate_is_that_of_the_same_command_in_clifford_t():
    job = "polyeval -n 6 --function tanh --domain -4 4 --epsilon 1e-2 --method fourier --json -o f"
    estimate = ok(job).json["t_estimate"]
    real = ok(f"{job} --dialect clifford-t").json["t_count"]
    assert real <= estimate <= 1.15 * real


def test_a_default_epsilon_that_is_coarse_for_the_units_gets_a_warning():
    job = "polyeval -n 3 --function 1e-9*x -o f.qasm"
    assert "allows an error of 10%" in ok(job).err
    assert "Warning" not in ok(f"{job} --relative").err


@pytest.mark.parametrize("unit, epsilon", [(1e-9, 1e-14), (1, 1e-6), (1e9, 10)])
def test_exact_values_in_any_unit_go_into_clifford_t(unit, epsilon):
    block = qaa.stateprep(values=[unit, 3 * unit, -2.2 * unit, 0.7 * unit])
    text = qaa.to_qasm(block, dialect="clifford-t")
    assert qaa.read(text).epsilon == epsilon
    assert qaa.resources(text).t_estimate == pytest.approx(block.t_estimate, rel=0.15)
