"""Boolean functions as fingerprints, which are equal only if the functions are.

Each variable is a random element of the field GF(2^64), XOR is the field's sum and AND its
product. Two expressions that are the same polynomial then get the same number, however large they
are, and two others almost never do (Schwartz and Zippel). The constants are 0 and 1.

`Tracker` in `gates` uses the same idea to decide which Toffolis become measurements. The two share
no code, so a fault in that decision cannot also hide from the check of those measurements.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence

from qaa_cli.simulation.logic import evaluate

# A polynomial has a byte for each coefficient, so that an integer product never carries.
_BYTES = 64
_COEFFICIENTS = int.from_bytes(b"\1" * _BYTES)
_PRODUCT_COEFFICIENTS = int.from_bytes(b"\1" * 2 * _BYTES)
_OVERFLOW = sum(1 << 8 * power for power in (0, 1, 3, 4))  # x^64 is x^4 + x^3 + x + 1


class Fingerprints:
    one = 1

    def __init__(self) -> None:
        self._random = random.Random(0)

    def variable(self) -> int:
        return self._random.getrandbits(8 * _BYTES) & _COEFFICIENTS

    def both(self, a: int, b: int) -> int:
        if a ^ b < 2:  # the field does not know that a bit is its own square
            return a if a == b else 0
        product = a * b & _PRODUCT_COEFFICIENTS
        while high := product >> 8 * _BYTES:
            product = (product & _COEFFICIENTS) + high * _OVERFLOW & _PRODUCT_COEFFICIENTS
        return product

    def evaluate(self, monomials: Iterable[Sequence[int]], arguments: Sequence[int]) -> int:
        return evaluate(monomials, arguments, self.one, self.both)
