import re
from pathlib import Path

import numpy as np
import pytest
from cirq.contrib.qasm_import import circuit_from_qasm
from pages import run_page
from pytket.qasm import circuit_from_qasm_str
from pytket.qasm.qasm import QASMUnsupportedError
from shell import ROOT

import qaa_cli

PAGE = ROOT / "docs" / "vendors.md"


def test_every_recipe_runs():
    assert run_page(PAGE)
    judged = {path.stem for path in Path().glob("*.json")}
    assert judged >= {"ibm", "braket", "qdk", "cirq", "pytket"}


def test_the_workflow_holds_the_commands_that_are_run():
    section = PAGE.read_text("utf-8").partition("## In CI")[2]
    blocks = dict(re.findall(r"^```(\w+)\n(.*?)^```", section, re.DOTALL | re.MULTILINE))
    assert re.findall(r"- run: (qaa .*)", blocks["yaml"]) == blocks["sh"].splitlines()


def test_the_recipes_take_a_file_that_measures_midway():
    recipes = (
        PAGE.read_text("utf-8").partition("### Amazon Braket")[2].partition("### Quantinuum")[0]
    )
    make = "qaa toeplitz -n 3 -y 2 --rhs-function x --method kernel --uncompute measure"
    page = Path("page.md")
    page.write_text(
        f"```sh\n{make} -o solution.qasm\n```\n{recipes.replace('2000', '600')}", "utf-8"
    )
    assert run_page(page) == 10
    assert all("\nif (" in Path(f"{name}.qasm").read_text() for name in ("braket", "qdk", "cirq"))


def test_pytket_reads_a_wide_register_with_maxwidth():
    text = qaa_cli.to_qasm(qaa_cli.stateprep(40, input=3), dialect="qasm2", measure=True)
    with pytest.raises(QASMUnsupportedError, match="maxwidth"):
        circuit_from_qasm_str(text)
    assert circuit_from_qasm_str(text, maxwidth=64).n_bits > 40


@pytest.mark.parametrize("eighths", range(8))
def test_cirq_reads_clifford_t_with_its_phase(eighths):
    source = f'OPENQASM 3.0; include "stdgates.inc"; qubit q; gphase({eighths}*pi/4); t q;'
    found = circuit_from_qasm(qaa_cli.to_qasm(source, dialect="clifford-t")).unitary()
    assert np.allclose(found, np.diag(np.exp(0.25j * np.pi * (eighths + np.arange(2)))))
