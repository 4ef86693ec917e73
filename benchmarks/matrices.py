"""Bands and general matrices, beside the peers that can encode them."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.sparse import diags_array

import qaa_cli as qaa
from benchmarks.cost import COLUMNS, Cost
from benchmarks.page import Table
from benchmarks.peers import matrices as peers
from benchmarks.peers.encoding import Reals, matrix_cost

ADVECTION, FOURTH_ORDER = (-1.3, 2, -0.7), (1, -16, 30, -16, 1)
LOW_PASS = 0.2 * np.sinc(0.2 * np.arange(-50, 51)) * np.hamming(101)
COVARIANCE = np.exp(-((np.arange(-4095, 4096) / 100) ** 2) / 2) + 0.1 * np.eye(8191)[4095]
ROD = ("-1 - 5*(x - h/2)^2", "2 + 10*x^2 + 2.5*h^2", "-1 - 5*(x + h/2)^2")
LEFT, RIGHT = "where(x - h/2 < 0.3, 1, 10)", "where(x + h/2 < 0.3, 1, 10)"
TWO_MATERIALS = (f"-{LEFT}", f"{LEFT} + {RIGHT}", f"-{RIGHT}")
# -u'' between two rows of the identity, which hold the values on the walls.
INSIDE = "(abs(x - 0.5) < 0.5 - 1.5*h)"
BOUNDARY_ROWS = (f"-{INSIDE}/h^2", f"where({INSIDE}, 2/h^2, 1)", f"-{INSIDE}/h^2")

BAND_PEERS = {
    "Qiskit parts": peers.qiskit_shifts,
    "Qrisp": peers.qrisp,
    "Unitaria": peers.unitaria,
    "FABLE": peers.fable,
}
OTHER_BANDS = (
    ("(-1.3, 2, -0.7), 100,000 rows", {"size": 10**5, "diagonals": ADVECTION}),
    ("A low-pass filter of 101 taps, 4,096 rows", {"n": 12, "diagonals": LOW_PASS.tolist()}),
    ("A Gaussian covariance with noise, 4,096 rows", {"n": 12, "diagonals": COVARIANCE.tolist()}),
    ("-(k u')' with k = 1 + 5x², 1,024 rows", {"n": 10, "diagonals": ROD}),
    ("Those two bands on a grid, 64 × 64", {"n": (6, 6), "diagonals": [ADVECTION, FOURTH_ORDER]}),
    (
        "`1 - x + x^2/2` of (-1.3, 2, -0.7), 256 rows",
        {"n": 8, "diagonals": ADVECTION, "apply": "1 - x + x^2/2"},
    ),
    (
        "Inverse of (-1.3, 2.001, -0.7) on a ring, 1,024 rows",
        {"n": 10, "diagonals": (-1.3, 2.001, -0.7), "boundary": "periodic", "apply": None},
    ),
)
INVERSES = (
    ("(-1.3, 2, -0.7), 256 rows", 8, ADVECTION),
    ("(-1.3, 2, -0.7), 4,096 rows", 12, ADVECTION),
    ("(-1.3, 3, -0.7), 4,096 rows", 12, (-1.3, 3, -0.7)),
    ("(1, -16, 30, -16, 1), 4,096 rows", 12, FOURTH_ORDER),
    ("(1, -4, 6, -4, 1), 4,096 rows", 12, (1, -4, 6, -4, 1)),
    ("A Gaussian covariance with noise, 4,096 rows", 12, COVARIANCE.tolist()),
    ("-(k u')' with k = 1 + 5x², 1,024 rows", 10, ROD),
    ("-(k u')' with k = 1 + 5x², 16,384 rows", 14, ROD),
    ("-(k u')' with k = 1 below x = 0.3 and 10 above, 1,024 rows", 10, TWO_MATERIALS),
    ("-u'' with boundary rows of the identity, 1,024 rows", 10, BOUNDARY_ROWS),
)
WALLS = (
    ("The walls alone", {}),
    ("With b = sin(3x)/10^7", {"rhs_function": "1e-7*sin(3*x)"}),
    ("A heat step e^(-A) from sin(3x)", {"rhs_function": "sin(3*x)", "apply": "exp(-x)"}),
)
LAPLACIAN = ("-1/h^2", "2/h^2", "-1/h^2")
WITH_WELL = ("-1/h^2", "2/h^2 + 50*exp(-8*((x - 0.4)^2 + (y - 0.6)^2))", "-1/h^2")


def tables() -> Iterator[Table]:
    rows = [row for diagonals in (ADVECTION, FOURTH_ORDER) for row in _band_rows(diagonals)]
    yield Table("A band itself", ["Band, on 256 rows", "Tool", *COLUMNS], rows)
    rows = [_ours(name, qaa.toeplitz(**{"apply": "x", **given})) for name, given in OTHER_BANDS]
    yield Table("Other bands", ["Job", "Tool", *COLUMNS], rows)
    rows = [_ours(name, qaa.toeplitz(n, diagonals=diagonals)) for name, n, diagonals in INVERSES]
    yield Table("The inverse of a band", ["Matrix", "Tool", *COLUMNS], rows)
    rows = [_ours(name, qaa.toeplitz(12, 1, wall_values=(1, 2), **given)) for name, given in WALLS]
    yield Table("Poisson with wall values", ["Job, on 4,095 rows", "Tool", *COLUMNS], rows)
    rows = [_potential_row(size) for size in (15, 63, 255)]
    yield Table("A Laplacian plus a potential", ["Grid, at 1e-3", "Tool", *COLUMNS], rows)
    rows = [row for n in (4, 5) for row in _dense_rows(n)]
    yield Table("A dense matrix", ["Random real matrix", "Tool", *COLUMNS], rows)
    rows = [row for n in (4, 5) for row in _complex_rows(2**n)]
    yield Table("Complex dense matrices", ["Random complex matrix", "Tool", *COLUMNS], rows)


def _band_rows(diagonals: tuple[float, ...]) -> Iterator[list[str]]:
    def band(n: int) -> Reals:
        offsets = np.arange(len(diagonals)) - len(diagonals) // 2
        return diags_array(diagonals, offsets=offsets, shape=(2**n, 2**n), dtype=float).toarray()

    yield _ours(str(diagonals), qaa.toeplitz(8, diagonals=diagonals, apply="x"))
    yield from map(partial(_peer, str(diagonals), 8, band), BAND_PEERS, BAND_PEERS.values())


def _potential_row(size: int) -> list[str]:
    diagonals = [WITH_WELL, LAPLACIAN]
    block = qaa.toeplitz(size=(size, size), diagonals=diagonals, epsilon=1e-3, method="qsvt")
    return _ours(f"{size} × {size}, {block.details[0]}", block)


def _dense_rows(n: int) -> Iterator[list[str]]:
    def dense(bits: int) -> Reals:
        return np.random.default_rng(0).normal(size=(2**bits, 2**bits))

    job = f"{2**n} × {2**n}"
    yield _ours(job, qaa.matrix(dense(n)))
    yield _peer(job, n, dense, "Qiskit parts", peers.qiskit_svd)
    yield _peer(job, n, dense, "FABLE", peers.fable)


def _complex_rows(size: int) -> Iterator[list[str]]:
    real, imaginary = np.random.default_rng(0).normal(size=(2, size, size))
    a, name = real + 1j * imaginary, f"{size} × {size}"
    yield _ours(name, qaa.matrix(a))
    yield _ours(f"{name}, its inverse", qaa.matrix(a, apply="1/x"))
    yield _ours(f"{name}, Hermitian", qaa.matrix(a + a.conj().T))
    yield _ours(f"{name}, unitary", qaa.matrix(np.linalg.qr(a)[0]))


def _ours(job: str, block: qaa.Block) -> list[str]:
    return [job, f"qaa `{block.method}`", *Cost.of_block(block).cells()]


def _peer(
    job: str,
    n: int,
    matrix: Callable[[int], Reals],
    name: str,
    encode: Callable[[Reals], peers.Encoded],
) -> list[str]:
    try:
        return [job, name, *matrix_cost(n, matrix, encode).cells()]
    except peers.NotInstalledError:
        return [job, f"{name}: could not be installed", *["–"] * len(COLUMNS)]
