"""The manual and the examples say what the product does."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import reference
import scipy.io
from pages import run_command, run_page
from shell import ROOT, ok

import qaa_cli
from qaa_cli import limits
from qaa_cli.commands import qaa
from qaa_cli.expressions.operations import FUNCTIONS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# `make test-vendors` runs the pages that need a vendor's or a framework's package.
RUN_APART = ("vendors.md", "frameworks.md", "fault-tolerance.md", "adding-a-method.md")
WITH_CODE = [p for p in PAGES if "```" in p.read_text("utf-8") and p.name not in RUN_APART]
EXAMPLES = sorted((ROOT / "circuits").glob("*.qasm"))


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("path", WITH_CODE, ids=lambda path: path.name)
def test_every_code_block_runs(path):
    assert run_page(path) > 0


@pytest.mark.parametrize(
    "path", [*PAGES, ROOT / "CHANGELOG.md"], ids=lambda path: str(path.relative_to(ROOT))
)
def test_links_lead_somewhere(path):
    for target in re.findall(r"\]\((?!https:)([^)#]+)", path.read_text("utf-8")):
        assert (path.parent / target).exists(), target
    for target, anchor in re.findall(r"\]\(([\w/.-]*)#([^)]+)", path.read_text("utf-8")):
        titles = re.findall(r"^#+ (.*)", (path.parent / (target or path.name)).read_text(), re.M)
        assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
    assert path.name in ("README.md", "CHANGELOG.md") or f"]({path.name})" in page("README.md")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["", *qaa.commands])
def test_the_examples_in_the_help_run(name):
    shutil.copy(ROOT / "circuits/data/vector.csv", ".")
    shutil.copy(ROOT / "circuits/data/matrix.csv", "a.csv")
    matrix = np.loadtxt("a.csv", delimiter=",")
    scipy.io.mmwrite("a.mtx", matrix)
    np.save("h.npy", matrix + matrix.T)
    np.savetxt("b.csv", [1.5, 0, -2, 0.5])
    ok("toeplitz -n 4 -y 2 -o solver.qasm")
    text = ok(f"{name} --help").out.replace("\\\n", " ")
    examples = re.findall(r"^ {4}(qaa .*)", text, re.MULTILINE)
    assert len(examples) >= 2
    for example in examples:
        run_command(example)


@pytest.mark.slow
def test_the_table_of_jobs_runs_and_has_every_command():
    shutil.copytree(ROOT / "circuits/data", ".", dirs_exist_ok=True)
    lines = re.findall(r"^\| [^|]+ \| `(qaa .*?)` \|", page("commands.md"), re.MULTILINE)
    assert {line.split()[1] for line in lines} == set(qaa.commands)
    for line in lines:
        run_command(line)


@pytest.mark.slow
def test_a_method_is_added_by_the_steps_in_the_manual():
    text = page("adding-a-method.md")
    shutil.copytree(ROOT / "qaa_cli", "qaa_cli")
    path, module = re.search(r"Save this as `(.*?)`:\s+```python\n(.*?)```", text, re.S).groups()
    Path(path).write_text(module, "utf-8")
    path, entry = re.search(r"`REGISTRY`, in `(.*?)`:\s+```text\n(.*?)```", text, re.S).groups()
    opening = '"stateprep": (\n'
    Path(path).write_text(Path(path).read_text("utf-8").replace(opening, opening + entry), "utf-8")
    script = "import pages; assert pages.run_page(pages.ROOT / 'docs/adding-a-method.md') == 3"
    paths = {"PYTHONPATH": os.pathsep.join([str(Path.cwd()), str(ROOT / "tests")])}
    subprocess.run([sys.executable, "-c", script], env=os.environ | paths, check=True)


def test_every_option_name_and_limit_is_in_the_manual():
    for command in qaa.commands.values():
        flags = [max(option.opts, key=len) for option in command.params]
        assert [f for f in flags if f.startswith("-") and f not in page("commands.md")] == []
    inverse = re.compile(r"(a|arc)?(sin|cos|tan)h?")
    assert all(name in page("functions.md") for name in FUNCTIONS if not inverse.fullmatch(name))
    assert all(f"`{name}`\n" in page("reference.md") for name in qaa_cli.__all__)
    rows = re.compile(r"^\| `(\w+)` \| ([\d,]+) \|", re.MULTILINE)
    listed = dict(rows.findall(page("limits.md")))
    assert listed == {name: f"{value:,}" for name, value in vars(limits).items() if name.isupper()}


def test_the_reference_is_what_the_docstrings_say():
    made = runpy.run_path(str(ROOT / "docs/make_reference.py"))["page"]()
    assert page("reference.md") == made, "run make docs"


def test_the_readme_is_short():
    assert len(PAGES[0].read_text("utf-8").splitlines()) <= 50


def test_the_paper_map_names_real_code():
    places = re.findall(r"`([\w/]+\.py)`: `(\w+)`", page("paper.md"))
    assert len(places) > 12
    for module, name in places:
        assert re.search(
            rf"^(def|class) {name}\b", (ROOT / "qaa_cli" / module).read_text("utf-8"), re.M
        )


def test_the_example_circuits_verify_and_are_what_their_script_writes():
    shutil.copytree(ROOT / "circuits/data", "data")
    for line in (ROOT / "circuits/regenerate.sh").read_text().splitlines():
        if line.startswith("qaa "):
            run_command(line)
    assert sorted(path.name for path in Path().glob("*.qasm")) == [path.name for path in EXAMPLES]
    for path in EXAMPLES:
        kept, fresh = (reference.header_of(p.read_text()) for p in (path, Path(path.name)))
        assert (kept["problem"], kept["method"]) == (fresh["problem"], fresh["method"])
        assert qaa_cli.simulate(path, inputs=8).passed
