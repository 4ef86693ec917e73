"""A tabulated phase with one rotation for each of its bits, and not one for each entry.

The phase -2π·word/2^bits is looked up, each bit of the word is turned by its own angle, and the
lookup is undone. A bit is a polynomial modulo 2 in the address: a sum, over the products of the
high address bits, of that product times a sum of products of the low ones. So N entries of b bits
take about 2·√(N·b) ANDs, as in the lookup of Low, Kliuchnikov and Schaeffer (arXiv:1812.00954).
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.tables.bit_products import BitProducts
from qaa_cli.gates.tables.multiplexer import Floats
from qaa_cli.gates.tables.signed_table import Words, interpolate_mod_2

_MOST_BITS = 44  # of a word; finer ones would be lost in the rounding of a double
_MOST_ENTRIES = 2**12  # the CX grow as entries × bits, and past this a spline takes fewer T gates


class RoundedPhases(NamedTuple):
    words: Words
    bits: int
    error: float


def rounded_phases(angles: Floats, allowed: float) -> RoundedPhases:
    """The shortest words that give every angle to within `allowed`."""
    limits.check("the number of phases to look up", len(angles), _MOST_ENTRIES)
    for bits in range(1, _MOST_BITS + 1):
        units = -angles / math.tau % 1 * 2**bits
        error = math.ldexp(math.tau, -bits) * float(abs(units - units.round()).max())
        if error <= allowed:
            return RoundedPhases(units.round().astype(np.int64) % 2**bits, bits, error)
    raise NotApplicableError("its words cannot reach this epsilon in double precision")


def look_up_phases(circuit: Circuit, address: Qubits, phases: RoundedPhases) -> None:
    """Give each address its phase. Those past the last word may get any."""
    words, bits, size = phases.words, phases.bits, 2 ** len(address)
    terms = interpolate_mod_2(np.resize(words, size)[:, None], np.arange(size) < len(words)).ravel()

    def ands(low: int) -> int:
        rows = terms.reshape(-1, 2**low)[1:, 1:]
        return (1 << low) + len(rows) + bits * int(rows.any(axis=1).sum())

    low = min(range(len(address) + 1), key=ands)
    rows = terms.reshape(-1, 2**low)
    with circuit.scratch(ands(low) + bits + 2) as spare:
        one, total, *word = (spare.pop() for _ in range(bits + 2))
        product = BitProducts(circuit, address, one, spare.pop).of

        def both(first: int, second: int) -> int:
            circuit.add("and", first, second, result := spare.pop())
            return result

        with circuit.compute() as lookup:
            circuit.add("x", one)
            summed: set[int] = set()  # the products of low bits whose sum `total` holds
            for high, place in np.ndindex(len(rows), bits):
                wanted = set(np.flatnonzero(rows[high] >> place & 1).tolist())
                if wanted == {0}:
                    circuit.add("cx", product(high << low), word[place])
                elif wanted:
                    for mask in sorted(wanted ^ summed):
                        circuit.add("cx", product(mask), total)
                    summed = wanted
                    term = both(product(high << low), total) if high else total
                    circuit.add("cx", term, word[place])
        for place, qubit in enumerate(reversed(word)):
            circuit.add("p", qubit, angle=math.ldexp(-math.pi, -place))
        circuit.uncompute(lookup)
