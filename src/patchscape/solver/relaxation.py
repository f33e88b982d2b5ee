"""What bounds alone say of a class: the patch counts and total areas that may work.

Nothing that is feasible is ever ruled out here, so an empty answer is a proof.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from .bounds import Bounds, Span, Task
from .budget import Budget
from .walks import first, last

_HULL_SPLITS = 300


def totals(b: Bounds, n: int) -> Span | None:
    """The range of S with n patches."""
    if n == 0:
        return (0, 0) if b.allows_empty else None
    ladder, (q0, q1) = b.ladder, b.product
    large, cap = b.large, min(b.cap, ladder.small) if n == 1 else b.cap
    if ladder.small < ladder.low or max(large, ladder.low + ladder.gap * (n - 1)) > cap or q0 > q1:
        return None
    s0 = max(b.total[0], ladder.least_s(n, large), math.ceil(b.mean[0] * n))
    s1 = min(b.total[1], ladder.most_s(n, cap), math.floor(b.mean[1] * n))
    s1 = last(s0, s1, lambda s: ladder.least_q(n, s, large) <= q1)
    s0 = first(s0, s1, lambda s: ladder.most_q(n, cap, s) >= q0)
    if q0 == q1:
        s0, s1 = s0 + (q0 - s0) % ladder.modulus, s1 - (s1 - q0) % ladder.modulus
    return (s0, s1) if s0 <= s1 and ladder.admits(n, s0, s1, q0, q1) else None


def _totals_between(b: Bounds, n0: int, n1: int) -> Span | None:
    """A range that holds S for every count from n0 >= 1 to n1."""
    if n0 == n1:
        return totals(b, n0)
    ladder, (q0, q1) = b.ladder, b.product
    if b.mean[0] == b.mean[1] and n0 + -n0 % b.mean[0].denominator > n1:
        return None
    low, small, large = map(ladder.area, (ladder.low, ladder.small, b.large))
    s0 = max(b.total[0], ladder.least_s(n0, b.large), math.ceil(b.mean[0] * n0))
    s1 = min(b.total[1], ladder.most_s(n1, b.cap), math.floor(b.mean[1] * n1))
    # Q >= S² / n, also for the patches beside a largest or smallest one that is held at its bound.
    s1 = min(s1, math.isqrt(q1 * n1), q1 // low)
    for pinned in (large, small):
        if (pinned == large and s1 < large * n1) or (pinned == small and s0 > small * n1):
            s1 = min(s1, pinned + math.isqrt(max(q1 - pinned * pinned, 0) * (n1 - 1)))
    if s0 > s1:
        return None
    # For one S, more patches can only lower the greatest Q.
    if s1 <= ladder.run_s(n0, b.cap - ladder.gap * (n0 - 1)) and ladder.most_q(n0, b.cap, s1) < q0:
        return None
    # Σ (a - low)(high - a) >= 0 bounds Q from above.
    high = min(ladder.area(b.cap), s1 - ladder.run_s(n0 - 1, ladder.low))
    s0 = max(s0, -(-(q0 + n0 * low * high) // (low + high)), math.isqrt(q0))
    return (s0, s1) if s0 <= s1 and ladder.admits(n1, s0, s1, q0, q1) else None


def _count_span(b: Bounds) -> Span:
    """The counts above 0 that the smallest possible patches leave room for."""
    ladder = b.ladder
    spans = b.mean, b.total, b.product, (ladder.low, ladder.small), (b.large, b.cap)
    if any(low > high for low, high in spans):
        return 1, 0
    if b.mean[0] > ladder.area(b.cap) or b.mean[1] < ladder.area(ladder.low):
        return 1, 0

    def fits(n: int) -> bool:
        s = ladder.least_s(n, b.large)
        return s <= b.total[1] and ladder.least_q(n, s, b.large) <= b.product[1]

    n0, n1 = max(b.count[0], 1), min(b.count[1], b.total[1] // ladder.area(ladder.low))
    return n0, last(n0, min(n1, b.cap - ladder.low + 1) if b.distinct else n1, fits)


def _best_first(
    b: Bounds, rank: Callable[[int, int, Span], int], budget: Budget
) -> Iterator[tuple[int, int, Span]]:
    """Ranges of counts above 0 with their totals, halved until single, in order of rank."""
    heap: list[tuple[int, int, int, Span]] = []

    def push(n0: int, n1: int) -> None:
        budget.tick(4 if n0 < n1 else 12)
        if n0 <= n1 and (span := _totals_between(b, n0, n1)):
            heapq.heappush(heap, (rank(n0, n1, span), n1 - n0, n0, span))

    push(*_count_span(b))
    while heap:
        _, width, n0, span = heapq.heappop(heap)
        yield n0, n0 + width, span
        if width:
            push(n0, n0 + width // 2)
            push(n0 + width // 2 + 1, n0 + width)


def counts(b: Bounds, near: int, budget: Budget) -> Iterator[tuple[int, Span]]:
    """Each count that may work, with its totals, from the nearest on. An empty class comes last."""
    for n0, n1, span in _best_first(b, lambda n0, n1, _: max(n0 - near, near - n1, 0), budget):
        if n0 == n1:
            yield n0, span
    if b.allows_empty:
        yield 0, (0, 0)


def hull(b: Bounds, budget: Budget) -> Span | None:
    """A range that holds S, whatever the count."""

    def end(rank: Callable[[int, int, Span], int]) -> Span | None:
        for splits, (n0, n1, span) in enumerate(_best_first(b, rank, budget)):
            if n0 == n1 or splits == _HULL_SPLITS:
                return span
        return None

    lowest = end(lambda n0, n1, span: span[0])
    highest = lowest and end(lambda n0, n1, span: -span[1])
    if lowest is None or highest is None:
        return (0, 0) if b.allows_empty else None
    return 0 if b.allows_empty else lowest[0], highest[1]


def share_out(spans: list[Span], cover: Span) -> list[Span] | None:
    """Each class's totals, less those that the other classes cannot make up to the cover."""
    least, most = sum(span[0] for span in spans), sum(span[1] for span in spans)
    if max(least, cover[0]) > min(most, cover[1]):
        return None
    return [(max(s0, cover[0] - most + s1), min(s1, cover[1] - least + s0)) for s0, s1 in spans]


def tighten(task: Task, budget: Budget) -> Task | None:
    """The same task with each class's total narrowed to what may work; None if nothing does."""
    classes = list(task.classes)
    stale = list(range(len(classes)))
    for _ in range(3):
        for position in stale:
            if (span := hull(classes[position], budget)) is None:
                return None
            classes[position] = classes[position].within("total", *span)
        if (shares := share_out([b.total for b in classes], task.cover)) is None:
            return None
        stale = [i for i, b in enumerate(classes) if shares[i] != b.total]
        for position in stale:
            classes[position] = classes[position].within("total", *shares[position])
    strides = [b.stride for b in classes]
    modulus, remainder = math.gcd(*(m for m, _ in strides)), sum(r for _, r in strides)
    if modulus and task.cover[0] + (remainder - task.cover[0]) % modulus > task.cover[1]:
        return None
    return replace(task, classes=tuple(classes))
