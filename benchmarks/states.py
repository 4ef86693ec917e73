"""States with no ancilla, beside mps-to-circuit, qclib and Qiskit's `StatePreparation`."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

import qaa_cli as qaa
from benchmarks.page import Table, setup
from benchmarks.peers import loaders

PEERS = {
    "mps-to-circuit": loaders.by_mps_to_circuit,
    "qclib": loaders.by_qclib,
    "Qiskit": loaders.by_qiskit,
}
EXACT = 1e-6  # the error that a peer is allowed where qaa is exact

# Each function is on [-4, 4), and has its values worked out here for the peers.
FUNCTIONS = (
    ("gaussian", lambda x: np.exp(-(x**2) / 2), (12,), (1e-3,)),
    ("gaussian", lambda x: np.exp(-(x**2) / 2), (16,), (1e-3, 1e-6)),
    ("tanh", np.tanh, (16,), (1e-3, 1e-6)),
    ("exp(-(90*(x-1.1))^2)", lambda x: np.exp(-((90 * (x - 1.1)) ** 2)), (16,), (1e-4,)),
    ("sqrt((x+4)/8)", lambda x: np.sqrt((x + 4) / 8), (16,), (1e-4,)),
    ("exp(-x^2/2+5j*x)", lambda x: np.exp(-(x**2) / 2 + 5j * x), (16,), (1e-4,)),
    ("exp(-x^2+x*y-y^2)", lambda x, y: np.exp(-(x**2) + x * y - y**2), (8, 8), (1e-3,)),
    ("gaussian", None, (40,), (1e-4,)),
)


def tables() -> Iterator[Table]:
    columns = ["Qubits", "qaa: method", "qaa: rotations", "qaa: CX", *PEERS]
    yield Table("States from functions", ["Function", "ε", *columns], list(_functions()))
    rows = [[name, *_row(qaa.stateprep(values=v), v, EXACT)] for name, v in _vectors()]
    yield Table("States from vectors", ["Vector", *columns], rows)
    yield setup("Setup for states", ("qaa-cli", "qiskit", "qclib", "mps-to-circuit"))


def _functions() -> Iterator[list[str]]:
    for text, function, bits, epsilons in FUNCTIONS:
        vector = None
        if function:
            axes = [np.linspace(-4, 4, 2**n, endpoint=False) for n in bits]
            vector = function(*np.meshgrid(*axes)).ravel()
        for epsilon in epsilons:
            block = qaa.polyeval(bits, text, domain=(-4, 4), epsilon=epsilon, state=True)
            yield [
                f"`{text}`",
                f"{epsilon:.0e}".replace("e-0", "e-"),
                *_row(block, vector, epsilon),
            ]


def _vectors() -> Iterator[tuple[str, np.ndarray]]:
    rng, index = np.random.default_rng(0), np.arange(2**12)
    yield "A product state", reduce(np.kron, rng.uniform(0.5, 1, (12, 2)))
    yield "GHZ", np.isin(index, [0, 2**12 - 1]) * 1.0
    yield "W", (np.bitwise_count(index) == 1) * 1.0
    yield "8 random non-zeros", (rng.permutation(index) < 8) * rng.normal(size=2**12)
    yield "Ones on 3,000 states", (index < 3000) * 1.0
    yield "256 random real values", rng.normal(size=256)
    yield "1,024 random complex values", rng.normal(size=1024) + 1j * rng.normal(size=1024)
    yield "4,096 random real values", rng.normal(size=4096)


def _row(block: qaa.Block, vector: np.ndarray | None, error: float) -> list[str]:
    if not (verdict := qaa.simulate(block)).passed:
        raise SystemExit(f"{block!r} fails: {verdict.reason}")
    counted = qaa.resources(block)
    own = [str(counted.qubits), f"`{counted.method}`", f"{counted.rotations:,}", f"{counted.cx:,}"]
    return own + [_peer(name, vector, error) for name in PEERS]


def _peer(name: str, vector: np.ndarray | None, error: float) -> str:
    try:
        cx = None if vector is None else PEERS[name](vector, error)
    except ValueError:
        return "fails"
    return "–" if cx is None else f"{cx:,}"
