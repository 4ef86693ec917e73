"""Between a file's qubits and the bit strings that devices and SDKs report."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeVar

from qaa_cli.circuit import touched
from qaa_cli.errors import QaaError
from qaa_cli.qasm.document import Document

BIT_ORDERS = ("little", "big")

Weight = TypeVar("Weight", int, float)


def measured_qubits(document: Document) -> list[int | None]:
    """The qubit behind each reported bit: as the file measures them, or else all in order."""
    program = document.program
    if not program.measurements:
        return list(range(document.circuit.width))
    qubit_of = {bit: qubit for qubit, bit in program.measurements}
    return [qubit_of.get(bit) for bit in range(program.bits)]


def midway_bits(document: Document) -> int:
    """How many bits after the final ones hold measurements midway. Counts may leave those out."""
    program = document.program
    if not (program.dynamic and program.measurements):
        return 0
    return program.bits - 1 - max(bit for _, bit in program.measurements)


def to_strings(
    document: Document, outcomes: Mapping[int, Weight], bit_order: str = "little"
) -> dict[str, Weight]:
    """Outcomes, whose bit q is qubit q, as bit strings. In `little` order bit 0 is rightmost."""
    # An outcome holds the bits that are measured midway after its qubits.
    width = document.circuit.width
    places = [width + bit if q is None else q for bit, q in enumerate(measured_qubits(document))]
    places = places if bit_order == "big" else places[::-1]
    strings: defaultdict[str, Weight] = defaultdict(int)
    for outcome, weight in outcomes.items():
        strings["".join(str(outcome >> place & 1) for place in places)] += weight
    return dict(sorted(strings.items()))


def from_strings(
    document: Document,
    counts: Mapping[str, int],
    bit_order: str,
    reported_qubits: Sequence[int] | None = None,
) -> Counter[int]:
    """Bit strings as outcomes, whose bit q is qubit q.

    `reported_qubits` is the qubit behind each bit where the device says so, as Braket does. It
    overrides the order in which the file measures them.
    """
    if bit_order not in BIT_ORDERS:
        raise QaaError("the bit order is little (Qiskit: qubit 0 rightmost) or big (Braket, QDK)")
    used = touched(document.circuit.gates)
    qubits = measured_qubits(document)
    if reported_qubits:  # The final measurement of a qubit has its first bit.
        qubits = [None if q in reported_qubits[:i] else q for i, q in enumerate(reported_qubits)]
    if reported_qubits and max(reported_qubits) >= document.circuit.width:
        raise QaaError(
            f"the counts measure qubit {max(reported_qubits)}, which the circuit does not have; "
            "are they from this file?"
        )
    if missing := used - set(qubits):
        if reported_qubits:
            raise QaaError(f"the counts do not measure qubit {min(missing)}, which the file uses")
        raise QaaError(f"the file does not measure qubit {min(missing)}; write it with --measure")
    outcomes: Counter[int] = Counter()
    for string, count in counts.items():
        ordered = zip(string if bit_order == "big" else string[::-1], qubits, strict=False)
        outcomes[sum(int(bit) << q for bit, q in ordered if q is not None)] += count
    return outcomes
