import re
from pathlib import Path

from pages import run_page
from shell import ROOT

PAGE = ROOT / "docs" / "vendors.md"


def test_every_recipe_runs():
    assert run_page(PAGE)
    judged = {path.stem for path in Path().glob("*.json")}
    assert judged >= {"ibm", "braket", "qdk", "cirq", "pytket"}


def test_the_workflow_holds_the_commands_that_are_run():
    section = PAGE.read_text("utf-8").partition("## In CI")[2]
    blocks = dict(re.findall(r"^```(\w+)\n(.*?)^```", section, re.DOTALL | re.MULTILINE))
    assert re.findall(r"- run: (qaa .*)", blocks["yaml"]) == blocks["sh"].splitlines()
