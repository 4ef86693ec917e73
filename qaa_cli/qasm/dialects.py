"""The forms of OpenQASM that we write."""

from __future__ import annotations

from typing import NamedTuple


class Dialect(NamedTuple):
    version: str = "3.0"
    include: str | None = "stdgates.inc"
    flat: bool = True  # one register, and only the portable gates
    cx: str = "cx"
    shared_bits: bool = False  # midway measurements share the register of the final ones
    clifford_t: bool = False  # Clifford+T gates and one gphase, in place of the portable gates


DIALECTS = {
    "qasm3": Dialect(flat=False),
    "portable": Dialect(),
    "braket": Dialect(include=None, cx="cnot", shared_bits=True),
    "qasm2": Dialect(version="2.0", include="qelib1.inc"),
    "clifford-t": Dialect(clifford_t=True),
}
