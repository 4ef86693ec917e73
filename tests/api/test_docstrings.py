"""Every public name has a written docstring, and its example runs."""

import dataclasses
import doctest
import inspect
import re

import pytest

import qaa_cli as qaa


def written_docstring(thing):
    """The docstring in the source. A dataclass makes one up when it has none."""
    text = inspect.getdoc(thing) or ""
    return "" if text.startswith(f"{thing.__name__}(") else text


def test_a_made_up_docstring_does_not_count():
    assert written_docstring(dataclasses.make_dataclass("Bare", ["field"])) == ""


@pytest.mark.parametrize("name", qaa.__all__)
def test_the_docstring_explains_and_its_example_runs(name):
    thing = getattr(qaa, name)
    text = written_docstring(thing)
    assert len(text.split()) > 8
    if inspect.isfunction(thing):
        signature = inspect.signature(thing)
        explained = re.findall(r"^ {4}\**(\w+):", text.partition("Args:")[2], re.MULTILINE)
        assert set(signature.parameters) - set(explained) == set()
        assert "Returns:" in text or signature.return_annotation == "None"
        assert ">>> " in text
    elif dataclasses.is_dataclass(thing):
        assert "Attributes:" in text
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for test in doctest.DocTestFinder().find(thing, name, globs={}):
        assert runner.run(test).failed == 0


def test_every_public_name_has_a_home():
    assert set(qaa.__all__) - {"QaaError"} == set(" ".join(qaa._HOMES.values()).split())
