"""Headers of the kinds for functions, densities and values, and what a change to one does."""

import copy
import re
from contextlib import suppress
from pathlib import Path

import pytest
import reference

import qaa_cli as qaa
from qaa_cli.problems.base import to_json
from qaa_cli.problems.decode import from_json

NAMES = ["function", "patches", "density", "sparse", "approximate-values"]


def fixture(name):
    text = (Path(__file__).parent.parent / "format1" / f"{name}.qasm").read_text()
    return text, reference.header_of(text)["problem"]


def changed(problem, path, value):
    problem = part = copy.deepcopy(problem)
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = value
    return problem


def paths(part):
    keys = part if isinstance(part, dict) else range(len(part)) if isinstance(part, list) else ()
    for key in keys:
        yield (key,)
        yield from ((key, *rest) for rest in paths(part[key]))


@pytest.mark.parametrize("name", NAMES)
def test_a_problem_is_written_back_as_it_was_read(name):
    _, problem = fixture(name)
    assert to_json(from_json(problem)) == problem


@pytest.mark.parametrize(
    "name, path, value",
    [
        ("function", ["grid"], "left"),
        ("function", ["n"], [1, 2]),
        ("function", ["function"], "exp(-i*x)*(1+y)"),
        ("function", ["domain", 1], [-1, 1.001]),
        ("patches", ["patches", 0, "box", 1], [0, 0.6]),
        ("density", ["roots", "root"], False),
        ("density", ["roots", "grid"], "midpoint"),
        ("sparse", ["indices", 0], 2),
        ("sparse", ["values", 1], 0.8),
        ("approximate-values", ["values", 0], 1.3),
        ("approximate-values", ["error"], 0.01),
    ],
)
def test_the_circuit_of_another_target_fails(name, path, value):
    text, problem = fixture(name)
    assert not qaa.simulate(reference.with_header(text, problem=changed(problem, path, value)))


@pytest.mark.parametrize("name", NAMES)
def test_a_circuit_without_one_of_its_cx_fails(name):
    text, _ = fixture(name)
    first, *_, last = re.finditer(r"^cx .*\n", text, re.MULTILINE)
    for line in (first, last):
        assert not qaa.simulate(text[: line.start()] + text[line.end() :])


@pytest.mark.parametrize("name", NAMES)
def test_a_damaged_header_is_read_or_refused_but_never_crashes(name):
    _, problem = fixture(name)
    for path in paths(problem):
        for value in (None, -1, 0, 2**70, "x", [], [[]], {}):
            with suppress(qaa.QaaError):
                assert from_json(changed(problem, path, value)).norm > 0


def test_the_chebyshev_rows_of_an_older_file_are_read():
    rows = [[-0.125, 0.25, 1], [0.25, 0.5, 0, 2], [0.5, 0.875, 0, 0, 1]]
    header = {"kind": "polyeval", "n": 3, "domain": [0, 1], "state": True, "chebyshev": rows}
    assert from_json(header).vector() == pytest.approx([1, 1, 1, 0, 2, -7 / 9, -7 / 9, 1])
    with pytest.raises(qaa.QaaError, match="chebyshev"):
        from_json(header | {"chebyshev": [[0, 1]]})
