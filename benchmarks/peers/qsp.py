"""A function by quantum signal processing on a sine of x, with angles from pyqsp."""

import bisect
import contextlib
import io
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from pyqsp.sym_qsp_opt import newton_solver
from qiskit import QuantumCircuit
from scipy.optimize import linprog

from benchmarks.peers.encoding import Encoding, Reals

ETA = 0.99  # pyqsp's iteration needs a polynomial that stays below 1
MOST_DEGREE = 80
_WIDTHS = (0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0)  # shares of the widest window of signal angles


class Fit(NamedTuple):
    """Σ c·cos(order·φ), where φ crosses `width` about `centre` with the leading `bits` of x."""

    orders: Reals
    coefficients: Reals
    centre: float
    width: float
    bits: int

    def at(self, position: Reals) -> Reals:
        signal = self.centre + self.width * (position - 0.5)
        return np.cos(np.outer(signal, self.orders)) @ self.coefficients


def best_fit(values: Reals, tolerance: float) -> Fit | None:
    """The fit with the fewest CX, or None if it would need more than MOST_DEGREE."""
    scale = ETA / np.abs(values).max()
    fits = _fits(scale * values, 0.99 * scale * tolerance)
    return min(fits, key=lambda fit: fit.orders[-1] * fit.bits, default=None)


def processor(values: Reals, tolerance: float, fit: Fit) -> Encoding:
    with contextlib.redirect_stdout(io.StringIO()):
        *_, protocol = newton_solver(fit.coefficients, int(fit.orders[0]))
    n = len(values).bit_length() - 1
    # pyqsp's sequence with X and Z exchanged. Its polynomial is then the amplitude of 1, times i,
    # and no second ancilla is needed to take an imaginary part.
    circuit = QuantumCircuit(n + 1, name="pyqsp", global_phase=-np.pi / 2)
    circuit.rx(-2 * protocol.full_phases[0], n)
    for phase in protocol.full_phases[1:]:
        circuit.rz(-2 * (fit.centre - fit.width / 2 ** (n + 1)), n)
        for bit in range(n - fit.bits, n):
            circuit.rzz(fit.width * 2.0 ** (bit - n), bit, n)
        circuit.rx(-2 * phase, n)
    circuit.x(n)
    norm = float(np.abs(values).max())
    return Encoding(circuit, ETA / norm, norm, lambda: values, tolerance)


def _fits(target: Reals, tolerance: float) -> Iterator[Fit]:
    odd = np.allclose(target[1:], -target[:0:-1])
    # A polynomial of one parity mirrors itself about π/2, so a lopsided f gets only one side.
    symmetric = odd or np.allclose(target[1:], target[:0:-1])
    widest = np.pi if symmetric else np.pi / 2
    orders = np.arange(odd, MOST_DEGREE + 1, 2, dtype=float)
    for share in _WIDTHS:
        yield from _fits_in_window(target, tolerance, orders, widest / 2, share * widest)


def _fits_in_window(
    target: Reals, tolerance: float, orders: Reals, centre: float, width: float
) -> Iterator[Fit]:
    size, n = len(target), len(target).bit_length() - 1
    nodes = np.unique(np.round((size - 1) * np.sin(np.linspace(0, np.pi / 2, 201)) ** 2))
    signal = centre + width * (nodes / size - 0.5)

    def solve(terms: int) -> Reals | None:
        return _minimax(signal, target[nodes.astype(int)], orders[:terms], tolerance)

    least = bisect.bisect_left(range(len(orders) + 1), True, 1, key=lambda k: solve(k) is not None)
    # One more term may leave enough of the error to ignore another low bit.
    for terms in range(least, min(least + 1, len(orders)) + 1):
        if (coefficients := solve(terms)) is None:
            continue
        for bits in range(1, n + 1):
            fit = Fit(orders[:terms], coefficients, centre, width, bits)
            cells = target.reshape(2**bits, -1)
            middles = np.arange(size).reshape(cells.shape).mean(axis=1) / size
            if np.abs(cells - fit.at(middles)[:, None]).max() <= tolerance:
                yield fit
                break


def _minimax(signal: Reals, target: Reals, orders: Reals, tolerance: float) -> Reals | None:
    """The closest series that stays below 1 at every angle, if it is within the tolerance."""
    inside = np.cos(np.outer(signal, orders))
    everywhere = np.cos(np.outer(np.linspace(0, np.pi / 2, 8 * len(orders) + 50), orders))
    # In units of the tolerance, which would otherwise be near the solver's own.
    slack, none = -np.ones((len(inside), 1)), np.zeros((len(everywhere), 1))
    fit, wanted = inside / tolerance, target / tolerance
    result = linprog(
        np.append(np.zeros(len(orders)), 1),
        A_ub=np.block([[fit, slack], [-fit, slack], [everywhere, none], [-everywhere, none]]),
        b_ub=np.concatenate([wanted, -wanted, np.full(2 * len(everywhere), (1 + ETA) / 2)]),
        bounds=(-2, 2),
    )
    return result.x[:-1] if result.success and result.fun <= 1 else None
