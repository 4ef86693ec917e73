"""Small circuits from every method, each with a target that NumPy alone works out."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from reference import block, tridiagonal
from shell import ROOT, ok

ROUNDING = 1e-11
FILES = {
    "complex.csv": [0.5, -1, 0.25 + 0.5j, 0.75, -0.125j],
    "real.csv": [0.5, -1, 0.25, 0.75],
    "rhs.csv": [1, -2, 0.5],
    "tiny.csv": [1, 3e-9],
    "tiny-negative.csv": [1, -4e-10],
}


class Case(NamedTuple):
    command: str
    target: np.ndarray  # a matrix, or one column; NaN where the file promises nothing
    allowed: float = 0.0

    def check(self, found, text):
        assert found.shape == self.target.shape
        error = np.abs(found - self.target)[~np.isnan(self.target)].max()
        assert error <= self.allowed + ROUNDING, "not the target"
        # A method's own error may be wide enough to hide a reader's, so hold it to rounding too.
        assert np.abs(found - _block(text).reshape(found.shape)).max() <= ROUNDING


_block = cache(block)


def _column(values, size, first=0):
    return np.pad(np.asarray(values, complex), (first, size - first - len(values)))[:, None]


def _numbers(n, signed=False):
    x = np.arange(2**n)
    return np.where(x < 2 ** (n - 1), x, x - 2**n) / 2 ** (n - 1) if signed else x / 2**n


def _complex(n, signed=False):
    part = _numbers(n, signed)
    return np.diag((part + 1j * part[:, None]).ravel())


def _inverse(options, size, y, epsilon=1e-6):
    inverse = np.linalg.inv(tridiagonal(size, 2 * y))
    target = np.pad(inverse, (1, 0))
    target[0, 0] = np.nan  # basis state 0 is no row of the matrix
    return Case(f"toeplitz -y {y} {options}", target, epsilon * np.linalg.norm(inverse, 2))


def _solution(options, y, rhs):
    inverse = np.linalg.inv(tridiagonal(len(rhs), 2 * y))
    allowed = 1e-6 * np.linalg.norm(inverse, 2) * np.linalg.norm(rhs)
    return Case(f"toeplitz -y {y} {options}", _column(inverse @ rhs, len(rhs) + 1, 1), allowed)


def _grid(n, lower=0, upper=1):
    return np.linspace(lower, upper, 2**n, endpoint=False)


CASES = {
    "stateprep-paper": Case("stateprep -n 3 --method paper", np.diag(_numbers(3))),
    "stateprep-paper-signed-complex": Case(
        "stateprep -n 2 --method paper --signed --complex", _complex(2, signed=True)
    ),
    "stateprep-paper-basic": Case("stateprep -n 2 --method paper-basic", np.diag(_numbers(2))),
    "stateprep-paper-unary": Case("stateprep -n 2 --method paper-unary", np.diag(_numbers(2))),
    "stateprep-gradient-signed": Case(
        "stateprep -n 3 --method gradient --signed", np.diag(_numbers(3, signed=True))
    ),
    "stateprep-gradient-complex": Case("stateprep -n 2 --method gradient --complex", _complex(2)),
    "stateprep-cascade": Case("stateprep -n 2 --method cascade", np.diag(_numbers(2))),
    "stateprep-table": Case(
        "stateprep -n 2 --method table --signed --complex", _complex(2, signed=True)
    ),
    "values": Case("stateprep --values complex.csv", _column(FILES["complex.csv"], 8), 2**-16),
    "values-gradient": Case(
        "stateprep -n 3 --values real.csv --method gradient", _column(FILES["real.csv"], 4), 2**-3
    ),
    "tiny-angles": Case("stateprep -n 36 --values tiny.csv", _column(FILES["tiny.csv"], 2), 2**-36),
    "tiny-negative-angles": Case(
        "stateprep -n 36 --values tiny-negative.csv", _column(FILES["tiny-negative.csv"], 2), 2**-36
    ),
    "oracle": Case(
        f"stateprep --oracle '{ROOT}/circuits/data/square.qasm'", _column(np.arange(4) ** 2 / 16, 4)
    ),
    "toeplitz-paper": _inverse("-n 2 --method paper --epsilon 0.3", 3, 2, 0.3),
    "toeplitz-kernel-negative": _inverse("-n 2 --method kernel", 3, -2),
    "toeplitz-green": _inverse("-n 2 --method green", 3, 0.7),
    "toeplitz-poisson": _inverse("-n 2 --method poisson", 3, 1),
    "toeplitz-table-indefinite": _inverse("-n 3 --method table", 7, 0.3),
    "toeplitz-periodic": Case(
        "toeplitz -n 2 -y 1.5 --boundary periodic",
        np.linalg.inv(tridiagonal(4, 3, periodic=True)),
        1e-6,
    ),
    "toeplitz-reciprocal": Case(
        "toeplitz -n 2 -y -2 --reciprocal --method table",
        np.diag([np.nan, *1 / (-4 - 2 * np.cos(np.pi * np.arange(1, 4) / 4))]),
        1e-6,
    ),
    "rhs": _solution("--rhs rhs.csv", 2, FILES["rhs.csv"]),
    "amplify": _solution("-n 2 --rhs-function x-0.4 --amplify", -1.5, np.arange(1, 4) / 4 - 0.4),
    "input": _solution("-n 3 --input 3", -2, np.eye(7)[2]),
    "polyeval-paper": Case(
        "polyeval -n 2 --coeffs 0.5,-1 --method paper --epsilon 0.02", np.diag(0.5 - _grid(2)), 0.02
    ),
    "polyeval-fourier": Case(
        "polyeval -n 3 --function sin(3*x) --domain -1 1 --method fourier",
        np.diag(np.sin(3 * _grid(3, -1, 1))),
        1e-6,
    ),
    "polyeval-table-state": Case(
        "polyeval -n 3 --function tanh --domain -2 2 --method table --state",
        _column(np.tanh(_grid(3, -2, 2)), 8),
        1e-6,
    ),
    "polyeval-bernstein": Case(
        "polyeval -n 2 --function tanh --method bernstein --epsilon 0.05",
        np.diag(np.tanh(_grid(2))),
        0.05,
    ),
    "polyeval-mps": Case(
        "polyeval -n 4 --function tanh --state --method mps", _column(np.tanh(_grid(4)), 16), 1e-6
    ),
    "constant": Case("polyeval -n 3 --coeffs -0.5", -0.5 * np.eye(8), 1e-6),
    "idle-qubits": Case("polyeval -n 3 --coeffs -0.5 --input 4", _column([-0.5], 8, 4), 1e-6),
}


@cache
def circuit(name, dialect, *options):
    for file, values in FILES.items():
        Path(file).write_text("".join(f"{str(value).strip('()')}\n" for value in values))
    return ok(CASES[name].command, "--dialect", dialect, *options).out
