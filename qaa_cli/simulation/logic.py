"""Reversible logic on many basis states at once. Each qubit is an integer with a bit for each."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from qaa_cli.circuit import Gate
from qaa_cli.problems.base import Array

FLIPS = frozenset({"x", "cx", "ccx", "rccx", "mcx"})
SWAPS = frozenset({"swap", "cswap"})


def pack(bits: Array) -> int:
    return int.from_bytes(np.packbits(bits.astype(bool), bitorder="little").tobytes(), "little")


def unpack(wire: int, count: int) -> Array:
    raw = np.frombuffer(wire.to_bytes(count // 8 + 1, "little"), np.uint8)
    return np.unpackbits(raw, count=count, bitorder="little")


def run_logic(gates: Iterable[Gate], wires: dict[int, int], count: int) -> None:
    """Apply `FLIPS` and `SWAPS` to the `count` basis states in `wires`. Phases are left out."""
    everywhere = (1 << count) - 1
    for gate in gates:
        split = -2 if gate.name in SWAPS else -1
        controls, targets = gate.qubits[:split], gate.qubits[split:]
        active = wires[targets[0]] ^ wires[targets[1]] if gate.name in SWAPS else everywhere
        for control in controls:
            active &= wires[control]
        for target in targets:
            wires[target] ^= active
