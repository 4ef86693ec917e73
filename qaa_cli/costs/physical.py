"""Physical qubits and running time under error correction, from Microsoft's estimator (`qdk.qre`).

It lays the logical qubits out for lattice surgery and takes one T gate or measurement at a time,
with Clifford gates free (Beverland et al., arXiv:2211.07629). So it needs only the counts.
"""

from __future__ import annotations

import io
import os
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, NamedTuple

from qaa_cli.errors import QaaError, import_extra, shorten

ERROR_BUDGET = 1e-3  # the chance that a fault spoils a run; the estimator's usual figure
_DISTANCES = list(range(3, 52, 2))  # The estimator's own range ends at 25, too soon for long jobs.


class QubitModel(NamedTuple):
    majorana: bool
    error_rate: float
    gate_nanoseconds: int
    measurement_nanoseconds: int


# The names, times and error rates are those of Beverland et al., Table II.
QUBIT_MODELS = {
    "qubit_gate_ns_e3": QubitModel(False, 1e-3, 50, 100),
    "qubit_gate_ns_e4": QubitModel(False, 1e-4, 50, 100),
    "qubit_gate_us_e3": QubitModel(False, 1e-3, 100_000, 100_000),
    "qubit_gate_us_e4": QubitModel(False, 1e-4, 100_000, 100_000),
    "qubit_maj_ns_e4": QubitModel(True, 1e-4, 100, 100),
    "qubit_maj_ns_e6": QubitModel(True, 1e-6, 100, 100),
}
DEFAULT_MODEL = "qubit_gate_ns_e3"


class Physical(NamedTuple):
    physical_qubits: int
    factory_qubits: int  # those of them that distil T states
    runtime_seconds: float  # of one run
    code_distance: int
    qubit_model: str
    error_budget: float
    physical_assumptions: str


def require_model(name: object) -> str:
    if not isinstance(name, str) or name not in QUBIT_MODELS:
        raise QaaError(f"no qubit model {shorten(name)}; choose from {', '.join(QUBIT_MODELS)}")
    return name


def physical_cost(qubits: int, t_gates: int, measurements: int, name: str) -> Physical:
    """The design with the fewest physical qubits that keeps a run within the error budget."""
    qre, model = import_estimator(), QUBIT_MODELS[name]
    from tempfile import TemporaryDirectory

    from qdk.estimator import LogicalCounts
    from qdk.qre import instruction_ids, models, property_keys
    from qdk.qre.application import QSharpApplication

    counts = {"numQubits": qubits, "tCount": t_gates, "measurementCount": measurements}
    machine: Any
    code: Any
    if model.majorana:
        machine = models.Majorana(error_rate=model.error_rate, time=model.gate_nanoseconds)
        code = models.ThreeAux
    else:
        machine = models.GateBased(
            error_rate=model.error_rate,
            gate_time=model.gate_nanoseconds,
            measurement_time=model.measurement_nanoseconds,
        )
        code = models.SurfaceCode
    # The estimator makes its cache's folder even when told to keep no cache, and prints advice.
    advice = io.StringIO()
    with TemporaryDirectory() as folder, redirect_stdout(advice), redirect_stderr(advice):
        factories = models.RoundBasedFactory.q(
            code_query=code.q(), use_cache=False, cache_dir=Path(folder)
        )
        designs = qre.estimate(
            QSharpApplication(LogicalCounts(counts)),
            machine,
            code.q(distance=_DISTANCES) * factories,
            max_error=ERROR_BUDGET,
        )
    if not designs:
        raise QaaError(
            f"the estimator found no design for {t_gates:,} T gates on {name}; "
            "try a --qubit-model with a lower error rate"
        )
    best = min(designs, key=lambda design: design.qubits)
    surgery = best.source[instruction_ids.LATTICE_SURGERY].instruction
    return Physical(
        physical_qubits=best.qubits,
        factory_qubits=best.properties[property_keys.PHYSICAL_FACTORY_QUBITS],
        runtime_seconds=best.runtime / 1e9,
        code_distance=surgery[property_keys.DISTANCE],
        qubit_model=name,
        error_budget=ERROR_BUDGET,
        physical_assumptions=_assumptions(model),
    )


def import_estimator() -> Any:
    """The estimator, with its telemetry off for the rest of this process."""
    os.environ["QDK_PYTHON_TELEMETRY"] = "none"
    # The variable is read on import, which a Python caller may have done already.
    telemetry: Any = import_extra("qdk.telemetry", "physical")
    telemetry.TELEMETRY_ENABLED = False
    return import_extra("qdk.qre", "physical")


def _assumptions(model: QubitModel) -> str:
    from importlib.metadata import version

    kind = "Majorana" if model.majorana else "gate-based"
    return (
        f"Microsoft's estimator (qdk {version('qdk')}) assumes {kind} qubits with an error rate of "
        f"{model.error_rate:g}, gates of {model.gate_nanoseconds:,} ns and measurements of "
        f"{model.measurement_nanoseconds:,} ns, in a surface code with distilled T states. This is "
        f"its design with the fewest qubits for which a fault spoils at most {ERROR_BUDGET:.1%} "
        "of runs."
    )
