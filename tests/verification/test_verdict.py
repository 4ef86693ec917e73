import warnings

import pytest
import reference

import qaa_cli as qaa
from qaa_cli.errors import QaaWarning
from qaa_cli.verification import verify
from qaa_cli.verification.checkers import engines as checker
from qaa_cli.verification.checkers import mps as mps_checks


def test_a_spare_epsilon_that_is_not_spare_is_reported():
    text = qaa.to_qasm(qaa.polyeval(6, "exp(x)", method="table", epsilon=1e-2))
    with warnings.catch_warnings(action="error"):
        assert qaa.simulate(text).max_error > 5e-3
    with pytest.warns(QaaWarning, match="spare_epsilon is 0.008"):
        assert qaa.simulate(reference.with_header(text, spare_epsilon=8e-3)).passed


@pytest.mark.parametrize("kept", [0, 2**18])
def test_columns_that_are_each_close_do_not_pass_a_matrix_that_is_not(kept, monkeypatch):
    monkeypatch.setattr(verify, "engines", lambda _: [checker.FULL_MPS])
    monkeypatch.setattr(mps_checks, "_WHOLE_MATRIX", kept)
    verify._checker.cache_clear()
    text = qaa.to_qasm(qaa.toeplitz(4, 1, method="green", epsilon=1e-3))
    scale = reference.header_of(text)["scale"] * 1.002
    text = reference.with_header(text, scale=scale, spare_epsilon=0)
    assert qaa.simulate(text, input=8).passed
    verdict = qaa.simulate(text)
    assert (verdict.passed, verdict.inputs_checked) == (False, 15)


@pytest.mark.parametrize(("n", "y"), [(9, 1), (10, 2)])
def test_every_input_is_checked_where_that_takes_only_seconds(n, y):
    text = qaa.to_qasm(qaa.toeplitz(n, y))
    assert verify._attempt(text, verify.Settings()).plan.inputs == 2**n - 1
