"""Two-qubit gates on IBM's device models, beside Qiskit's level 3."""

from collections.abc import Iterator
from functools import partial

from qiskit import qasm3, transpile

import qaa_cli as qaa
from benchmarks.page import Table
from qaa_cli.devices.models import backend

_gaussian = partial(qaa.polyeval, function="gaussian", domain=(-4, 4))
_poisson = partial(qaa.toeplitz, 4, 1)
JOBS = (
    ("Gaussian state, n = 8, ε = 1e-6", "fez", partial(_gaussian, 8, state=True, epsilon=1e-6)),
    ("Gaussian state, n = 8, ε = 1e-2", "fez", partial(_gaussian, 8, state=True, epsilon=1e-2)),
    ("Gaussian state, n = 16, ε = 1e-3", "fez", partial(_gaussian, 16, state=True, epsilon=1e-3)),
    ("Poisson, 15 rows, b = x", "fez", partial(_poisson, rhs_function="x")),
    ("Poisson, 15 rows, b = x", "guadalupe", partial(_poisson, rhs_function="x")),
    ("Poisson operator, 15 rows", "sherbrooke", _poisson),
    ("Gaussian operator, n = 8, ε = 1e-3", "fez", partial(_gaussian, 8, epsilon=1e-3)),
)
SEEDS = range(5)


def tables() -> Iterator[Table]:
    rows = []
    for name, device, build in JOBS:
        text = qaa.to_qasm(build())
        level_3 = partial(transpile, qasm3.loads(text), backend(device), optimization_level=3)
        theirs = min(level_3(seed_transpiler=seed).num_nonlocal_gates() for seed in SEEDS)
        exported = qaa.resources(text, device=device).to_json()
        chosen = qaa.resources(build(device=device)).to_json()
        routed = (each["routed_two_qubit_gates"] for each in (exported, chosen))
        counts = map(str, (exported["cx"], theirs, *routed))
        rows.append([name, f"`{device}`", *counts, f"{chosen['expected_fidelity']:.2f}"])
    heads = ["CX before routing", "Level 3", "qaa `export`", "qaa generator", "Expected fidelity"]
    yield Table("Routed circuits", ["Job", "Device", *heads], rows)
