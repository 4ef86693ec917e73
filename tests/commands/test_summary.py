"""What a generator says of its circuit."""

from shell import ok


def test_the_t_estimate_is_that_of_the_same_command_in_clifford_t():
    job = "polyeval -n 6 --function tanh --domain -4 4 --epsilon 1e-2 --method fourier --json -o f"
    estimate = ok(job).json["t_estimate"]
    real = ok(f"{job} --dialect clifford-t").json["t_count"]
    assert real <= estimate <= 1.15 * real


def test_a_default_epsilon_that_is_coarse_for_the_units_gets_a_warning():
    job = "polyeval -n 3 --function 1e-9*x -o f.qasm"
    assert "allows an error of 10%" in ok(job).err
    assert "Warning" not in ok(f"{job} --relative").err
