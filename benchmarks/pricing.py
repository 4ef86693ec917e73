"""The price of a European call, by qaa and by qiskit-finance."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.stats import lognorm

import qaa_cli as qaa
from benchmarks.page import Table
from benchmarks.peers import finance

SPOT, VOLATILITY, RATE, YEARS, STRIKE = 2.0, 0.4, 0.05, 40 / 365, 1.896
SIGMA = VOLATILITY * math.sqrt(YEARS)
MU = math.log(SPOT) + RATE * YEARS - SIGMA**2 / 2
PRICE = lognorm(SIGMA, scale=math.exp(MU))
BOUNDS = (PRICE.mean() - 3 * PRICE.std(), PRICE.mean() + 3 * PRICE.std())
COLUMNS = ("n", "Tool", "Qubits", "CX a Grover step", "Mean payoff", "Off by")


def tables() -> Iterator[Table]:
    yield Table("A European call", COLUMNS, [row for n in (3, 8) for row in _rows(n)])


def _rows(n: int) -> Iterator[list[str]]:
    x = np.linspace(*BOUNDS, 2**n)
    exact = float(np.average(np.maximum(x - STRIKE, 0), weights=PRICE.pdf(x)))

    def row(tool: str, qubits: int, cx: int, price: float) -> list[str]:
        return [
            str(n),
            tool,
            str(qubits),
            f"{cx:,}",
            f"{price:.6f}",
            f"{abs(price / exact - 1):.4%}",
        ]

    grid = {"domain": BOUNDS, "grid": "closed"}
    found = qaa.estimate(
        qaa.to_qasm(qaa.polyeval(n, f"lognormal(x, {MU}, {SIGMA})", density=True, **grid)),
        observable=qaa.to_qasm(qaa.polyeval(n, f"max(x - {STRIKE}, 0)", **grid)),
        precision=1e-5,
    )
    assert found.estimate is not None
    yield row("qaa", found.qubits, found.cx_per_step, found.estimate)
    peer = finance.european_call(n, MU, SIGMA, BOUNDS, STRIKE)
    yield row("qiskit-finance", peer.qubits, peer.cx_per_step, peer.price)
