"""About how many T gates an estimate's circuits take in Clifford+T, over all their shots."""

from __future__ import annotations

from collections.abc import Sequence

from qaa_cli.estimation.grover import StageCircuits
from qaa_cli.estimation.schedule import GroverStage
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.measuring import with_measured_ands
from qaa_cli.qasm.program import Program
from qaa_cli.qasm.t_gates import t_estimate

# The error in amplitude that synthesis may add to the deepest circuit. A schedule finds that
# circuit's angle to about 0.3, so this moves the value by a few per cent of the precision.
DEEPEST_ERROR = 0.01


def t_total(circuits: StageCircuits, stages: Sequence[GroverStage], uncompute: str) -> int:
    """Every circuit takes the same synthesis of the preparation, and each step adds as many."""

    def t_of(stage: GroverStage) -> int:
        circuit = circuits.circuit(stage)
        document = Document(Program(circuit, resets=tuple(range(circuit.width))), None)
        if uncompute == "measure":
            document = with_measured_ands(document)
        return t_estimate(document, DEEPEST_ERROR * stage.calls / deepest.calls).t

    deepest = max(stages, key=lambda stage: stage.rounds)
    bare, one_step = (t_of(deepest._replace(rounds=rounds)) for rounds in (0, 1))
    return sum(stage.shots * (bare + stage.rounds * max(one_step - bare, 0)) for stage in stages)
