"""The ring Z[ω] with ω = e^(iπ/4). Over powers of √2, it holds every Clifford+T matrix entry."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

_TRIAL_DIVISION = 2**16  # larger primes would solve more equations, for shorter words, but slowly


@dataclass(frozen=True, slots=True)
class ZOmega:
    """a + bω + cω² + dω³. Since ω² = i and ω - ω³ = √2, it includes Z[i] and Z[√2]."""

    a: int
    b: int = 0
    c: int = 0
    d: int = 0

    def __iter__(self) -> Iterator[int]:
        return iter((self.a, self.b, self.c, self.d))

    def __bool__(self) -> bool:
        return any(self)

    def __add__(self, other: ZOmega) -> ZOmega:
        return ZOmega(*(x + y for x, y in zip(self, other, strict=True)))

    def __sub__(self, other: ZOmega) -> ZOmega:
        return ZOmega(*(x - y for x, y in zip(self, other, strict=True)))

    def __mul__(self, other: ZOmega) -> ZOmega:
        (a, b, c, d), (e, f, g, h) = self, other
        return ZOmega(
            a * e - b * h - c * g - d * f,
            a * f + b * e - c * h - d * g,
            a * g + b * f + c * e - d * h,
            a * h + b * g + c * f + d * e,
        )

    def __divmod__(self, other: ZOmega) -> tuple[ZOmega, ZOmega]:
        """The nearest quotient, and a remainder whose norm is less than the divisor's."""
        square = other.abs_squared()
        flipped = ZOmega(square.a, -square.b, 0, -square.d)  # with -√2 for √2
        norm = (square * flipped).a
        numerator = self * other.conjugate() * flipped
        quotient = ZOmega(*((2 * x + norm) // (2 * norm) for x in numerator))
        return quotient, self - quotient * other

    def conjugate(self) -> ZOmega:
        return ZOmega(self.a, -self.d, -self.c, -self.b)

    def abs_squared(self) -> ZOmega:
        return self * self.conjugate()


def real(whole: int, roots: int) -> ZOmega:
    """whole + roots·√2."""
    return ZOmega(whole, roots, 0, -roots)


ONE, OMEGA = ZOmega(1), ZOmega(0, 1)
UNIT, INVERSE_UNIT = real(1, 1), real(-1, 1)  # √2 + 1 and √2 - 1


def root_twos(number: ZOmega) -> int:
    """How often √2 divides a real number other than 0."""
    whole, roots, count = number.a, number.b, 0
    while whole % 2 == 0:
        whole, roots, count = roots, whole // 2, count + 1
    return count


def solve_norm_equation(square: ZOmega) -> ZOmega | None:
    """A u with |u|² = `square`, or None if there is none or it is hard to find.

    `square` is real, and is at least 0 with either sign of √2. The solution is put together prime
    by prime (Ross and Selinger, arXiv:1403.2975, appendix C).
    """
    if not square:
        return square
    solution = ONE
    for prime in _prime_factors(_norm(square)):
        above = _prime_above(prime)
        while _norm(square) % prime == 0:
            factor = _gcd(square, above)
            rest, remainder = divmod(square, factor.abs_squared())
            if remainder or _norm(rest) == _norm(square):
                return None
            square, solution = rest, solution * factor
    while square != ONE:  # What is left is an even power of the unit.
        up, down = (UNIT, INVERSE_UNIT) if square.b > 0 else (INVERSE_UNIT, UNIT)
        square, solution = square * down * down, solution * up
    return solution


def _norm(number: ZOmega) -> int:
    return number.a**2 - 2 * number.b**2


def _gcd(first: ZOmega, second: ZOmega) -> ZOmega:
    while second:
        first, second = second, divmod(first, second)[1]
    return first


def _prime_above(prime: int) -> ZOmega:
    """A factor f of `prime` with |f|² = `prime` up to a unit, or `prime` itself if it has none."""
    if prime == 2:
        return ONE + OMEGA
    if prime % 8 == 3:  # Then -2 has a square root.
        return _gcd(ZOmega(prime), ZOmega(pow(-2, (prime + 1) // 4, prime), 1, 0, 1))
    if prime % 4 == 1:  # Then -1 has one.
        for base in range(2, 50):
            root = pow(base, prime // 4, prime)
            if root * root % prime == prime - 1:
                return _gcd(ZOmega(prime), ZOmega(root, 0, 1))
    return ZOmega(prime)


def _prime_factors(number: int) -> list[int]:
    """The small prime factors, and then what is left, which is taken to be prime."""
    primes = _small_primes()
    if number >= 2**63:  # past NumPy's integers
        primes = primes.astype(object)
    factors: list[int] = primes[number % primes == 0].tolist()
    for prime in factors:
        while number % prime == 0:
            number //= prime
    return [*factors, number] if number > 1 else factors


@cache
def _small_primes() -> NDArray[np.int64]:
    is_prime = np.arange(_TRIAL_DIVISION) > 1
    for number in range(2, math.isqrt(_TRIAL_DIVISION)):
        is_prime[number * number :: number] = False
    return np.flatnonzero(is_prime).astype(np.int64)
