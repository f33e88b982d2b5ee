"""The areas that a class may use, and the extremes of their sums.

A ladder's *rungs* are the whole numbers from `low` up. The area on rung x is x, or x² for square
patches. Throughout the solver S is the sum of the areas and Q the sum of their squares. For given
S, Q is least for the even split, and greatest when all areas but one sit at a bound.
"""

from __future__ import annotations

from math import isqrt

from .walks import last


def _squares_to(x: int) -> int:
    return x * (x + 1) * (2 * x + 1) // 6


def _fourths_to(x: int) -> int:
    return _squares_to(x) * (3 * x * x + 3 * x - 1) // 5


def _may_be_norm(spread: int) -> bool:
    """For three numbers, 3Q - S² is 2(u² + uv + v²) in two of their differences. A prime that
    is 2 modulo 3 divides such a form an even number of times."""
    norm = spread // 2
    for prime in (2, 5, 11, 17, 23, 29, 41, 47, 53, 59, 71, 83, 89, 101) if norm > 0 else ():
        while norm % (prime * prime) == 0:
            norm //= prime * prime
        if norm % prime == 0:
            return False
    return norm >= 0


class Ladder:
    """Whole areas from `low` up, of which the smallest is at most `small`."""

    modulus = 2  # Q ≡ S modulo this

    def __init__(self, low: int, small: int, distinct: bool) -> None:
        self.gap = int(distinct)
        self.low = self.rung(max(low, 1) - 1) + 1
        self.small = self.rung(small)

    def area(self, x: int) -> int:
        return x

    def rung(self, area: int) -> int:
        """The highest rung whose area is at most this."""
        return area

    def run_s(self, k: int, x: int) -> int:
        """S of k patches packed from rung x upward."""
        return k * x + self.gap * k * (k - 1) // 2

    def run_q(self, k: int, x: int) -> int:
        return _squares_to(x + k - 1) - _squares_to(x - 1) if self.gap else k * x * x

    def _even_q(self, k: int, s: int) -> int:
        x, raised = divmod(s - self.run_s(k, 0), k)
        return self.run_q(k - raised, x) + self.run_q(raised, x + 1 + self.gap * (k - raised))

    def _at_top(self, k: int, cap: int, s: int) -> int:
        """How many of k patches can sit at the top, with the rest at the bottom, within s."""
        step = cap - self.low - self.gap * (k - 1)
        return (s - self.run_s(k, self.low)) // step if step else 0

    def admits(self, k: int, s0: int, s1: int, q0: int, q1: int) -> bool:
        """False where congruences rule these sums out."""
        if k == 3 and s0 == s1 and q0 == q1 and not _may_be_norm(3 * q0 - s0 * s0):
            return False
        return q0 < q1 or s0 + (q0 - s0) % self.modulus <= s1

    def least_s(self, k: int, large: int = 0) -> int:
        """The least S of k >= 1 patches, with the largest on rung `large` or above."""
        top = max(large, self.low + self.gap * (k - 1))
        return self.run_s(k - 1, self.low) + self.area(top)

    def most_s(self, k: int, cap: int) -> int:
        """The greatest S of k >= 1 patches on rungs up to `cap`."""
        bottom = cap - self.gap * (k - 1)
        return self.run_s(k - 1, bottom + self.gap) + self.area(min(bottom, self.small))

    def least_q(self, k: int, s: int, large: int = 0) -> int:
        """A lower bound on Q for k >= 1 patches of sum s. For whole areas it is reached."""
        if k == 1:
            return s * s
        if large > self.low + self.gap * (k - 1) and s < self.most_s(k, large):
            pinned = self.area(large)
            return pinned * pinned + self.least_q(k - 1, s - pinned)
        if s > self.run_s(k, self.small):
            pinned = self.area(self.small)
            return pinned * pinned + self._even_q(k - 1, s - pinned)
        return self._even_q(k, s)

    def most_q(self, k: int, cap: int, s: int) -> int:
        """An upper bound on Q for k >= 1 patches of sum s. For whole areas it is reached."""
        top = min(self._at_top(k, cap, s), k - 1)
        start, bottom = cap - self.gap * (top - 1), k - 1 - top
        loose = s - self.run_s(top, start) - self.run_s(bottom, self.low)
        return self.run_q(top, start) + self.run_q(bottom, self.low) + loose * loose


class SquareLadder(Ladder):
    """Areas that are squares; a rung is the side."""

    modulus = 12

    def area(self, x: int) -> int:
        return x * x

    def rung(self, area: int) -> int:
        return isqrt(max(area, 0))

    def run_s(self, k: int, x: int) -> int:
        return _squares_to(x + k - 1) - _squares_to(x - 1) if self.gap else k * x * x

    def run_q(self, k: int, x: int) -> int:
        return _fourths_to(x + k - 1) - _fourths_to(x - 1) if self.gap else k * x**4

    def _even_q(self, k: int, s: int) -> int:
        # Packed runs are the corners of the lower hull of (S, Q), so no point is under their chord.
        x = isqrt(s // k)
        if self.gap:  # the mean of a run's squares is its centre squared, plus (k² - 1) / 12
            x = (isqrt((12 * s - k * (k * k - 1)) // (3 * k)) - k + 1) // 2
        slope = x * x + (x + (k if self.gap else 1)) ** 2
        return self.run_q(k, x) + (s - self.run_s(k, x)) * slope

    def _at_top(self, k: int, cap: int, s: int) -> int:
        if self.gap:
            return last(
                0, k, lambda j: self.run_s(j, cap - j + 1) + self.run_s(k - j, self.low) <= s
            )
        step = cap * cap - self.low * self.low
        return (s - self.run_s(k, self.low)) // step if step else 0

    def admits(self, k: int, s0: int, s1: int, q0: int, q1: int) -> bool:
        if q0 == q1 and (q0 % 16 > k or q0 % 5 > k):  # a fourth power is 0 or 1 modulo these
            return False
        if s0 == s1 and k <= 3:  # Legendre's three-square theorem
            s = s0
            while s > 0 and s % 4 == 0:
                s //= 4
            if s % 8 == 7:
                return False
        return super().admits(k, s0, s1, q0, q1)
