"""Two options' mean payoffs, and a value at risk."""

from pathlib import Path

import numpy as np
from scipy.stats import lognorm

from benchmarks.jobs.runner import Job, Run

MU, SIGMA, STRIKE = 0.68986, 0.13242, 1.896  # those of qiskit-finance's tutorial
PRICES = 1 + 3 * np.arange(256) / 256
SPREADS, WEIGHTS = (0.1, 0.1, 0.15, 0.15, 0.2), (0.3, 0.25, 0.2, 0.15, 0.1)
RETURNS = np.random.default_rng(1).standard_t(4, 1000) / 100  # made up
BINS, LEVEL = 64, 0.05
COUNTS, EDGES = np.histogram(RETURNS, BINS)
MIDPOINTS = (EDGES[:-1] + EDGES[1:]) / 2


def _call() -> float:
    chances = lognorm.pdf(PRICES, SIGMA, scale=np.exp(MU))
    return float(np.average(np.maximum(PRICES - STRIKE, 0), weights=chances))


def _basket() -> float:
    prices = np.meshgrid(*[0.6 + np.arange(8) / 8] * len(SPREADS))
    chances = np.prod([lognorm.pdf(*each) for each in zip(prices, SPREADS, strict=True)], axis=0)
    return float(np.average(np.maximum(np.tensordot(WEIGHTS, prices, 1) - 1, 0), weights=chances))


def _value_at_risk() -> float:
    return float(MIDPOINTS[np.searchsorted(np.cumsum(COUNTS), LEVEL * len(RETURNS))])


def _peers_call(job: Job) -> Run:
    from benchmarks.peers.finance import european_call  # The jobs run without the peers too.

    return european_call(job, PRICES, MU, SIGMA, STRIKE)


def _peers_value_at_risk(job: Job) -> Run:
    from benchmarks.peers.finance import quantile

    return quantile(job, COUNTS.tolist(), MIDPOINTS, LEVEL)


def _write_returns(folder: Path) -> None:
    np.savetxt(folder / "returns.csv", RETURNS, header="made-up return", comments="")


_DENSITIES = " * ".join(f"lognormal(x{i},0,{spread})" for i, spread in enumerate(SPREADS, 1))
_BASKET = " + ".join(f"{weight}*x{i}" for i, weight in enumerate(WEIGHTS, 1))

CALL = Job(
    "A European call",
    (
        f'qaa polyeval -n 8 --function "lognormal(x, {MU}, {SIGMA})" --domain 1 4 --density'
        " -o price.qasm",
        f'qaa estimate price.qasm --expect "max(x - {STRIKE}, 0)"',
    ),
    _call,
    precision=1e-3,
    peer=_peers_call,
)
BASKET = Job(
    "A call on a basket of five",
    (
        f'qaa polyeval -n 3,3,3,3,3 --function "{_DENSITIES}" --domain 0.6 1.6 --density'
        " -o prices.qasm",
        f'qaa estimate prices.qasm --expect "max({_BASKET} - 1, 0)"',
    ),
    _basket,
    precision=1e-3,
)
VALUE_AT_RISK = Job(
    "Value at risk, from 1,000 made-up returns",
    (
        f"qaa stateprep --values returns.csv --histogram {BINS} -o returns.qasm",
        f"qaa estimate returns.qasm --quantile {LEVEL}",
    ),
    _value_at_risk,
    precision=1e-3,
    write_files=_write_returns,
    peer=_peers_value_at_risk,
)
JOBS = (CALL, BASKET, VALUE_AT_RISK)
