import random
import re

import numpy as np
import pytest
import reference

import qaa_cli as qaa
from qaa_cli.qasm.document import parse
from qaa_cli.verification import verify
from qaa_cli.verification.checkers.amplified import rounds_of
from qaa_cli.verification.checkers.engines import FULL_MPS, SPARSE, VECTOR, engines
from qaa_cli.verification.subject import Subject

INNER = SPARSE._replace(unamplified=True)
BY_AMPLITUDE = FULL_MPS._replace(unamplified=True, by_amplitude=True)
TARGET = np.exp(-4 * np.arange(8) / 8)


def amplified(method="bernstein", **options):
    options = options or {"amplify": True}
    block = qaa.polyeval(3, "exp(-4*x)", epsilon=4e-3, state=True, method=method, **options)
    return qaa.to_qasm(block)


@pytest.mark.parametrize("engine", [INNER, BY_AMPLITUDE])
@pytest.mark.parametrize("options", [{}, {"min_success": 0.1}, {"method": "fourier"}])
def test_the_worked_out_state_is_that_of_the_whole_circuit(engine, options, monkeypatch):
    monkeypatch.setattr(verify, "engines", lambda subject: [engine])
    text = amplified(**options)
    verdict = qaa.simulate(text)
    assert verdict.passed and "only the circuit inside" in verdict.coverage
    whole = reference.block(text)[verdict.curve.indices.astype(int)]
    assert verdict.curve.simulated == pytest.approx(whole, abs=1e-9 if engine == INNER else 2e-3)
    assert verdict.success_probability > 0.99


def test_a_change_to_any_one_gate_is_no_longer_taken_for_rounds_or_is_judged_rightly(monkeypatch):
    monkeypatch.setattr(verify, "engines", lambda subject: [INNER])
    lines = amplified().splitlines()
    gates = [i for i, line in enumerate(lines) if re.match(r"(?!qubit)\w+(\(.*\))? \w+\[", line)]
    marks = [i for i in gates if lines[i].startswith("cp(")]
    for at in random.Random(0).sample(gates[2:], 12):
        assert rounds_of(Subject(parse("\n".join(lines[:at] + lines[at + 1 :])))) is None
    for at in marks:
        text = "\n".join([*lines[:at], re.sub(r"\(.*\)", "(0.3)", lines[at]), *lines[at + 1 :]])
        assert abs(reference.block(text) - TARGET).max() > 4e-3
        assert not qaa.simulate(text).passed


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (r"^x link\[3\];$", ""),  # the marks look for another state
        (r"^rccx link\[2\], link\[3\], ", "rccx link[2], link[4], "),  # they skip a flag
        (r"^cz data\[0\], link\[(\d)\];$", r"cx link[\1], carry[1];"),  # scratch is left dirty
    ],
)
def test_marks_that_are_wrong_in_every_round_are_not_taken_for_rounds(old, new):
    text = amplified()
    changed, count = re.subn(old, new, text, flags=re.MULTILINE)
    assert count and rounds_of(Subject(parse(text)))
    assert rounds_of(Subject(parse(changed))) is None


def test_a_fault_in_every_copy_of_the_inner_circuit_fails(monkeypatch):
    monkeypatch.setattr(verify, "engines", lambda subject: [INNER])
    text, count = re.subn(r"^cz data\[2\], link\[[0-3]\];$", "", amplified(), flags=re.M)
    assert count and not qaa.simulate(text).passed


@pytest.mark.parametrize("function", ["gaussian", "sqrt(x + 4)", "exp(-9*(x - 1)**2)"])
def test_rounds_are_found_where_gates_have_cancelled_across_the_marks(function):
    options = {"domain": (-4, 4), "epsilon": 1e-3, "state": True, "method": "bernstein"}
    block = qaa.polyeval(8, function, amplify=True, **options)
    subject = Subject(parse(qaa.to_qasm(block)))
    assert block.details[-1].startswith(f"{len(rounds_of(subject).phases)} round")
    assert any(engine.unamplified for engine in engines(subject))


def test_an_x_that_has_cancelled_in_a_mark_is_put_back(monkeypatch):
    monkeypatch.setattr(verify, "engines", lambda subject: [VECTOR._replace(unamplified=True)])
    verdict = qaa.simulate(qaa.toeplitz(3, 2, rhs=range(7), method="kernel", amplify=True))
    assert verdict.passed and verdict.success_probability > 0.999
    solution = np.linalg.solve(reference.tridiagonal(7, 4), range(7))
    assert verdict.result == pytest.approx(solution, abs=1e-5)
