"""Amplitude estimation of a length, an expectation or an overlap."""

from __future__ import annotations

import os
from pathlib import Path

from qaa_cli.api import arguments
from qaa_cli.api.choices import ESTIMATE_DIALECTS
from qaa_cli.api.combine import read
from qaa_cli.api.sources import Source
from qaa_cli.block import Block
from qaa_cli.errors import naming
from qaa_cli.estimation import folder, quantities, sampling
from qaa_cli.estimation.decay import NOISELESS, unknown_decays
from qaa_cli.estimation.plan import Estimate, EstimationPlan
from qaa_cli.estimation.schedule import calibrations
from qaa_cli.files.text import name_of

_CONFIDENCE = 0.95


def estimate(
    state: Source,
    *,
    observable: Source | None = None,
    overlap: Source | None = None,
    precision: float | None = None,
    confidence: float | None = None,
    seed: int = 0,
    write: str | os.PathLike[str] | None = None,
    counts: str | os.PathLike[str] | None = None,
    dialect: str = "qasm3",
) -> Estimate:
    """Estimate ‖ψ‖, Re⟨ψ|B|ψ⟩ or Re⟨φ|ψ⟩ from shots, for the target ψ of a state.

    The targets are taken as they are, and are not normalised. The circuits and their shots are
    fixed in advance, and the interval holds every value that their outcomes do not rule out. A
    device's noise is treated as unknown, and may make the interval wider than `precision`.

    Args:
        state: ψ, as a block, OpenQASM text or a file's path.
        observable: An operator B, to estimate Re⟨ψ|B|ψ⟩.
        overlap: A state φ, to estimate Re⟨φ|ψ⟩.
        precision: The half-width of the interval, in the targets' units. The default is 0.1% of
            the largest value that the circuits can hold.
        confidence: The least chance that the interval holds the true value. The default is 0.95.
        seed: The seed of the simulated shots.
        write: A folder. Write the circuits there, with calibrations that measure the noise and a
            manifest, and take no shots.
        counts: A folder with a device's counts for each circuit. Estimate from those.
        dialect: The dialect of the circuits that `write` writes.

    Returns:
        The estimate with its interval and its cost. With `write` it holds only the cost.

    Example:
        >>> import qaa_cli as qaa
        >>> psi, phi = qaa.stateprep(values=[3, 4]), qaa.stateprep(values=[1, -2])
        >>> low, high = qaa.estimate(psi, overlap=phi, precision=0.05).interval
        >>> low < 3 - 8 < high
        True
    """
    arguments.at_most_one("the quantity", observable=observable, overlap=overlap)
    arguments.at_most_one("a step of a vendor's run", write=write, counts=counts)
    arguments.choice(dialect, ESTIMATE_DIALECTS, "dialect")
    seed = arguments.seed(seed)
    if observable is not None:
        quantity = quantities.expectation(_read(state), _read(observable))
    elif overlap is not None:
        quantity = quantities.overlap(_read(state), _read(overlap))
    else:
        quantity = quantities.length(_read(state))
    files = {
        "state": _name(state, "the state"),
        "observable": _name(observable, "the observable"),
        "overlap": _name(overlap, "the other state"),
    }

    manifest = None if counts is None else folder.read_manifest(Path(counts))
    if precision is not None:
        precision = arguments.real(precision, "--precision")
    elif manifest:
        precision = manifest.precision
    if confidence is None:
        confidence = manifest.confidence if manifest else _CONFIDENCE
    plan = EstimationPlan(quantity, precision, arguments.real(confidence, "--confidence"), files)

    if write is not None:
        stages = plan.stages + calibrations(plan.stages)
        folder.write_circuits(plan, stages, Path(write), dialect)
        return plan.cost(stages)
    if counts is not None:
        if manifest:
            folder.check_manifest(manifest, plan, Path(counts))
        stages = manifest.stages if manifest else folder.stages_without_manifest(plan, Path(counts))
        stages, ones = folder.read_ones(stages, Path(counts))
        decays = unknown_decays(stages, quantity.is_signed)
        return plan.result(stages, ones, ["counts"] * len(stages), decays)
    ones, run = sampling.draw(quantity, plan.circuits, plan.stages, seed)
    engines = ["statevector"] * run + ["amplitude"] * (len(ones) - run)
    return plan.result(plan.stages, ones, engines, NOISELESS)


def _name(source: Source | None, otherwise: str) -> str:
    """A file's name, for a message."""
    if isinstance(source, os.PathLike) or (isinstance(source, str) and ";" not in source):
        return name_of(source)
    return otherwise


def _read(source: Source) -> Block:
    """There may be two files, so an error names its own."""
    with naming(_name(source, "")):
        return read(source)
