"""The arguments of `simulate`, `sample`, `distribution` and `judge_counts`."""

import json

import numpy as np
import pytest

import qaa_cli as qaa

BLOCK = qaa.stateprep(3)


def test_numpy_numbers_are_numbers():
    five = np.int64(5)
    verdict = qaa.simulate(BLOCK, input=five, inputs=five, seed=five, tolerance=np.float32(0.1))
    assert verdict.values(1) == [(5, 0.625, pytest.approx(0.625))]
    drawn = qaa.sample(BLOCK, np.uint16(4000), input=five, seed=five)
    assert json.loads(json.dumps(drawn.to_json()))["sampled_input"] == 5
    assert qaa.judge_counts(BLOCK, drawn.counts, bit_order="little", input=five).passed
    assert qaa.distribution(BLOCK, input=five)["postselected"] == {"5": 1.0}


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: qaa.distribution(BLOCK, bit_order="Big"), "no bit order 'Big'"),
        (lambda: qaa.judge_counts(BLOCK, {"0": 1}, bit_order="msb"), "no bit order 'msb'"),
        (lambda: qaa.simulate(BLOCK, reader="Qiskit"), "no reader 'Qiskit'"),
        (lambda: qaa.sample(BLOCK, 10, reader=None), "no reader"),
        (lambda: qaa.simulate(BLOCK, input=1.5), "whole number"),
        (lambda: qaa.sample(BLOCK, 10, input=True), "whole number"),
        (lambda: qaa.sample(BLOCK, 10.5), "whole number"),
        (lambda: qaa.simulate(BLOCK, tolerance="tight"), "real number"),
        (lambda: qaa.simulate_many("circuit.qasm"), "takes a list"),
    ],
)
def test_what_could_be_misread_is_refused(call, message):
    with pytest.raises(qaa.QaaError, match=message):
        call()
