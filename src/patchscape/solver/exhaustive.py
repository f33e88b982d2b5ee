"""The complete search for one class: every list of areas, from the largest patch down."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from math import isqrt
from typing import NamedTuple

from . import sieve
from .budget import Budget
from .ladder import Ladder, SquareLadder
from .walks import clamp, first, last, paths


class Rest(NamedTuple):
    """The k patches still to choose: the rungs of their largest, and the ranges of S and Q."""

    k: int
    large: int
    cap: int
    s0: int
    s1: int
    q0: int
    q1: int

    def after(self, x: int, ladder: Ladder) -> Rest:
        """What is left once the largest is on rung x."""
        a = ladder.area(x)
        k, _, _, s0, s1, q0, q1 = self
        return Rest(k - 1, ladder.low, x - ladder.gap, s0 - a, s1 - a, q0 - a * a, q1 - a * a)


def _last_rungs(ladder: Ladder, rest: Rest) -> range:
    least = max(rest.s0, isqrt(rest.q0 - 1) + 1 if rest.q0 > 0 else 1)
    most = min(rest.s1, isqrt(max(rest.q1, 0)))
    low = max(rest.large, ladder.low, ladder.rung(least - 1) + 1)
    return range(low, min(rest.cap, ladder.small, ladder.rung(most)) + 1)


def _judge(ladder: Ladder, rest: Rest, budget: Budget) -> Callable[[int], int]:
    """A test of the largest patch's rung: -1 if too low, 1 if too high, 0 if it may do."""
    k, (s0, s1, q0, q1) = rest.k - 1, rest[3:]
    least = ladder.least_s(k)

    def judge(x: int) -> int:
        budget.tick()
        a, cap = ladder.area(x), x - ladder.gap
        most = ladder.most_s(k, cap)
        if a + most < s0:
            return -1
        if a + least > s1:
            return 1
        if q0 > 0 and a * a + ladder.most_q(k, cap, min(s1 - a, most)) < q0:
            return -1
        return int(a * a + ladder.least_q(k, max(s0 - a, least)) > q1)

    return judge


def _square_tests(ladder: Ladder, rest: Rest) -> tuple[int, Iterator[Callable[[int], int]]]:
    """Polynomials of the largest rung, one of which is a square in any solution, and how many."""
    sums, products = range(rest.s0, rest.s1 + 1), range(rest.q0, rest.q1 + 1)
    s_ways, q_ways = rest.s1 - rest.s0 + 1, rest.q1 - rest.q0 + 1

    def last_square(total: int, power: int) -> Callable[[int], int]:
        return lambda x: total - x**power

    def last_difference(s: int, q: int) -> Callable[[int], int]:
        return lambda x: 2 * (q - x * x) - (s - x) ** 2  # the square of y - z

    if isinstance(ladder, SquareLadder):
        if rest.k == 2 and s_ways <= q_ways:
            return s_ways, (last_square(s, 2) for s in sums)
        if rest.k == 2:
            return q_ways, (last_square(q, 4) for q in products)
    elif rest.k == 2:
        return q_ways, (last_square(q, 2) for q in products)
    elif rest.k == 3:
        pairs = ((s, q) for s in sums for q in products[(s - rest.q0) % 2 :: 2])
        return s_ways * q_ways // 2 + 1, itertools.starmap(last_difference, pairs)
    return 0, iter(())


def largest_rungs(ladder: Ladder, rest: Rest, wanted: int, budget: Budget) -> Iterator[int]:
    """Each rung that the largest patch may take, the nearest to `wanted` first."""
    budget.tick()
    if rest.k == 1:
        yield from _last_rungs(ladder, rest)
        return
    low, high = max(rest.large, ladder.low + ladder.gap * (rest.k - 1)), rest.cap
    if low > high or not ladder.admits(rest.k, *rest[3:]):
        return
    judge = _judge(ladder, rest, budget)
    start = clamp(wanted, low, high)
    if (verdict := judge(start)) < 0:
        low = start = first(start + 1, high, lambda x: judge(x) >= 0)
    elif verdict > 0:
        high = start = last(low, start - 1, lambda x: judge(x) <= 0)
    if low > high or (verdict and judge(start)):
        return
    yield start

    low = first(low, start, lambda x: judge(x) >= 0)
    high = last(start, high, lambda x: judge(x) <= 0)
    ways, tests = _square_tests(ladder, rest)
    if 0 < ways * sieve.cost(high - low) < 2 * (high - low):
        seen = {start}
        for test in tests:
            budget.tick(sieve.cost(high - low))
            fresh = set(sieve.where_square(test, low, high)) - seen
            seen |= fresh
            yield from sorted(fresh, key=lambda x: (abs(x - start), x))
        return
    for step in range(1, max(high - start, start - low) + 1):
        yield from (x for x in (start + step, start - step) if low <= x <= high)


def every_list(
    ladder: Ladder, whole: Rest, wanted: Sequence[int], budget: Budget
) -> Iterator[list[int]]:
    """Every descending list of rungs that meets the bounds, those near `wanted` first."""

    def options(chosen: list[tuple[int, Rest]]) -> Iterator[tuple[int, Rest]]:
        rest = chosen[-1][1] if chosen else whole
        rungs = largest_rungs(ladder, rest, wanted[len(chosen)], budget)
        return ((x, rest.after(x, ladder)) for x in rungs)

    for path in paths(whole.k, options):
        yield [x for x, _ in path]
