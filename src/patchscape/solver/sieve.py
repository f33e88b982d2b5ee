"""Where a polynomial is a perfect square, found without trying each value."""

from __future__ import annotations

from collections.abc import Callable
from math import isqrt

_MODULI = (64, 63, 65, 11, 17, 19, 23, 29, 31, 37, 41, 43, 47)
_RESIDUES = {m: frozenset(x * x % m for x in range(m)) for m in _MODULI}
_FEW = 40


def cost(width: int) -> int:
    """The work of one sieve, in ticks."""
    return 25 + width // 2500


def where_square(polynomial: Callable[[int], int], low: int, high: int) -> list[int]:
    """Every x in [low, high] where a polynomial with whole coefficients is a perfect square.

    A square is a square modulo anything, and the polynomial repeats modulo m every m steps. So
    each modulus gives a repeating bit pattern, and Python's long integers AND them quickly.
    """
    width = high - low + 1
    alive = (1 << width) - 1
    values = [polynomial(low + i) for i in range(max(_MODULI))]
    for m, residues in _RESIDUES.items():
        if alive.bit_count() <= _FEW:
            break
        pattern, length = sum([1 << i for i in range(m) if values[i] % m in residues]), m
        while length < width:
            pattern |= pattern << length
            length *= 2
        alive &= pattern
    found = []
    while alive:
        i = alive.bit_length() - 1
        alive ^= 1 << i
        if (value := polynomial(low + i)) >= 0 and isqrt(value) ** 2 == value:
            found.append(low + i)
    return found
