"""The areas of one class, for a given count and range of totals."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from enum import Enum

from ..limits import check_patches
from ..streams import Stream, derive
from .bounds import Bounds, Span
from .budget import Budget
from .exhaustive import Rest, every_list, largest_rungs
from .nudge import meets, nudge
from .spread import natural_rungs, scores
from .walks import clamp

Areas = tuple[int, ...]
_LARGEST_NUDGE = 200_000


class Unknown(Enum):
    """The answer of a search that ran out of work."""

    UNKNOWN = 0


UNKNOWN = Unknown.UNKNOWN


class AreaSearch:
    """Finds the areas of one class, and remembers what it has found or ruled out."""

    def __init__(self, bounds: Bounds, spread: str, stream: int, budget: Budget) -> None:
        self.bounds = bounds
        self._spread, self._stream, self._budget = spread, stream, budget
        self._known: dict[tuple[int, Span], Areas | None] = {}
        self._scores: dict[int, list[float]] = {}
        self._tried: dict[tuple[int, Span], int] = {}

    def find(self, n: int, totals: Span, aim: int, effort: int) -> Areas | Unknown | None:
        """Areas whose sum is in `totals` and near `aim`; None if it is proved that there are none.

        A quick search near the natural areas takes turns with the complete one.
        """
        if n == 0:
            return ()
        check_patches(n)
        key = n, totals
        if key in self._known:
            return self._known[key]
        if self._tried.get(key) == effort:
            return UNKNOWN
        ladder, rest = self.bounds.ladder, self._rest(n, totals)
        natural = self._natural(rest, aim)
        if meets(ladder, rest, natural):
            return self._keep(key, natural)
        work = effort + 10 * n
        if n > 3:
            with self._budget.allowance(work):
                for found in self._tries(rest, natural, effort):
                    if found:
                        return self._keep(key, found)
        with self._budget.allowance(work):
            return self._keep(key, next(every_list(ladder, rest, natural, self._budget), None))
        self._tried[key] = effort
        return UNKNOWN

    def every(self, n: int, total: int) -> Iterator[Areas]:
        """Every list of n areas with this sum."""
        if n == 0:
            yield ()
            return
        ladder, rest = self.bounds.ladder, self._rest(n, (total, total))
        for rungs in every_list(ladder, rest, self._natural(rest, total), self._budget):
            yield tuple(map(ladder.area, rungs))

    def _rest(self, n: int, totals: Span) -> Rest:
        return Rest(n, self.bounds.large, self.bounds.cap, *totals, *self.bounds.product)

    def _keep(self, key: tuple[int, Span], rungs: list[int] | None) -> Areas | None:
        self._known[key] = None if rungs is None else tuple(map(self.bounds.ladder.area, rungs))
        return self._known[key]

    def _natural(self, rest: Rest, aim: int) -> list[int]:
        if rest.k not in self._scores:
            stream = Stream(derive(self._stream, 0))
            self._scores = {rest.k: scores(self._spread, rest.k, stream, self._budget)}
        ladder, s = self.bounds.ladder, clamp(aim, rest.s0, rest.s1)
        skew = 0.0 if self._spread == "equal" else 1.0
        return natural_rungs(ladder, rest, self._scores[rest.k], s, skew, self._budget)

    def _tries(self, rest: Rest, natural: list[int], effort: int) -> Iterator[list[int] | None]:
        """Ever larger nudges; between them, dives for lists that nudging cannot mend."""
        ladder, stream = self.bounds.ladder, Stream(derive(self._stream, 1, effort))
        size = 30
        for turn in itertools.count(1):
            yield nudge(ladder, rest, natural, size, stream, self._budget)
            if turn >= 4:
                yield self._dive(rest, natural, size, stream)
            size = min(3 * size, effort, _LARGEST_NUDGE)

    def _dive(self, rest: Rest, natural: list[int], size: int, stream: Stream) -> list[int] | None:
        """Fix the largest patches, then fit and nudge the others afresh.

        One rung of a dominant patch changes Q by more than small moves of the others can undo.
        """
        ladder, budget = self.bounds.ladder, self._budget
        s, fixed = sum(map(ladder.area, natural)), []
        drops = [(ladder.area(a) / ladder.area(b), i) for i, (a, b) in
                 enumerate(itertools.pairwise(natural[:-1]), 1)]  # fmt: skip
        depth = max(drops)[1] if stream.below(2) else 1 + stream.below(rest.k - 2)
        for i in range(depth):
            wanted = natural[i] + (stream.below(3) - 1 if depth - i <= 2 else 0)
            if (x := next(largest_rungs(ladder, rest, wanted, budget), None)) is None:
                return None
            fixed.append(x)
            rest, s = rest.after(x, ladder), s - ladder.area(x)
        s = clamp(clamp(s, ladder.least_s(rest.k), ladder.most_s(rest.k, rest.cap)), *rest[3:5])
        z = scores(self._spread, rest.k, stream, budget)
        others = natural_rungs(ladder, rest, z, s, 1.0, budget)
        found = nudge(ladder, rest, others, size // 4 + 9, stream, budget)
        if found is None:
            with budget.allowance(size // 4 + 4 * rest.k):
                found = next(every_list(ladder, rest, others, budget), None)
        return found and fixed + found
