"""A function as a state: its operator, applied to the uniform superposition."""

from __future__ import annotations

import math
from dataclasses import replace

from qaa_cli.block import Block
from qaa_cli.circuit import Gate
from qaa_cli.methods.choice.request import Reduced, Request
from qaa_cli.problems.base import Problem
from qaa_cli.problems.functions.polyeval import PolyEvalState


def through_operator(problem: PolyEvalState, request: Request) -> Reduced:
    return Reduced(
        problem.operator,
        replace(request, settings={**request.settings, "for_state": True}),
        lambda operator: [on_every_point(operator, problem)],
        scale_ratio=1 / math.sqrt(2**problem.bits),
    )


def on_every_point(operator: Block, problem: Problem) -> Block:
    hadamards = [Gate("h", (qubit,)) for qubit in range(problem.bits)]
    opening = [Gate("note", (), text="Take every grid point at once"), *hadamards]
    circuit = operator.circuit.with_gates(opening + operator.circuit.gates)
    scale = operator.scale / math.sqrt(2**problem.bits)
    return replace(operator, circuit=circuit, problem=problem, scale=scale)
