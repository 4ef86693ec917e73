"""Shots: from Aer, from a device's noise model, and back from a real device."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from qaa_cli.api import arguments
from qaa_cli.api.checks import check_index, check_reader, simulate
from qaa_cli.api.sources import Source, text_of
from qaa_cli.datafiles.counts import read_counts
from qaa_cli.errors import QaaError, warn
from qaa_cli.problems.base import check_count, whole
from qaa_cli.problems.on_input import OnInput
from qaa_cli.qasm.document import Document, parse
from qaa_cli.qasm.header import Header
from qaa_cli.qasm.writer import dumps
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.statevector import spread
from qaa_cli.verification.counts import readout, shots, statistics
from qaa_cli.verification.counts.statistics import CountsVerdict, ShotHistogram
from qaa_cli.verification.verify import read

_BIT_REGISTER = re.compile(
    r"\bbit\b\s*(?:\[\s*(?P<size>\d+)\s*\])?\s*(?P<name>\w+)"
    r"|\bcreg\s+(?P<old_name>\w+)\s*\[\s*(?P<old_size>\d+)"
)


@dataclass(frozen=True)
class Sample:
    """The outcomes of measuring a circuit many times.

    Attributes:
        shots: How many times the circuit was run.
        counts: How often each bit string came up, with bit 0 rightmost. If the failed branches
            are too large to simulate, it holds only the successes.
        postselected: The successful shots by basis state of the data; None with no header.
        input: The basis state that an operator was run on.
        device: The model whose noise the shots have, if any.
        fidelity: With a device, that of the post-selected counts with the target's distribution.
        state_fidelity: With a device, that of the post-selected state, before readout error.
        header: The promise of the circuit that was run; None if it has no header.
        expected_fidelity: With a device, the chance that no gate and no readout errs.
    """

    shots: int
    counts: dict[str, int]
    postselected: dict[int, int] | None
    input: int | None
    device: str | None = None
    fidelity: float | None = None
    state_fidelity: float | None = None
    header: Header | None = field(default=None, repr=False, compare=False)
    expected_fidelity: float | None = None

    @property
    def ideal_success_probability(self) -> float | None:
        """The share of shots that the header says would succeed with no noise, if it is known."""
        return self.header.success_probability if self.header else None

    def histogram(self) -> ShotHistogram:
        if self.header is None or self.postselected is None:
            raise QaaError("the file has no header, so there is no ideal to draw the shots beside")
        where = f"under the noise of {self.device}" if self.device else "on Aer"
        start = "" if self.input is None else f", from basis state {self.input}"
        ideal = statistics.ideal_amplitudes(self.header)
        return ShotHistogram.of(f"{self.shots:,} shots {where}{start}", *ideal, self.postselected)

    def to_json(self) -> dict[str, Any]:
        report: dict[str, Any] = {"shots": self.shots, "counts": self.counts}
        if self.postselected is not None:
            report["postselected_counts"] = {str(k): v for k, v in self.postselected.items()}
            report["sampled_success_probability"] = sum(self.postselected.values()) / self.shots
            report["sampled_input"] = self.input
        if self.device:
            keys = ("device", "fidelity", "state_fidelity", "expected_fidelity")
            report |= {key: getattr(self, key) for key in (*keys, "ideal_success_probability")}
        return report


def _input_of(document: Document) -> int | None:
    problem = document.header and document.header.problem
    return problem.index if isinstance(problem, OnInput) else None


def _document(source: Source, reader: str) -> Document:
    return read(text_of(source), check_reader(reader))


def sample(
    source: Source,
    count: int,
    *,
    input: int | None = None,
    seed: int = 0,
    device: str | None = None,
    reader: str = "qaa",
) -> Sample:
    """Measure every qubit of a circuit many times, on Aer.

    Args:
        source: A block, OpenQASM text, or the path of a file. It needs no header.
        count: The number of shots.
        input: The basis state to run an operator on. By default, one that often succeeds.
        seed: The same seed gives the same shots.
        device: One of IBM's offline models. The circuit is routed for it and run with its noise.
        reader: "qaa", or "qiskit" to run the gates as Qiskit reads them.

    Returns:
        The counts, both raw and post-selected.

    Example:
        >>> import qaa_cli as qaa
        >>> qaa.sample(qaa.stateprep(values=[0, 0, 5, 0]), 100).postselected
        {2: 100}
    """
    count, seed = whole(count), arguments.seed(seed)
    document = shots.with_some_input(_document(source, reader), check_index(input))
    fidelity = state_fidelity = expected = None
    if device is None:
        try:
            outcomes = shots.sample(document, count, seed)
        except TooLargeError:
            verdict = simulate(dumps(document)) if document.header else None
            if not verdict or verdict.result is None:
                raise
            outcomes = shots.sample_successes(verdict, count, seed)
    else:
        from qaa_cli.devices.fidelity import expected_fidelity
        from qaa_cli.devices.noise import run_noisy
        from qaa_cli.devices.routing import route

        document = route(document if document.program.measurements else document.measured(), device)
        outcomes, state_fidelity = run_noisy(document, device, count, seed)
        expected = expected_fidelity(document, device)
        if document.header:
            fidelity = statistics.judge_counts(document.header, outcomes).fidelity
    header = document.header
    kept = dict(sorted(statistics.postselect(header, outcomes).items())) if header else None
    strings = readout.to_strings(document, outcomes)
    return Sample(
        count,
        strings,
        kept,
        _input_of(document),
        device,
        fidelity,
        state_fidelity,
        header,
        expected,
    )


def judge_counts(
    source: Source,
    counts: Mapping[Any, Any] | str | os.PathLike[str],
    *,
    bit_order: str,
    input: int | None = None,
    noise: float = 0.0,
    device: str | None = None,
    shots: int | None = None,
) -> CountsVerdict:
    """Post-select a device's counts, or a file of them, and test them against the target.

    One test is of the success rate. The other is of the total variation distance Σ|p - q|/2
    between the post-selected counts and the target. Counts show magnitudes, and never signs.

    Args:
        source: The block, OpenQASM text or file that the device ran.
        counts: A mapping from bit strings to shots, a vendor's result, or a file of either.
        bit_order: "little" if qubit 0 is rightmost (Qiskit), or "big" (Braket, QDK).
        input: The basis state that an operator was run on.
        noise: The distance, and the share of the success rate, to allow beyond sampling error.
        device: One of IBM's offline models. The circuit is run under its noise, and 1.5 times
            the effect of that noise is allowed, on top of `noise`.
        shots: The number of shots that were run, for counts that are given as probabilities.

    Returns:
        The verdict, which is true if both tests pass.

    Example:
        >>> import qaa_cli as qaa
        >>> block = qaa.stateprep(values=[3, 4])
        >>> qaa.judge_counts(block, {"0": 355, "1": 645}, bit_order="little").passed
        True
    """
    arguments.choice(bit_order, readout.BIT_ORDERS, "bit order")
    input, shots, noise = check_index(input), whole(shots), arguments.real(noise, "the noise")
    if not 0 <= noise < 1:
        raise QaaError(f"the noise to allow must be at least 0 and below 1, not {noise}")
    text = text_of(source)
    document = parse(text)
    document.require_header()
    document = document if input is None else document.with_input(input)
    if shots is not None:
        check_count("the number of shots", shots, 2**40)
    bits, midway = len(readout.measured_qubits(document)), readout.midway_bits(document)
    registers = _first_registers(text, bits - midway) if document.program.measurements else []
    table = read_counts(
        counts, bits=bits, midway=midway, shots=shots, registers=registers, bit_order=bit_order
    )
    modelled = None
    if device is not None:
        from qaa_cli.devices.models import backend
        from qaa_cli.devices.noise import modelled_noise
        from qaa_cli.devices.routing import route

        statistics.ideal_amplitudes(document.require_header())  # It refuses what has no counts.
        modelled, device = modelled_noise(route(document, device), device), backend(device).name

    def judged(order: str) -> CountsVerdict:
        outcomes = readout.from_strings(document, table.shots, order, table.qubits)
        verdict = statistics.judge_counts(document.require_header(), outcomes, noise, modelled)
        return replace(verdict, device=device)

    def misfit(verdict: CountsVerdict) -> float:
        rates = verdict.success_probability, verdict.expected_success_probability
        return verdict.distance + abs(rates[0] - rates[1]) / (max(rates) or 1)

    verdict = judged(bit_order)
    if verdict.passed:
        if device and _uniform_counts_would_pass(verdict, document.require_header().problem.bits):
            warn(f"{device} is so noisy here that random rows would pass too; a pass shows little")
        return verdict
    name = "big" if bit_order == "little" else "little"
    other = judged(name)
    if other.passed or (not other.too_few_shots and misfit(other) < misfit(verdict) / 2):
        fit = "would pass" if other.passed else "fit much better"
        return replace(verdict, hint=f"the counts {fit} with --bit-order {name}")
    return verdict


def _first_registers(text: str, bits: int) -> list[str]:
    """The names of the classical registers that hold the first `bits` bits of a file."""
    names = []
    for declared in _BIT_REGISTER.finditer(re.sub("//.*", "", text)):
        if bits > 0:
            names.append(declared["name"] or declared["old_name"])
            bits -= int(declared["size"] or declared["old_size"] or 1)
    return names


def _uniform_counts_would_pass(verdict: CountsVerdict, bits: int) -> bool:
    """Whether uniform counts pass only thanks to the allowance for noise."""
    shares = np.array(list(verdict.histogram().ideal.values()))
    distance = float(np.maximum(shares - 2.0**-bits, 0).sum())
    return verdict.threshold - verdict.noise < distance <= verdict.threshold


def distribution(
    source: Source, *, input: int | None = None, bit_order: str = "little", reader: str = "qaa"
) -> dict[str, Any]:
    """The distribution that a perfect device would sample, ready for JSON.

    Args:
        source: A block, OpenQASM text, or the path of a file.
        input: The basis state to run an operator on. By default, one that often succeeds.
        bit_order: "little" to write qubit 0 rightmost (Qiskit), or "big" (Braket, QDK).
        reader: "qaa", or "qiskit" to run the gates as Qiskit reads them.

    Returns:
        A dictionary. `postselected` comes from the target, by basis state of the data.
        `probabilities` comes from Aer, by bit string. Past 18 qubits `complete` is false, and it
        holds only the successful strings, from the target. Bits measured midway are shown as 0.

    Example:
        >>> import qaa_cli as qaa
        >>> chances = qaa.distribution(qaa.stateprep(values=[3, 4]))["postselected"]
        >>> round(chances["0"], 6), round(chances["1"], 6)
        (0.36, 0.64)
    """
    arguments.choice(bit_order, readout.BIT_ORDERS, "bit order")
    document = shots.with_some_input(_document(source, reader), check_index(input))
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
            outcomes = {header.success | spread(row, header.data): p for row, p in chances.items()}
    return report | {"probabilities": readout.to_strings(document, outcomes, bit_order)}
