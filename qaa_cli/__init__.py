"""Quantum amplitude arithmetic: blocks that hold a target on their amplitudes.

`stateprep`, `toeplitz`, `matrix` and `polyeval` make blocks. Blocks add and multiply, become Qiskit
circuits, and can be written as OpenQASM, verified and counted.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from qaa_cli.errors import QaaError

if TYPE_CHECKING:
    from qaa_cli.api.checks import simulate, simulate_many
    from qaa_cli.api.combine import combine, read
    from qaa_cli.api.costs import claims, resources
    from qaa_cli.api.counts import Sample, distribution, judge_counts, sample
    from qaa_cli.api.draw import draw
    from qaa_cli.api.estimate import estimate
    from qaa_cli.api.functions import apply, inverse
    from qaa_cli.api.generators.matrix import matrix
    from qaa_cli.api.generators.polyeval import polyeval
    from qaa_cli.api.generators.shared import compare
    from qaa_cli.api.generators.stateprep import stateprep
    from qaa_cli.api.generators.toeplitz import toeplitz
    from qaa_cli.api.sources import to_qasm, write
    from qaa_cli.api.sweep import sweep
    from qaa_cli.block import Block, cosine, identity, tensor, weighted_sum
    from qaa_cli.circuit.cost import Cost
    from qaa_cli.costs.claims import Finding
    from qaa_cli.costs.report import Resources
    from qaa_cli.costs.sweep import Sweep
    from qaa_cli.estimation.plan import Estimate
    from qaa_cli.methods.amplify import amplify
    from qaa_cli.plots import plot
    from qaa_cli.verification.counts.statistics import CountsVerdict
    from qaa_cli.verification.verdict import Verdict

__version__ = "0.3.0"

__all__ = [
    "Block",
    "Cost",
    "CountsVerdict",
    "Estimate",
    "Finding",
    "QaaError",
    "Resources",
    "Sample",
    "Sweep",
    "Verdict",
    "amplify",
    "apply",
    "claims",
    "combine",
    "compare",
    "cosine",
    "distribution",
    "draw",
    "estimate",
    "identity",
    "inverse",
    "judge_counts",
    "matrix",
    "plot",
    "polyeval",
    "read",
    "resources",
    "sample",
    "simulate",
    "simulate_many",
    "stateprep",
    "sweep",
    "tensor",
    "to_qasm",
    "toeplitz",
    "weighted_sum",
    "write",
]

# Each name is imported at its first use, so that `qaa --help` needs no NumPy.
_HOMES = {
    "api.checks": "simulate simulate_many",
    "api.combine": "combine read",
    "api.costs": "claims resources",
    "api.counts": "Sample distribution judge_counts sample",
    "api.draw": "draw",
    "api.estimate": "estimate",
    "api.functions": "apply inverse",
    "api.generators.shared": "compare",
    "api.generators.matrix": "matrix",
    "api.generators.polyeval": "polyeval",
    "api.generators.stateprep": "stateprep",
    "api.sweep": "sweep",
    "api.generators.toeplitz": "toeplitz",
    "circuit.cost": "Cost",
    "api.sources": "to_qasm write",
    "block": "Block cosine identity tensor weighted_sum",
    "costs.claims": "Finding",
    "costs.report": "Resources",
    "costs.sweep": "Sweep",
    "estimation.plan": "Estimate",
    "methods.amplify": "amplify",
    "plots": "plot",
    "verification.counts.statistics": "CountsVerdict",
    "verification.verdict": "Verdict",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(importlib.import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
