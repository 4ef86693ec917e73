"""The fidelity to expect of a routed circuit, from the error rates in its device's model.

    fidelity = Π (1 - p), over the gates and the readouts

Here p is the chance of an error. A gate on k qubits with the average error r, which is what IBM
reports, has p = r·(1 + 2^-k) (Nielsen, arXiv:quant-ph/0205035). If its qubits' T1 and T2 alone
give more in the gate's time, Aer's model takes that, and so does p.
"""

from __future__ import annotations

import math
from functools import cache
from typing import Any

from qaa_cli.circuit import Gate
from qaa_cli.devices.models import backend, working_chip
from qaa_cli.qasm.document import Document


@cache
def error_rates(device: str) -> dict[tuple[str, tuple[int, ...]], float]:
    """The chance of an error in each gate or readout, by its name and its physical qubits."""
    target, rates = backend(device).target, {}
    for name in ("sx", "x", working_chip(device).entangler, "measure"):
        for site, measured in target[name].items():
            average = (measured and measured.error) or 0.0
            chance = average if name == "measure" else average * (1 + 2 ** -len(site))
            if name != "measure" and measured and measured.duration:
                kept = (_unrelaxed(target.qubit_properties[q], measured.duration) for q in site)
                chance = max(chance, 1 - math.prod(kept))
            rates[name, site] = min(chance, 1.0)
    return rates


def _unrelaxed(qubit: Any, seconds: float) -> float:
    """The process fidelity of a qubit's relaxation."""
    t1 = qubit.t1 or math.inf
    t2 = min(qubit.t2 or math.inf, 2 * t1)
    return (1 + math.exp(-seconds / t1) + 2 * math.exp(-seconds / t2)) / 4


def expected_fidelity(routed: Document, device: str) -> float:
    """The chance of a run with no error. A gate under a condition counts too.

    A file that measures nothing has all its qubits read.
    """
    read = {qubit for qubit, _ in routed.program.measurements} or routed.in_use
    steps = [*routed.circuit.gates, *(Gate("measure", (qubit,)) for qubit in read)]
    rates = error_rates(device)
    return math.prod(1 - rates.get((step.name, step.qubits), 0.0) for step in steps)
