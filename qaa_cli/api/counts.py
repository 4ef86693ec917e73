"""Shots: from Aer, from a device's noise model, and back from a real device."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from qaa_cli.api.checks import simulate
from qaa_cli.api.sources import Source, document_of
from qaa_cli.datafiles.counts import read_counts
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import check_count
from qaa_cli.problems.on_input import OnInput
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.writer import dumps
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.verification import readout, shots, statistics
from qaa_cli.verification.statistics import CountsVerdict


@dataclass(frozen=True)
class Sample:
    """The outcomes of measuring a circuit many times."""

    shots: int
    counts: dict[str, int]  # bit 0 rightmost; only the successes, if the rest is out of reach
    postselected: dict[int, int] | None  # by basis state of the data; None with no header
    input: int | None  # the basis state that an operator was run on
    device: str | None = None
    fidelity: float | None = None  # of the post-selected counts with the target's distribution
    state_fidelity: float | None = None  # of the post-selected state, before readout error

    def to_json(self) -> dict[str, Any]:
        report: dict[str, Any] = {"shots": self.shots, "counts": self.counts}
        if self.postselected is not None:
            report["postselected_counts"] = {str(k): v for k, v in self.postselected.items()}
            report["sampled_success_probability"] = sum(self.postselected.values()) / self.shots
            report["sampled_input"] = self.input
        if self.device:
            report |= {k: getattr(self, k) for k in ("device", "fidelity", "state_fidelity")}
        return report


def _input_of(document: Document) -> int | None:
    problem = document.header and document.header.problem
    return problem.index if isinstance(problem, OnInput) else None


def sample(
    source: Source,
    count: int,
    *,
    input: int | None = None,
    seed: int = 0,
    device: str | None = None,
) -> Sample:
    """Measure the circuit `count` times on Aer; with `device`, routed and under its noise."""
    check_count("the seed", seed, 2**32 - 1, least=0)
    document = shots.with_some_input(document_of(source), input)
    fidelity = state_fidelity = None
    if device is None:
        try:
            outcomes = shots.sample(document, count, seed)
        except TooLargeError:
            verdict = simulate(dumps(document)) if document.header else None
            if not verdict or verdict.result is None:
                raise
            outcomes = shots.sample_successes(verdict, count, seed)
    else:
        from qaa_cli.devices.noise import run_noisy
        from qaa_cli.devices.routing import route

        document = route(document if document.program.measurements else document.measured(), device)
        outcomes, state_fidelity = run_noisy(document, device, count, seed)
        if document.header:
            fidelity = statistics.judge_counts(document.header, outcomes).fidelity
    header = document.header
    kept = dict(sorted(statistics.postselect(header, outcomes).items())) if header else None
    strings = readout.to_strings(document, outcomes)
    return Sample(count, strings, kept, _input_of(document), device, fidelity, state_fidelity)


def judge_counts(
    source: Source,
    counts: Mapping[Any, Any] | str | os.PathLike[str],
    *,
    bit_order: str,
    input: int | None = None,
    noise: float = 0.0,
    shots: int | None = None,
) -> CountsVerdict:
    """Post-select a device's counts, or a file of them, and test them against the target.

    `bit_order` is "little" (Qiskit: qubit 0 rightmost) or "big" (Braket, QDK). `noise` is the
    total variation distance, and the share of the success rate, to allow beyond sampling error.
    `shots` is the number of shots that were run, for counts that are given as probabilities.
    """
    if not 0 <= noise < 1:
        raise QaaError(f"the noise to allow must be at least 0 and below 1, not {noise}")
    document = document_of(source)
    document.require_header()
    document = document if input is None else document.with_input(input)
    if shots is not None:
        check_count("the number of shots", shots, 2**40)
    table = read_counts(counts, bits=len(readout.measured_qubits(document)), shots=shots)

    def judged(order: str) -> CountsVerdict:
        outcomes = readout.from_strings(document, table.shots, order, table.qubits)
        return statistics.judge_counts(document.require_header(), outcomes, noise)

    def misfit(verdict: CountsVerdict) -> float:
        rates = verdict.success_probability, verdict.expected_success_probability
        return verdict.distance + abs(rates[0] - rates[1]) / (max(rates) or 1)

    verdict = judged(bit_order)
    if verdict.passed:
        return verdict
    name = "big" if bit_order == "little" else "little"
    other = judged(name)
    if other.passed or (not other.too_few_shots and misfit(other) < misfit(verdict) / 2):
        fit = "would pass" if other.passed else "fit much better"
        return replace(verdict, hint=f"the counts {fit} with --bit-order {name}")
    return verdict


def distribution(
    source: Source, *, input: int | None = None, bit_order: str = "little"
) -> dict[str, Any]:
    """The ideal distribution, ready for JSON.

    `postselected` comes from the target, by basis state of the data. `probabilities` comes from
    Aer, by bit string; past 18 qubits it holds only the successful strings, from the target.
    """
    document = shots.with_some_input(document_of(source), input)
    outcomes = shots.probabilities(document)
    report: dict[str, Any] = {"bit_order": bit_order, "complete": outcomes is not None}
    if document.header or outcomes is None:
        header = document.require_header()
        rows, amplitudes = statistics.ideal_amplitudes(header)
        chances = dict(zip(rows.tolist(), (np.abs(amplitudes) ** 2).tolist(), strict=True))
        total = sum(chances.values())
        report["input"] = _input_of(document)
        report["success_probability"] = total
        report["postselected"] = {str(row): p / total for row, p in chances.items() if total}
        if outcomes is None:
            outcomes = {
                header.success | shots.spread(row, header.data): p for row, p in chances.items()
            }
    return report | {"probabilities": readout.to_strings(document, outcomes, bit_order)}
