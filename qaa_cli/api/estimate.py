"""Amplitude estimation of one number about a state."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from qaa_cli.api import arguments
from qaa_cli.api.choices import ESTIMATE_DIALECTS
from qaa_cli.api.sources import Source, document_of
from qaa_cli.block import Block
from qaa_cli.block.from_file import to_block
from qaa_cli.block.sharing import with_work_qubits
from qaa_cli.devices.models import backend
from qaa_cli.errors import QaaError, naming, shorten
from qaa_cli.estimation import folder, quantities
from qaa_cli.estimation.noisy.figures import NoiseSource
from qaa_cli.estimation.plan import Estimate, EstimationPlan
from qaa_cli.estimation.quantities import Quantity
from qaa_cli.estimation.readouts import entries, finer_grid
from qaa_cli.estimation.readouts.observable import expectation_of
from qaa_cli.estimation.readouts.quantile import QuantileSearch, round_name
from qaa_cli.files.text import name_of

_CONFIDENCE = 0.95
_SEARCH_EFFORT = 0.03  # of one estimate's time on Aer, for each of a search's some dozens


def estimate(
    state: Source,
    *,
    observable: Source | None = None,
    overlap: Source | None = None,
    at: int | Sequence[int] | None = None,
    mean: bool = False,
    expect: str | None = None,
    quantile: float | None = None,
    magnitude: bool = False,
    minimize: str | None = None,
    precision: float | None = None,
    confidence: float | None = None,
    device: str | None = None,
    two_qubit_error: float | None = None,
    seed: int = 0,
    cost_only: bool = False,
    write: str | os.PathLike[str] | None = None,
    counts: str | os.PathLike[str] | None = None,
    dialect: str = "qasm3",
) -> Estimate:
    """Estimate a number about the target ψ of a state from shots. By default it is ‖ψ‖.

    The targets are taken as they are, and are not normalised. The circuits and their shots are
    fixed in advance, and the interval holds every value that their outcomes do not rule out. A
    device's noise is treated as unknown, and may make the interval wider than `precision`.

    Args:
        state: ψ, as a block, OpenQASM text or a file's path.
        observable: An operator B, to estimate Re⟨ψ|B|ψ⟩.
        overlap: A state φ, to estimate Re⟨φ|ψ⟩.
        at: A row, or one for each axis, to estimate the real part of that entry of ψ.
        mean: Estimate the real part of the mean of ψ's entries, over its rows.
        expect: An expression f, to estimate Σ|ψ|²·f on the state's own grid or bins. For plain
            values, x is the index.
        quantile: A share Q between 0 and 1, to find the least x at which a density's sum reaches
            it. `precision` is then in x's units, and by default the search goes down to one grid
            point. It goes in rounds: `counts` writes the next one, until it has the result.
        magnitude: With `at`, `mean` or `overlap`, estimate the absolute value and not the real
            part. That takes half the queries and no control, so use it if you know the sign.
        minimize: What the observable of `expect` makes least over the whole run, "cx" or "t". The
            default is "t" if the state undoes its ANDs by measurement.
        precision: The half-width of the interval, in the targets' units. The default is 0.1% of
            the largest value that the circuits can hold.
        confidence: The least chance that the interval holds the true value. The default is 0.95.
        device: An IBM device model, such as "fez". Plan for its noise, and sample under it or write
            circuits that are routed for it. It needs the `ibm` extra.
        two_qubit_error: The same for qubits that are all coupled, where each CX depolarises its
            two qubits with this chance.
        seed: The seed of the simulated shots.
        cost_only: Plan the circuits and shots, and neither simulate nor write them.
        write: A folder. Write the circuits there, with calibrations that measure the noise and a
            manifest, and take no shots.
        counts: A folder with a device's counts for each circuit. Estimate from those.
        dialect: The dialect of the circuits that `write` writes.

    Returns:
        The estimate with its interval and its cost. With `write` or `cost_only` it holds only
        the cost.

    Example:
        >>> import qaa_cli as qaa
        >>> psi, phi = qaa.stateprep(values=[3, 4]), qaa.stateprep(values=[1, -2])
        >>> low, high = qaa.estimate(psi, overlap=phi, precision=0.05).interval
        >>> low < 3 - 8 < high
        True
    """
    second = {"observable": observable, "overlap": overlap}
    is_mean = arguments.switch(mean, "--mean")
    arguments.at_most_one(
        "the quantity", **second, at=at, mean=is_mean or None, expect=expect, quantile=quantile
    )
    if minimize is not None and expect is None:
        raise QaaError("--minimize goes with --expect")
    is_magnitude = arguments.switch(magnitude, "--magnitude")
    if is_magnitude and at is None and overlap is None and not is_mean:
        raise QaaError("--magnitude goes with --at, --mean or --overlap")
    only_costs = arguments.switch(cost_only, "--cost-only")
    if only_costs and quantile is not None:
        raise QaaError("a quantile's rounds depend on their outcomes, so it has no --cost-only")
    arguments.at_most_one(
        "a step of a vendor's run", write=write, counts=counts, cost_only=only_costs or None
    )
    arguments.choice(dialect, ESTIMATE_DIALECTS, "dialect")
    files = {
        "state": _name(state, "the state"),
        "observable": _name(observable, "the observable"),
        "overlap": _name(overlap, "the other state"),
    }
    noise = _noise(device, two_qubit_error, dialect)
    run = _Run(files, arguments.seed(seed), _path(write), _path(counts), dialect, noise, only_costs)
    block = _read(state)
    if is_mean or is_magnitude or any(given is not None for given in (at, expect, quantile)):
        block = with_work_qubits(block)

    read_record = folder.read_manifest if quantile is None else folder.read_search
    manifest = run.counts and read_record(run.counts)
    if manifest:
        precision = manifest.precision if precision is None else precision
        confidence = manifest.confidence if confidence is None else confidence
    precision, confidence = _checked(precision, _CONFIDENCE if confidence is None else confidence)

    if quantile is not None:
        share = arguments.real(quantile, "--quantile")
        return _search(
            run, block, folder.SearchRecord(share, precision, confidence, dialect, noise)
        )
    if observable is not None:
        quantity = quantities.expectation(block, _read(observable))
    elif overlap is not None:
        other = _read(overlap)
        quantity = quantities.overlap(block, with_work_qubits(other) if is_magnitude else other)
    elif at is not None:
        rows = arguments.ordered(at, "--at") if np.ndim(at) else [at]
        quantity = entries.entry(block, [arguments.integer(row, "a row of --at") for row in rows])
    elif is_mean:
        quantity = entries.mean(block)
    elif expect is not None:
        if not isinstance(expect, str):
            raise QaaError(f"--expect takes an expression as text, not {shorten(expect)}")
        usual = "t" if block.uncompute == "measure" else "cx"
        minimize = arguments.choice(minimize or usual, ("cx", "t"), "--minimize choice")
        quantity, precision = expectation_of(block, expect, precision, minimize)
    else:
        quantity = quantities.length(with_work_qubits(block) if noise else block)
    if is_magnitude:
        quantity = quantities.magnitude(quantity)
    return finer_grid.with_shift(run.measure(quantity, precision, confidence), quantity)


@dataclass(frozen=True)
class _Run:
    """Where the shots come from, or where the circuits go."""

    files: Mapping[str, str]  # the name by which an error calls each argument
    seed: int
    write: Path | None
    counts: Path | None
    dialect: str
    noise: NoiseSource | None
    cost_only: bool
    effort: float = 1.0  # as for `EstimationPlan.chances`

    def measure(self, quantity: Quantity, precision: float | None, confidence: float) -> Estimate:
        """Plan and take the shots. Every quantity goes through here, as does each of a search."""
        manifest = folder.read_manifest(self.counts) if self.counts else None
        noise = manifest.noise if manifest else self.noise
        if manifest and self.noise not in (None, manifest.noise and manifest.noise.source):
            other = manifest.noise.source.option if manifest.noise else "a plan with no noise"
            raise QaaError(f"the manifest in {name_of(self.counts or '')} was written for {other}")
        asked = quantity, precision, confidence, self.files
        if noise:
            from qaa_cli.estimation.noisy.direct import noisy_plan

        plan = noisy_plan(*asked, noise) if noise else EstimationPlan(*asked)
        if self.cost_only:
            return plan.cost(plan.stages)
        if self.write is not None:
            folder.write_circuits(plan, plan.stages_to_write, self.write, self.dialect)
            return plan.cost(plan.stages_to_write)
        if self.counts is None:
            return plan.sample(self.seed, self.effort)
        if manifest:
            folder.check_manifest(manifest, plan, self.counts)
        stages = manifest.stages if manifest else folder.stages_without_manifest(plan, self.counts)
        return plan.from_counts(*folder.read_outcomes(plan, stages, self.counts))


def _search(run: _Run, state: Block, asked: folder.SearchRecord) -> Estimate:
    """A quantile. At a vendor, the rounds so far are read again, and then the next is written."""
    home = run.write or run.counts
    batched = bool(home or asked.noise)
    search = QuantileSearch(state, asked.quantile, asked.precision, asked.confidence, batched)
    record = home and folder.read_search(home)
    if run.counts and not record:
        raise QaaError(f"{name_of(run.counts)} has no {folder.SEARCH}; start with --write")
    if run.counts and record:
        asked = asked._replace(
            dialect=arguments.choice(record.dialect, ESTIMATE_DIALECTS, "dialect"),
            noise=asked.noise or record.noise,
        )
    if home and record and record != asked:
        raise QaaError(
            f"{name_of(home)} holds the search for --quantile {record.quantile:g} with other "
            "options; repeat those, or give --write a new folder"
        )

    def measure(quantity: Quantity, precision: float, confidence: float, number: int) -> Estimate:
        seed = int(np.random.default_rng([run.seed, number]).integers(2**31))
        step = replace(
            run, seed=seed, dialect=asked.dialect, noise=asked.noise, effort=_SEARCH_EFFORT
        )
        if home is None:
            return step.measure(quantity, precision, confidence)
        place = home / round_name(number)
        if run.counts and (place / folder.MANIFEST).is_file():
            return replace(step, counts=place).measure(quantity, precision, confidence)
        written = replace(step, write=place, counts=None).measure(quantity, precision, confidence)
        folder.write_search(asked, home)
        return written

    return finer_grid.with_quantile_shift(search.run(measure), state.problem, asked.quantile)


def _noise(device: str | None, error: float | None, dialect: str) -> NoiseSource | None:
    arguments.at_most_one("the noise", device=device, two_qubit_error=error)
    if device is not None:
        if dialect != "qasm3":
            raise QaaError("a routed circuit is in the device's own gates; leave out --dialect")
        return NoiseSource(backend(device).name)
    error = 0.0 if error is None else arguments.real(error, "--two-qubit-error")
    if not 0 <= error <= 1:
        raise QaaError(f"--two-qubit-error must be from 0 to 1, such as 0.002, not {error}")
    return NoiseSource(None, error) if error else None


def _checked(precision: float | None, confidence: float) -> tuple[float | None, float]:
    if precision is not None:
        precision = arguments.real(precision, "--precision")
        if not 0 < precision < math.inf:
            raise QaaError(f"--precision must be a positive number, not {precision}")
    confidence = arguments.real(confidence, "--confidence")
    if not 0.5 <= confidence <= 1 - 1e-9:
        raise QaaError(f"--confidence must be from 0.5 to below 1, such as 0.95, not {confidence}")
    return precision, confidence


def _path(name: str | os.PathLike[str] | None) -> Path | None:
    return None if name is None else Path(name)


def _name(source: Source | None, otherwise: str) -> str:
    """A file's name, for a message."""
    if isinstance(source, os.PathLike) or (isinstance(source, str) and ";" not in source):
        return name_of(source)
    return otherwise


def _read(source: Source) -> Block:
    """There may be two files, so an error names its own."""
    if isinstance(source, Block):
        return source
    with naming(_name(source, "")):
        document = document_of(source)
        uncompute = "measure" if document.program.dynamic else "unitary"
        return replace(to_block(document), uncompute=uncompute)
