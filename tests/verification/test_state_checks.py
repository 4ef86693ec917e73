"""States that are too wide for a state vector, and states on grids."""

import random
import re
from pathlib import Path

import grids
import numpy as np
import pytest
import reference
from shell import ok

import qaa_cli as qaa
from qaa_cli import limits
from qaa_cli.verification import verify
from qaa_cli.verification.checkers.engines import FULL_MPS, PATHS

GAUSSIAN = "--function gaussian --domain -4 4"


def nudged(text, by):
    """The file with the angle of its middle Ry changed."""
    found = list(re.finditer(r"^ry\((.*)\)", text, re.MULTILINE))
    middle = found[len(found) // 2]
    return f"{text[: middle.start()]}ry({float(middle[1]) + by!r}){text[middle.end() :]}"


@pytest.mark.slow
@pytest.mark.parametrize(
    "command, engine, covers",
    [
        (f"-n 64 {GAUSSIAN} --state --method mps", "statevector", "random amplitudes of the state"),
        ("-n 40 --function normal(x,0.3,1e-4) --density", "statevector", "random amplitudes"),
        (f"-n 21 {GAUSSIAN} --density", "statevector", "every amplitude"),
        (
            "-n 60 --function tanh --domain -4 4 --state --method fourier",
            "matrix_product_state",
            "one by one",
        ),
    ],
)
def test_a_smooth_state_is_resolved_to_its_epsilon(command, engine, covers):
    text = ok(f"polyeval {command} --epsilon 1e-3").out
    verdict = qaa.simulate(text, inputs=8)
    assert (verdict.passed, verdict.engine, verdict.result) == (True, engine, None)
    assert covers in verdict.coverage
    assert verdict.resolution < 1e-6
    assert verdict.norm == pytest.approx(verdict.header.problem.norm, rel=1e-2)
    for wrong in (nudged(text, 0.05), text + "rz(0.02) data[0];\n"):
        assert not qaa.simulate(wrong, inputs=8).passed


@pytest.mark.slow
@pytest.mark.filterwarnings("error:.*spare_epsilon")
def test_the_estimated_error_of_a_narrow_peak_does_not_hang_on_the_seed():
    block = qaa.polyeval(40, "normal(x, 0.3, 1e-4)", density=True, epsilon=1e-3)
    errors = [qaa.simulate(block, seed=seed).max_error for seed in range(4)]
    assert errors == pytest.approx([block.error_used] * 4, rel=0.2)
    with pytest.warns(UserWarning, match="spare_epsilon"):
        qaa.simulate(reference.with_header(qaa.to_qasm(block), spare_epsilon=6e-4))


@pytest.mark.parametrize("engine", [FULL_MPS, PATHS])
def test_a_bound_is_never_shown_as_the_norm(engine, monkeypatch):
    monkeypatch.setattr(verify, "engines", lambda subject: [engine])
    options = {"state": True, "method": "fourier", "epsilon": 1e-2}
    qaa.write(qaa.polyeval(22, "cos(x)", **options) - qaa.polyeval(22, "x", **options), "c.qasm")
    x = (np.arange(4096) + 0.5) / 4096
    report = ok("simulate c.qasm --json --inputs 64").json
    assert report["norm"] == pytest.approx(32 * np.linalg.norm(np.cos(x) - x), rel=0.02)
    assert report["expected_norm"] is None
    assert ("rough estimates" in report["coverage"]) == (engine == PATHS)
    assert "; expected" not in ok("simulate c.qasm --inputs 64").out


@pytest.mark.parametrize("bond, engine", [(128, "matrix_product_state"), (2, "sparse")])
def test_scattered_entries_on_64_qubits(bond, engine, monkeypatch):
    monkeypatch.setattr(limits, "BOND", bond)
    rng = random.Random(bond)
    values = {rng.getrandbits(64): rng.uniform(0.5, 1) for _ in range(5)}
    text = qaa.to_qasm(qaa.stateprep(values=values, length=2**64))
    verdict = qaa.simulate(text)
    assert (verdict.passed, verdict.engine) == (True, engine)
    assert {row: got for row, _, got in verdict.values(5)} == pytest.approx(values)
    assert set(qaa.sample(text, 200).postselected) == set(values)
    assert not qaa.simulate(text + "ry(1e-4) data[63];\n").passed  # it only leaks


def test_the_norm_of_a_multiple_of_a_wide_state_is_known():
    block = -2 * qaa.polyeval(22, "x", state=True, method="fourier", epsilon=1e-2)
    expected = qaa.simulate(block).summary()["expected_norm"]
    assert expected == pytest.approx(2 * 2**11 / 3**0.5, rel=1e-5)


def test_a_solution_on_a_grid_has_the_grids_shape():
    b = np.arange(1.0, 16).reshape(3, 5)
    np.savetxt("b.csv", b, delimiter=",")
    ok("toeplitz --size 5,3 -y 1 --rhs b.csv -o u.qasm")
    solution = np.linalg.solve(grids.matrix([5, 3], 4), b.ravel()).reshape(3, 5)
    assert np.allclose(qaa.simulate("u.qasm").result, solution, atol=1e-4)
    report = ok("simulate u.qasm --json --result u.csv").json
    assert report["shape"] == [3, 5]
    assert np.allclose(report["result"], solution, atol=1e-4)
    assert Path("u.csv").read_text().startswith("row,x,y,expected,simulated\n")
    _, x, y, _, simulated = np.loadtxt("u.csv", delimiter=",", skiprows=1).T
    assert np.allclose(solution[y.astype(int) - 1, x.astype(int) - 1], simulated, atol=1e-4)
    assert re.search(r"x +y +expected", ok("simulate u.qasm").out)
