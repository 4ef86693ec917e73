"""Between a file's qubits and the bit strings that devices and SDKs report."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import TypeVar

from qaa_cli.circuit import touched
from qaa_cli.errors import QaaError, shorten
from qaa_cli.qasm.document import Document
from qaa_cli.text import parse_json

BIT_ORDERS = ("little", "big")
_WRAPPERS = ("counts", "measurement_counts", "measurementCounts")

Weight = TypeVar("Weight", int, float)


def measured_qubits(document: Document) -> list[int | None]:
    """The qubit behind each reported bit: as the file measures them, or else all in order."""
    program = document.program
    if not program.measurements:
        return list(range(document.circuit.width))
    qubit_of = {bit: qubit for qubit, bit in program.measurements}
    return [qubit_of.get(bit) for bit in range(program.bits)]


def to_strings(
    document: Document, outcomes: Mapping[int, Weight], bit_order: str = "little"
) -> dict[str, Weight]:
    """Outcomes, whose bit q is qubit q, as bit strings. In `little` order bit 0 is rightmost."""
    qubits = measured_qubits(document)[:: 1 if bit_order == "big" else -1]
    strings: defaultdict[str, Weight] = defaultdict(int)
    for outcome, weight in outcomes.items():
        strings["".join("0" if q is None else str(outcome >> q & 1) for q in qubits)] += weight
    return dict(sorted(strings.items()))


def from_strings(document: Document, counts: Mapping[str, int], bit_order: str) -> Counter[int]:
    """The way back, for counts as `read_counts` gives them."""
    if bit_order not in BIT_ORDERS:
        raise QaaError("the bit order is little (Qiskit: qubit 0 rightmost) or big (Braket, QDK)")
    qubits = measured_qubits(document)
    used = touched(document.circuit.gates)
    if missing := used - set(qubits):
        raise QaaError(f"the file does not measure qubit {min(missing)}; write it with --measure")
    outcomes: Counter[int] = Counter()
    for key, count in counts.items():
        bits = re.sub(r"[\s_,()\[\]]", "", key)
        if re.fullmatch(r"0x[0-9a-fA-F]+", bits):
            bits = format(int(bits, 16), f"0{len(qubits)}b")
        if not re.fullmatch(r"[01]+", bits):
            raise QaaError(f"the counts have the key {shorten(key)}, which is no bit string")
        if len(bits) != len(qubits):
            raise QaaError(
                f"the counts have {len(bits)} bits in {shorten(key)} and the circuit measures "
                f"{len(qubits)}; are they from this file?"
            )
        ordered = zip(bits if bit_order == "big" else bits[::-1], qubits, strict=True)
        outcomes[sum(int(bit) << q for bit, q in ordered if q is not None)] += count
    return outcomes


def read_counts(text: str) -> dict[str, int]:
    """Counts from JSON or a printed Python dict, bare or inside a Qiskit or Braket result."""
    text = re.sub(r"^Counter\((.*)\)$", r"\1", text.strip(), flags=re.DOTALL)
    raw = parse_json(text if '"' in text else text.replace("'", '"'), "the counts file")
    if isinstance(raw, list) and len(raw) == 1:
        raw = raw[0]
    if isinstance(raw, dict):
        shots = raw.get("measurements")
        if isinstance(shots, list) and all(isinstance(shot, list) for shot in shots):
            return Counter("".join(map(str, shot)) for shot in shots)
        raw = next((raw[key] for key in _WRAPPERS if key in raw), raw)
    return check_counts(raw)


def check_counts(raw: object) -> dict[str, int]:
    if not isinstance(raw, Mapping) or not raw:
        raise QaaError('the counts must be an object from bit strings to numbers, as {"01": 12}')
    for key, count in raw.items():
        whole = isinstance(count, int | float) and 0 <= count < 2**40 and count == int(count)
        if not whole or isinstance(count, bool):
            raise QaaError(
                f"the count for {shorten(key)} is {shorten(count)}; it must be a whole number of "
                "shots, and not a probability"
            )
    if not any(raw.values()):
        raise QaaError("the counts hold no shots")
    return {str(key): int(count) for key, count in raw.items()}
