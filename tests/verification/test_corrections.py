"""Wrong files that only some outcomes of their midway measurements give away."""

from itertools import combinations

import pytest

import qaa_cli as qaa
from qaa_cli.qasm.document import parse
from qaa_cli.verification import checker, verify
from qaa_cli.verification.subject import Subject


def measuring(block):
    return qaa.to_qasm(block, uncompute="measure")


def test_two_wrong_corrections_that_cancel_each_other_fail():
    text = measuring(qaa.toeplitz(4, 2, method="kernel"))
    assert text.count("= measure") >= 4
    assert qaa.simulate(text).passed
    for seed, (i, j) in enumerate(combinations(range(4), 2)):
        flips = f"if (m{i} == 1) x data[0]; if (m{j} == 1) x data[0];"
        verdict = qaa.simulate(text + flips, seed=seed)
        assert not verdict.passed
        assert "2 of them checked only by these runs" in verdict.coverage


def test_some_string_tells_any_two_unproved_measurements_apart():
    text = measuring(qaa.toeplitz(12, 2, method="kernel"))
    count = text.count("= measure")
    subject = Subject(parse(text + "".join(f"if (m{i} == 1) x data[0];" for i in range(count))))
    assert len(subject.corrections.unproved) == count > 8
    for seed in range(5):
        strings = subject.strings(seed)
        assert len({tuple(string >> i & 1 for string in strings) for i in range(count)}) == count


def test_a_slight_rotation_is_not_taken_for_a_sign():
    text = measuring(qaa.toeplitz(4, 2, method="kernel"))
    assert Subject(parse(text)).corrections.unproved == []
    assert Subject(parse(text + "if (m1 == 1) rx(1e-5) data[0];")).corrections.unproved == [1]


@pytest.mark.parametrize("index", [12, 13, 14, 15])
def test_a_pass_on_all_inputs_holds_for_each_whatever_the_outcomes(index, monkeypatch):
    monkeypatch.setattr(verify, "engines", lambda _: [checker.FULL_MPS])
    text = measuring(qaa.polyeval(4, "exp(x)", method="bernstein", epsilon=1e-2))
    modifiers = "".join("ctrl @ " if index >> i & 1 else "negctrl @ " for i in range(3))
    wrong = text + f"if (m0 == 1) {modifiers} z data[0], data[1], data[2], data[3];"
    assert not qaa.simulate(wrong, input=index).passed
    verdict = qaa.simulate(wrong)
    assert (verdict.passed, verdict.inputs_checked) == (False, 16)
