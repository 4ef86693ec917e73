"""The folder of circuits that goes to a vendor, and of the counts that come back."""

from __future__ import annotations

import json
from pathlib import Path
from typing import NamedTuple

from qaa_cli import progress
from qaa_cli.datafiles.counts import read_counts
from qaa_cli.errors import QaaError, shorten
from qaa_cli.estimation.plan import EstimationPlan
from qaa_cli.estimation.schedule import GroverStage
from qaa_cli.files import write_atomically
from qaa_cli.problems.fields import Fields
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.program import Program
from qaa_cli.qasm.writer import dumps
from qaa_cli.text import name_of, parse_json, read_text

MANIFEST = "manifest.json"
_FORMAT = 1
_COUNTS_SUFFIXES = (".json", ".counts.json", ".txt")


class Manifest(NamedTuple):
    """What a manifest says of the estimate that it belongs to."""

    quantity: str
    fingerprint: str
    precision: float
    confidence: float


def write_circuits(plan: EstimationPlan, folder: Path, dialect: str) -> None:
    """Write every circuit, and last the manifest, so that a folder which has one is whole."""
    plan.circuits.circuit(plan.stages[-1].rounds)  # The deepest is refused before any is written.
    try:
        folder.mkdir(parents=True, exist_ok=True)
        old = sorted([*folder.glob("grover-*"), *folder.glob(MANIFEST)])
    except OSError as error:
        raise QaaError(f"cannot write to {name_of(folder)}: {error.strerror}") from error
    entries = [
        {"circuit": f"{plan.name(s)}.qasm", "counts": f"{plan.name(s)}.json", **s._asdict()}
        for s in plan.stages
    ]
    manifest = Manifest(plan.quantity.name, plan.fingerprint, plan.precision, plan.confidence)
    if old and read_manifest(folder) != manifest:
        raise QaaError(
            f"{name_of(folder)} already holds {shorten(old[0].name)} from another estimate; "
            "give --write a new folder"
        )
    for done, stage in enumerate(plan.stages):
        progress.report("Writing circuits", done, len(plan.stages))
        text = dumps(_document(plan, stage), dialect)
        write_atomically(folder / entries[done]["circuit"], text.encode())
    content = {"format": _FORMAT, **manifest._asdict(), "dialect": dialect, "circuits": entries}
    write_atomically(folder / MANIFEST, (json.dumps(content, indent=2) + "\n").encode())


def _document(plan: EstimationPlan, stage: GroverStage) -> Document:
    preamble = (
        f"Amplitude estimation of the {plan.quantity.name}. Grover steps: {stage.rounds}.",
        f"Run it for {stage.shots} shots, and save the counts as {plan.name(stage)}.json.",
    )
    program = Program(plan.circuits.circuit(stage.rounds), preamble=preamble)
    return Document(program.with_measurements([(plan.circuits.result, 0)]), None)


def read_manifest(folder: Path) -> Manifest | None:
    path = folder / MANIFEST
    if not path.is_file():
        return None
    fields = Fields(parse_json(read_text(path), name_of(path)), name_of(path))
    if fields.get("format", int) != _FORMAT:
        fields.fail("format", f"{_FORMAT}; upgrade qaa")
    return Manifest(
        fields.get("quantity", str),
        fields.get("fingerprint", str),
        fields.real("precision"),
        fields.real("confidence"),
    )


def check_manifest(manifest: Manifest, plan: EstimationPlan, folder: Path) -> None:
    """Refuse counts that were taken for another estimate than the one now asked for."""
    differences = {
        f"the {shorten(manifest.quantity)[1:-1]}, not the {plan.quantity.name}": (
            manifest.quantity != plan.quantity.name
        ),
        "other circuit files": manifest.fingerprint != plan.fingerprint,
        f"--precision {manifest.precision:g}": manifest.precision != plan.precision,
        f"--confidence {manifest.confidence:g}": manifest.confidence != plan.confidence,
    }
    for what, differs in differences.items():
        if differs:
            raise QaaError(f"the manifest in {name_of(folder)} was written for {what}")


def read_ones(plan: EstimationPlan, folder: Path) -> tuple[list[GroverStage], list[int]]:
    """The stages with the shots that they really got, and how many of those read 1."""
    if not folder.is_dir():
        raise QaaError(f"{name_of(folder)} is no folder; --counts takes the folder of the counts")
    paths = {}
    for stage in plan.stages:
        found = (folder / (plan.name(stage) + suffix) for suffix in _COUNTS_SUFFIXES)
        paths[stage] = next(filter(Path.is_file, found), None)
    if missing := [f"{plan.name(stage)}.json" for stage, path in paths.items() if path is None]:
        raise QaaError(f"counts are missing from {name_of(folder)}: {', '.join(missing)}")
    stages, ones = [], []
    for stage, path in paths.items():
        assert path is not None
        zeros, count = _zeros_and_ones(path, stage.shots)
        stages.append(stage._replace(shots=zeros + count))
        ones.append(count)
    return stages, ones


def _zeros_and_ones(path: Path, least_shots: int) -> tuple[int, int]:
    try:
        counts = read_counts(path, bits=1).shots
    except QaaError as error:
        raise QaaError(f"{path.name}: {error}") from error
    if strays := set(counts) - {"0", "1"}:
        raise QaaError(
            f"{path.name} has the outcome {shorten(min(strays))}, and its circuit measures one "
            "bit; are these counts from that circuit?"
        )
    if (shots := sum(counts.values())) < least_shots:
        raise QaaError(f"{path.name} holds {shots:,} shots, and needs at least {least_shots:,}")
    return counts.get("0", 0), counts.get("1", 0)
