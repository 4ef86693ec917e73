"""Files that undo their ANDs by measurement, and faults that only some outcomes give away."""

import re
from itertools import combinations

import pytest
from shell import ok

import qaa_cli as qaa
from qaa_cli.qasm.document import parse
from qaa_cli.verification import verify
from qaa_cli.verification.checkers import engines as checker
from qaa_cli.verification.subject import Subject

SMALL = "toeplitz -n 3 -y 2 --method kernel --epsilon 1e-2 --uncompute measure"
WIDE = [
    "toeplitz -n 24 -y 2 --epsilon 1e-2 --uncompute measure",
    "polyeval -n 8 --function tanh --domain -4 4 --method bernstein --epsilon 1e-2 "
    "--uncompute measure --dialect clifford-t",
]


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


def damaged(text):
    """The file with each correction in turn left out, on another qubit, or another gate."""
    lines = text.splitlines()
    first = re.search(r"qubit\[\d+\] (\w+)|qreg (\w+)", text)
    others = [f"{first[1] or first[2]}[{i}]" for i in range(3)]
    for i, line in enumerate(lines):
        if found := re.fullmatch(r"(if \(.*\) \w+ )(\S+), (\S+);", line):
            other = next(qubit for qubit in others if qubit not in found.groups())
            other_gate = (
                line.replace(") cz", ") cx")
                if ") cz" in line
                else line.replace(") cx", ") cz").replace("cnot", "swap")
            )
            changes = "", f"{found[1]}{other}, {found[3]};", other_gate
            for fault, new in zip(("missing", "wrong", "wrong"), changes, strict=True):
                yield fault, "\n".join([*lines[:i], new, *lines[i + 1 :], ""])


@pytest.mark.parametrize("dialect", ["qasm3", "portable", "braket", "qasm2"])
def test_the_right_file_passes_and_each_damaged_correction_fails(dialect):
    text = ok(SMALL, "--dialect", dialect).out
    verdict = qaa.simulate(text)
    assert verdict.passed
    assert verdict.coverage.endswith("midway measurements")  # and so none is left unproved
    mutants = list(damaged(text))
    assert len(mutants) >= 4
    for _, mutant in mutants[:4]:
        verdict = qaa.simulate(mutant)
        assert not verdict.passed
        assert verdict.max_error > verdict.tolerance  # the runs alone would have shown it


@pytest.mark.parametrize("command", WIDE)
def test_a_damaged_correction_is_found_whichever_inputs_are_run(command):
    text = ok(command).out
    assert qaa.simulate(text, inputs=8).passed
    mutants = list(damaged(text))
    assert len(mutants) >= 20
    for fault, mutant in mutants[:: 1 + 3 * (len(mutants) // 30)]:
        assert Subject(parse(mutant)).corrections.fault.endswith(f"is {fault}")
    assert "correction" in qaa.simulate(mutants[-2][1], inputs=1).reason


@pytest.mark.parametrize("command, shots", [(SMALL, 300), (WIDE[0], 2000)])
def test_shots_succeed_as_often_as_the_verdict_says(command, shots):
    text = ok(command, "--measure").out
    rate = qaa.simulate(text, input=3).success_probability
    drawn = qaa.sample(text, shots, input=3)
    assert sum(drawn.counts.values()) == shots
    assert sum(drawn.postselected.values()) / shots == pytest.approx(rate, abs=2 / shots**0.5)
    assert {string[0] for string in drawn.counts} == {"0", "1"}  # the last bit measured midway


def test_an_approximate_rotation_before_a_correction_does_not_make_it_wrong():
    text = measuring(qaa.toeplitz(4, 2, method="kernel", epsilon=1e-3))
    lines = text.splitlines()
    at = next(i for i, line in enumerate(lines) if line.startswith("if (m0 == 1) cz"))
    lines.insert(at, f"rx(1e-6) {lines[at].split()[-1]}")
    assert qaa.simulate("\n".join(lines)).passed
