"""The folder of circuits that goes to a vendor, and of the counts that come back."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from qaa_cli import progress
from qaa_cli.datafiles.counts import read_counts
from qaa_cli.errors import QaaError, naming, shorten
from qaa_cli.estimation.noisy.band import WEIGHTS
from qaa_cli.estimation.noisy.figures import NoiseRecord, NoiseSource
from qaa_cli.estimation.plan import EstimationPlan, names
from qaa_cli.estimation.schedule import GroverStage
from qaa_cli.files.text import name_of, parse_json, read_text
from qaa_cli.files.writing import write_atomically
from qaa_cli.problems.base import to_json
from qaa_cli.problems.fields import Fields
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.writer import dumps

MANIFEST = "manifest.json"
SEARCH = "search.json"
_FORMAT = 2  # Format 1 is the same, but has no calibrations.
_MOST_ROUNDS = 10**10
_COUNTS_SUFFIXES = (".json", ".counts.json", ".txt")


class Manifest(NamedTuple):
    """What a manifest says of the estimate that it belongs to."""

    quantity: str
    fingerprint: str
    precision: float
    confidence: float
    stages: list[GroverStage]
    noise: NoiseRecord | None


class SearchRecord(NamedTuple):
    """What a search's folder remembers between its rounds, each of which is a folder inside it."""

    quantile: float
    precision: float | None
    confidence: float
    dialect: str
    noise: NoiseSource | None


def write_search(record: SearchRecord, folder: Path) -> None:
    content = record._asdict() | {"noise": record.noise and record.noise._asdict()}
    write_atomically(folder / SEARCH, (json.dumps(content, indent=2) + "\n").encode())


def read_search(folder: Path) -> SearchRecord | None:
    path = folder / SEARCH
    if not path.is_file():
        return None
    fields = Fields(parse_json(read_text(path), name_of(path)), name_of(path))
    precision = None if fields.raw.get("precision") is None else fields.real("precision")
    noise = fields.raw.get("noise")
    source = NoiseSource.from_json(Fields(noise, fields.where)) if noise else None
    quantile, confidence = fields.real("quantile"), fields.real("confidence")
    return SearchRecord(quantile, precision, confidence, fields.get("dialect", str), source)


def write_circuits(
    plan: EstimationPlan, stages: list[GroverStage], folder: Path, dialect: str
) -> None:
    """Write every circuit, and last the manifest, so that a folder which has one is whole."""
    plan.program(max(stages, key=lambda s: s.calls), dialect)  # If too long, nothing is written.
    try:
        folder.mkdir(parents=True, exist_ok=True)
        old = [*folder.glob("grover-*"), *folder.glob("calibration-*"), *folder.glob(MANIFEST)]
    except OSError as error:
        raise QaaError(f"cannot write to {name_of(folder)}: {error.strerror}") from error
    head = Manifest(
        plan.quantity.name, _fingerprint(plan), plan.precision, plan.confidence, stages, plan.noise
    )
    if old and read_manifest(folder) != head:
        raise QaaError(
            f"{name_of(folder)} already holds {shorten(min(old).name)} from another estimate; "
            "give --write a new folder"
        )
    entries = []
    for done, (name, stage) in enumerate(zip(names(stages), stages, strict=True)):
        progress.report("Writing circuits", done, len(stages))
        text = dumps(_document(plan, stage, name, dialect), dialect)
        write_atomically(folder / f"{name}.qasm", text.encode())
        entries.append({"circuit": f"{name}.qasm", "counts": f"{name}.json", **stage._asdict()})
    content = {"format": _FORMAT, **head._asdict(), "dialect": dialect, "circuits": entries}
    del content["stages"], content["noise"]
    if plan.noise:
        content["noise"] = plan.noise.to_json()
    write_atomically(folder / MANIFEST, (json.dumps(content, indent=2) + "\n").encode())


def _document(plan: EstimationPlan, stage: GroverStage, name: str, dialect: str) -> Document:
    preamble = [
        f"Amplitude estimation of the {plan.quantity.name}. Grover steps: {stage.rounds}.",
        f"Run it for {stage.shots} shots, and save the counts as {name}.json.",
    ]
    if stage.known is not None:
        reads = "its first bit reads" if plan.bits(stage) > 1 else "it reads"
        preamble.append(f"This circuit measures the noise. With none, {reads} {stage.known}.")
    if plan.noise:
        preamble.append(f"It is planned for {plan.noise.source.option}. Do not optimise it.")
    return Document(replace(plan.program(stage, dialect), preamble=tuple(preamble)), None)


def read_manifest(folder: Path) -> Manifest | None:
    path = folder / MANIFEST
    if not path.is_file():
        return None
    fields = Fields(parse_json(read_text(path), name_of(path)), name_of(path))
    if not 1 <= fields.get("format", int) <= _FORMAT:
        fields.fail("format", f"at most {_FORMAT}; upgrade qaa")
    stages = [_stage(Fields(entry, name_of(path))) for entry in fields.get("circuits", list)]
    if all(stage.known is not None for stage in stages) or len({*names(stages)}) < len(stages):
        fields.fail("circuits", "a list with Grover circuits, and with no circuit twice")
    noise = fields.raw.get("noise")
    record = NoiseRecord.from_json(Fields(noise, fields.where)) if noise else None
    if not (_is_whole(stages, record) if record else all(stage.folds == 1 for stage in stages)):
        fields.fail("circuits", "the whole list that --write made")
    return Manifest(
        fields.get("quantity", str),
        fields.get("fingerprint", str),
        fields.real("precision"),
        fields.real("confidence"),
        stages,
        record,
    )


def _is_whole(stages: list[GroverStage], noise: NoiseRecord) -> bool:
    """Whether a plan for noise has the same folds at every depth, and its calibrations."""
    grover = {(stage.rounds, stage.folds) for stage in stages if stage.known is None}
    folds = WEIGHTS.get(max(count for _, count in grover), {})
    reads = {stage.known for stage in stages if not stage.folds}
    mirrors = [noise.figures.loss(stage) > 0 for stage in stages if stage.is_mirror]
    return (
        grover == {(rounds, count) for rounds, _ in grover for count in folds}
        and sum(stage.known is not None for stage in stages) == 2 + len(mirrors)
        and reads == {0, 1}
        and mirrors == ([True] if noise.figures.tail_loss else [])
    )


def _stage(entry: Fields) -> GroverStage:
    rounds, shots, folds = (
        entry.get("rounds", int),
        entry.get("shots", int),
        entry.get("folds", int, 1),
    )
    stage = GroverStage(rounds, shots, entry.raw.get("known"), folds)
    for key, count in (("rounds", rounds), ("folds", folds)):
        if not 0 <= count <= _MOST_ROUNDS:
            entry.fail(key, f"from 0 to {_MOST_ROUNDS:,}")
    if stage.shots < 1:
        entry.fail("shots", "positive")
    if stage.known not in (None, 0, 1):
        entry.fail("known", "0, 1 or null")
    return stage


def stages_without_manifest(plan: EstimationPlan, folder: Path) -> list[GroverStage]:
    """The plan's own stages, or if the counts have no calibrations, those that their names give.

    The likelihood takes any depths and shots, so these may be an earlier version's.
    """
    named = (re.fullmatch(r"grover-([0-9]{1,10})\..*", path.name) for path in folder.glob("*"))
    rounds = sorted({int(match[1]) for match in named if match})
    if rounds and not plan.noise and not any(folder.glob("calibration-*")):
        return [GroverStage(count, 1) for count in rounds]
    return plan.stages_to_write


def check_manifest(manifest: Manifest, plan: EstimationPlan, folder: Path) -> None:
    """Refuse counts that were taken for another estimate than the one now asked for."""
    if manifest.quantity != plan.quantity.name:
        other = f"the {shorten(manifest.quantity)[1:-1]}, not the {plan.quantity.name}"
    elif manifest.fingerprint not in (_fingerprint(plan), _fingerprint_of_gates(plan)):
        other = "other circuit files"
        if plan.quantity.title:
            other += f", or not for the {plan.quantity.title} with these options"
    elif manifest.precision != plan.precision:
        other = f"--precision {manifest.precision:g}"
    elif manifest.confidence != plan.confidence:
        other = f"--confidence {manifest.confidence:g}"
    else:
        return
    raise QaaError(f"the manifest in {name_of(folder)} was written for {other}")


def _fingerprint(plan: EstimationPlan) -> str:
    """A digest of what the blocks promise, which is all that the meaning of the counts rests on.

    The gates stay out, since they differ between a block and its file, and between dialects.
    """
    quantity = plan.quantity
    promises: list[object] = [
        (to_json(block.problem), block.method, f"{block.scale:.9e}", f"{block.epsilon:.9e}")
        for block in (quantity.blocks[:1] if quantity.question else quantity.blocks)
    ]
    if quantity.question:  # The question stands for the block that qaa has built for it.
        numbers = [f"{number:.6e}" for number in (quantity.scale, quantity.offset, quantity.bias)]
        promises += [quantity.question, quantity.function and quantity.function.to_json(), numbers]
    if quantity.is_magnitude:
        promises.append("magnitude")
    return _digest(json.dumps(promises, sort_keys=True))


def _fingerprint_of_gates(plan: EstimationPlan) -> str:
    """The digest in a folder of version 0.2.0. Adding 0 turns an angle of -0.0 into 0.0."""
    gates = [(g.name, g.qubits, round(g.angle, 9) + 0) for g in plan.circuits.preparation]
    return _digest(repr((plan.quantity.name, f"{plan.quantity.scale:.9e}", gates)))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def read_outcomes(
    plan: EstimationPlan, planned: list[GroverStage], folder: Path
) -> tuple[list[GroverStage], list[Mapping[str, int]]]:
    """The stages with the shots that they really got, and their counts."""
    if not folder.is_dir():
        raise QaaError(f"{name_of(folder)} is no folder; --counts takes the folder of the counts")
    paths = [_counts_file(folder, name) for name in names(planned)]
    if missing := [path.name for path in paths if not path.is_file()]:
        raise QaaError(f"counts are missing from {name_of(folder)}: {', '.join(missing)}")
    stages, counts = [], []
    for stage, path in zip(planned, paths, strict=True):
        counts.append(_checked_counts(path, stage.shots, plan.bits(stage)))
        stages.append(stage._replace(shots=sum(counts[-1].values())))
    return stages, counts


def _counts_file(folder: Path, name: str) -> Path:
    """The file with this circuit's counts, or if there is none, the usual name for it."""
    paths = [folder / (name + suffix) for suffix in _COUNTS_SUFFIXES]
    return next(filter(Path.is_file, paths), paths[0])


def _checked_counts(path: Path, least_shots: int, bits: int) -> Mapping[str, int]:
    with naming(path.name):
        counts = read_counts(path, bits=bits).shots
    if strays := [outcome for outcome in counts if len(outcome) != bits]:
        raise QaaError(
            f"{path.name} has the outcome {shorten(min(strays))}, and its circuit measures "
            f"{'one bit' if bits == 1 else f'{bits} bits'}; are these counts from that circuit?"
        )
    if (shots := sum(counts.values())) < least_shots:
        raise QaaError(f"{path.name} holds {shots:,} shots, and needs at least {least_shots:,}")
    return counts
