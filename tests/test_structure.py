"""The shape of the source: no circle of imports, one class to a name, and small mapped folders."""

import ast
import graphlib
import re
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

import qaa_cli

ROOT = Path(qaa_cli.__file__).parent
FOLDERS = sorted(path.parent for path in ROOT.glob("*/**/__init__.py"))


def dotted(path):
    return ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__")


def statements(body):
    """Those that can run, at any depth. What is only for the type checker is left out."""
    for node in body:
        if not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            yield node
            for part in ("body", "orelse", "finalbody", "handlers", "cases"):
                yield from statements(getattr(node, part, ()))


@cache
def modules():
    """Each module's imports, and its classes by name. Keeping whole trees would be slow."""
    found = {}
    for path in ROOT.rglob("*.py"):
        nodes = list(statements(ast.parse(path.read_text()).body))
        imports = [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
        found[dotted(path)] = imports, [n.name for n in nodes if isinstance(n, ast.ClassDef)]
    return found


def imported(nodes):
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        else:
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield inner if inner in modules() else node.module


@pytest.mark.slow
def test_no_modules_import_each_other_in_a_circle():
    graph = {name: set(imported(nodes)) for name, (nodes, _) in modules().items()}
    assert "qaa_cli.qasm.t_gates" in graph["qaa_cli.block.base"]  # imported inside a function
    graphlib.TopologicalSorter(graph).prepare()  # raises CycleError, which names the circle


@pytest.mark.slow
def test_no_two_classes_share_a_name():
    names = Counter(name for _, classes in modules().values() for name in classes)
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize("folder", FOLDERS, ids=dotted)
def test_a_folder_is_small_and_its_docstring_maps_it(folder):
    files = {path.stem for path in folder.glob("*.py")} - {"__init__"}
    folders = {path.parent.name for path in folder.glob("*/__init__.py")}
    docstring = ast.get_docstring(ast.parse((folder / "__init__.py").read_text()))
    assert len(files) <= 12
    assert files | folders <= set(re.findall(r"`(\w+)(?:\.py|/)?`", docstring))
    assert set(re.findall(r"^- `(\w+)`:", docstring, re.MULTILINE)) <= files | folders
