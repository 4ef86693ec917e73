"""`auto` prices finished circuits, so it never loses to a named method on its own objective."""

import math
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from shell import ok

import qaa_cli as qaa
from qaa_cli import methods
from qaa_cli.block import Block, start
from qaa_cli.circuit.cost import Cost
from qaa_cli.methods.choice.objectives import OBJECTIVES, Objective


def price(block, objective):
    counted = qaa.resources(block)
    if objective == "qubits":
        return counted.qubits
    cost = {"cx": counted.cx, "t": block.t_estimate, "depth": counted.depth}[objective]
    return cost / math.sqrt(counted.success_probability)


def rough(seed, count):
    return np.random.default_rng(seed).uniform(0.2, 1, count) * (-1) ** np.arange(count)


finishes = st.sampled_from([{}, {}, {"input": 1}, {"input": 1, "amplify": True}])
amplified = st.fixed_dictionaries({"amplify": st.booleans()})
epsilons = st.sampled_from([1e-2, 1e-4, 1e-7])


def jobs(generator, finish, **arguments):
    merged = st.builds(dict.__or__, st.fixed_dictionaries(arguments), finish)
    return st.tuples(st.just(generator), merged)


functions = st.sampled_from(["exp(x)", "1 + abs(x - 0.3)", "cos(9*x)", "2 + sin(x^2)"])
ys = st.sampled_from([1, 1.2, 2, -3, 0.3])
JOBS = st.one_of(
    jobs(qaa.stateprep, st.just({}), n=st.integers(1, 9), signed=st.booleans()),
    jobs(qaa.stateprep, amplified, values=st.builds(rough, st.integers(0, 9), st.integers(2, 9))),
    jobs(qaa.toeplitz, finishes, size=st.integers(2, 9), y=ys, epsilon=epsilons),
    jobs(qaa.toeplitz, amplified, n=st.integers(2, 3), y=ys, rhs=functions, epsilon=epsilons),
    jobs(qaa.polyeval, finishes, n=st.integers(2, 6), function=functions, epsilon=epsilons),
    jobs(qaa.polyeval, amplified, n=st.integers(2, 5), function=functions, state=st.just(True)),
)


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 2)
@example((qaa.toeplitz, {"n": 5, "y": 1}), None)
@given(JOBS, st.sampled_from([None, *OBJECTIVES]))
def test_auto_never_loses_to_a_named_method(job, objective):
    generator, arguments = job
    chosen = price(generator(**arguments, minimize=objective), objective or "cx")
    # Without --minimize, auto leaves out what takes many qubits.
    entries = methods.REGISTRY[generator.__name__] if objective is None else ()
    wide = {entry.name for entry in entries if getattr(entry, "wide", False)}
    assert wide <= {"bernstein", "cascade"}
    # It tries `qsvt` only where nothing else applies.
    others = tuple(name for name in methods.METHODS["toeplitz"] if name != "qsvt")
    with patch.dict(methods.METHODS, toeplitz=others):
        compared = qaa.compare(generator, **arguments, minimize=objective)
    for name, block in compared.items():
        if isinstance(block, Block) and name not in wide:
            assert chosen <= price(block, objective or "cx") * (1 + 1e-9), name


def test_the_gates_that_a_known_input_saves_are_part_of_the_price():
    options = "--epsilon 0.01 --input 1 --minimize t --dialect clifford-t"
    ok(f'polyeval -n 5 --function "cos(9*x)" {options} -o f.qasm')
    assert ok("resources f.qasm --json").json["t_estimate"] <= 22
    ok("simulate f.qasm")


def test_loading_and_amplifying_are_part_of_the_price():
    line = 'toeplitz -n 4 -y 2 --rhs-function "sin(pi*x)" --amplify --json -o s.qasm'
    assert ok(line).json["cx"] <= 128


def test_all_methods_are_compared_at_one_epsilon():
    rows = ok("toeplitz -n 8 -y 2 --compare --json").json["methods"]
    assert {row["epsilon"] for row in rows if "reason" not in row} == {1e-6}
    assert "epsilon" in ok("toeplitz -n 3 -y 2 --compare").out.splitlines()[0]


def test_the_limit_on_qubits_counts_the_one_that_carries_the_phase():
    arguments = {"diagonal": -3, "off_diagonal": 0}
    assert qaa.resources(qaa.toeplitz(3, **arguments, max_qubits=4)).qubits == 4
    with pytest.raises(qaa.QaaError, match="needs 4 qubits"):
        qaa.toeplitz(3, **arguments, max_qubits=3)


def one_bit(problem, request):
    """x/2 on one bit, by projecting a copy of it."""
    circuit, (bit,) = start(1)
    (copy,) = circuit.register("copy", 1, "flag", "the bit")
    circuit.add("cx", bit, copy)
    yield Block(circuit, problem, "copy", 2.0, ones=frozenset({copy}))


def test_a_new_method_and_a_new_objective_are_one_registration_each(monkeypatch):
    monkeypatch.setattr("qaa_cli.methods.states.direct.one_bit", one_bit, raising=False)
    entry = methods.Method("copy", "stateprep:StatePrep", "states.direct:one_bit")
    monkeypatch.setitem(methods.REGISTRY, "stateprep", (*methods.REGISTRY["stateprep"], entry))
    block = qaa.stateprep(1, minimize="depth")
    assert block.method == "copy" and qaa.simulate(block).passed

    from qaa_cli.methods.choice.job import Job
    from qaa_cli.problems.stateprep import StatePrep

    monkeypatch.setitem(methods.REGISTRY, "stateprep", methods.REGISTRY["stateprep"][:-1])
    monkeypatch.setitem(OBJECTIVES, "toffoli", Objective("toffoli", lambda cost, _: cost.toffoli))
    assert Job("stateprep", StatePrep(6), {"minimize": "toffoli"}).build().cost.toffoli == 0


def test_costs_add():
    assert Cost(cx=1, t=4) + 2 * Cost(cx=3, rotations=1) == Cost(cx=7, t=4, rotations=2)
    assert Cost(t=4, rotations=2).t_estimate(2**-19) == 4 + 2 * 3 * 20
