"""The angles of quantum signal processing for a Chebyshev series of one parity, from nlft-qsp.

In that package's convention (Laneve, arXiv:2503.03026, Theorem 2), with D = diag(z, 1/z),

    ⟨0| e^(iλZ)·A_0·D·A_1 ⋯ D·A_d |0⟩ = Σ c_k·(z^k + z^-k)/2,    A_k = e^(iφ_k·X)·e^(iθ_k·Z).

A real series needs no θ or λ. The angles are multiplied out again here, before they are trusted.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from qaa_cli.errors import NotApplicableError
from qaa_cli.fitting.qsp.chebyshev import Array, peak


class PhaseFactors(NamedTuple):
    phi: Array
    theta: Array
    phase: float  # λ
    scale: float  # they give this multiple of the series
    error: float  # a bound on how far from the series they are, before it is scaled


def phase_factors(series: Array) -> PhaseFactors:
    """The last term sets the parity, and terms of the other parity must be 0."""
    import nlft_qsp
    from nlft_qsp.solvers.completion.weiss import WeissConvergenceError

    degree = len(series) - 1
    # The solver's time grows as the degree over this gap, and the scale falls by the gap.
    gap = min(max(degree / 2**15, 2e-4), 0.04)
    scale = (1 - gap) / peak(series)
    laurent = scale * np.concatenate([series[:0:-1] / 2, series[:1], series[1:] / 2])[::2]
    is_real = not laurent.imag.any()
    solver = nlft_qsp.XQSPPhaseFactors if is_real else nlft_qsp.GQSPPhaseFactors
    try:
        found = solver.solve(nlft_qsp.Polynomial(laurent.tolist()))
    except (WeissConvergenceError, ValueError) as error:
        raise NotApplicableError(f"no phase factors were found at degree {degree:,}") from error
    phi = np.array(found.phi, float)
    theta = np.zeros(len(phi)) if is_real else np.array(found.theta, float)
    phase = 0.0 if is_real else float(found.lbd)
    if len(phi) != len(laurent):
        raise NotApplicableError(f"the phase factors of degree {degree:,} have another degree")
    misfit = np.exp(1j * phase) * _multiplied_out(phi, theta) - laurent
    return PhaseFactors(phi, theta, phase, scale, float(np.abs(misfit).sum()) / scale)


def _multiplied_out(phi: Array, theta: Array) -> Array:
    """The coefficients of z^-d, z^(2 - d), …, z^d that the angles give."""
    upper, lower = np.ones(1, complex), np.zeros(1, complex)
    for k in reversed(range(len(phi))):
        turn, cos, sin = np.exp(1j * theta[k]), np.cos(phi[k]), 1j * np.sin(phi[k])
        upper, lower = upper * turn, lower / turn
        upper, lower = cos * upper + sin * lower, sin * upper + cos * lower
        if k:
            upper, lower = np.append(0, upper), np.append(lower, 0)
    return upper
