"""Why targets are infeasible: the smallest set in conflict, and the nearest values that work."""

from __future__ import annotations

import itertools
import math
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from fractions import Fraction

from ..errors import InfeasibleError
from ..indices import DEFINITIONS, Definition, Exact, Range
from ..rasters.extent import extent_of
from ..report import compare_areas
from ..support.progress import finished
from ..targets import Fix, Target, Targets, area_targets
from ..targets.single import index_of
from . import wording
from .bounds import Rule, Task, reduce_targets, rule_targets
from .budget import Budget, OutOfTime
from .extremes import Direction, decide, extreme

_WORK = 60_000  # ticks for each question that an explanation asks of the solver
_MOST_FIXES = 8
CUT_SHORT = "Time ran out while this was explained, so there may be more fixes."


class _Inquiry:
    """Questions about subsets of the targets."""

    def __init__(self, targets: Targets, rules: Sequence[Rule], budget: Budget) -> None:
        self._targets, self._rules, self._budget = targets, rules, budget
        self.everything = [*area_targets(targets), *rule_targets(rules)]
        self.conflict = self.everything
        self._missed: list[set[Target]] = []

    def _task(self, kept: Iterable[Target]) -> Task:
        return reduce_targets(self._targets, kept, self._rules)

    def _clash(self, kept: Sequence[Target]) -> bool:
        self._budget.tick(3 * len(self.everything))
        found = decide(self._task(kept), _WORK, self._budget)
        if found is not None:
            missed = set(self.everything).difference(kept)
            if isinstance(found, list):
                lists, extent = [areas[::-1] for areas in found], extent_of(self._targets)
                own = missed.intersection(area_targets(self._targets))
                missed -= {t for t in own if compare_areas(t, lists, extent).met}
            self._missed.append(missed)
        return found is None

    def _own_clash(self, kept: Sequence[Target], position: int) -> bool:
        task = self._task(kept)
        alone = replace(task, classes=(task.classes[position],))
        return decide(alone, _WORK, self._budget) is None

    def shrink(self) -> Iterator[None]:
        """Narrow `conflict` to as few targets as possible. It is a true conflict at every pause."""
        for position, group in itertools.groupby(self.everything, lambda t: t.class_index):
            own = list(group)
            if position is not None and self._own_clash(own, position):
                self.conflict = own
                break
            yield
        size = len(self.conflict)
        while size > 1:  # drop large blocks first, in case there are many classes
            size = (size + 1) // 2
            yield from self._drop_blocks(size)
        yield from self._drop_blocks(1)
        # No target can now be dropped, but another set may be smaller still.
        with self._budget.allowance(2 * _WORK):
            for size in range(1, len(self.conflict)):
                if smaller := self._conflict_within(frozenset(), size):
                    self.conflict = [t for t in self.everything if t in smaller]
                    break

    def _conflict_within(self, chosen: frozenset[Target], more: int) -> frozenset[Target] | None:
        """A conflict of these targets and at most so many more.

        Each structure that has been found misses some targets, and a conflict holds one of them.
        """
        self._budget.tick(1 + len(self._missed) // 10)
        untried = all(missed & chosen for missed in self._missed)
        if untried and self._clash([t for t in self.everything if t in chosen]):
            return chosen
        missed = min((missed for missed in self._missed if not missed & chosen), key=len)
        for target in filter(missed.__contains__, self.everything) if more else ():
            if found := self._conflict_within(chosen | {target}, more - 1):
                return found
        return None

    def _drop_blocks(self, size: int) -> Iterator[None]:
        for end in range(len(self.conflict), 0, -size):
            kept = self.conflict[: max(end - size, 0)] + self.conflict[end:]
            if self._clash(kept):
                self.conflict = kept
            yield

    def nearest(self, target: Target, among: Sequence[Target]) -> tuple[Range | bool, bool] | None:
        """The nearest value of a target that agrees with the others, and whether that is proved."""
        task = self._task(t for t in among if t != target)
        if isinstance(target.value, bool):
            return (False, True) if isinstance(decide(task, _WORK, self._budget), list) else None
        index, position, cells = index_of(target), target.class_index, self._targets.cells
        low, high, _ = index.amounts(target.value, cells)
        top = task.cells**2

        def push(sign: int, start: Exact, end: Exact) -> tuple[Exact, bool] | None:
            part = task.within(position, index.quantity, start, end)
            sample = decide(part, _WORK, self._budget)
            if not isinstance(sample, list):
                return None
            return extreme(
                part, Direction(position, index.quantity, sign), sample, _WORK, self._budget
            )

        options = []
        if up := push(1, low, top):
            options.append((up[0] - high, (low, up[0]), up[1]))
        if down := push(-1, 0, high):
            options.append((low - down[0], (down[0], high), down[1]))
        both_ends = not options and target.key == "AREA"
        if both_ends and (down := push(-1, 0, top)) and (up := push(1, down[0], top)):
            options.append((0, (down[0], up[0]), down[1] and up[1]))
        if not options:
            return None
        _, wanted, proved = min(options, key=lambda option: option[0])
        return shortest_range(index, target.value, wanted, cells), proved and len(options) == 1

    def fixes(self) -> Iterator[Fix | None]:
        """Changes that make all the targets feasible; failing that, that remove this conflict.

        None is a pause after a target that has no fix.
        """
        involved = {t.class_index for t in self.conflict}
        nearby = [t for t in self.everything if t.class_index in involved]
        movable = [t for t in self.conflict if t.class_index is not None or t.key in DEFINITIONS]
        tried = None
        for among in (self.everything, nearby, self.conflict):
            found = False
            for target in wording.in_order(movable)[:_MOST_FIXES] if among != tried else ():
                if nearest := self.nearest(target, among):
                    found = True
                    words = wording.change(target, nearest[0], len(involved) > 1)
                    yield Fix(target, nearest[0], words, among == self.everything)
                else:
                    yield None
            if found:
                return
            tried = among


def shortest_range(index: Definition, old: Range, wanted: tuple[Exact, Exact], cells: int) -> Range:
    """The shortest decimals that move a target's range to the wanted amounts."""
    low, high, _ = index.amounts(old, cells)
    moved = [amount for amount, was in zip(wanted, (low, high), strict=True) if amount != was]
    if index.quantity == "area" or not moved:
        least, most = (index.value(int(amount), cells) for amount in wanted)
        return old[0] if wanted[0] == low else least, old[1] if wanted[1] == high else most
    amount = moved[0]
    value = index.value(amount, cells)

    def placed(bound: float) -> Range:
        bound = int(bound) if bound != math.inf and bound == int(bound) else bound
        if old[0] == old[1] and bound != math.inf:
            return bound, bound
        return min(old[0], bound), max(old[1], bound)

    for digits in range(1, 17):
        for rounding in (ROUND_HALF_EVEN, ROUND_CEILING, ROUND_FLOOR):
            short = float(Context(digits, rounding).create_decimal(repr(value)))
            start, end, _ = index.amounts(placed(short), cells)
            slack = Fraction(index.quantity == "mean", 1000)
            edge: Exact = end if amount > high else start
            if (
                start <= amount <= end
                and -slack <= edge - amount <= slack
                and short <= index.maximum
            ):
                return placed(short)
    return placed(value)


def explaining(
    targets: Targets, rules: Sequence[Rule], budget: Budget
) -> Generator[None, None, InfeasibleError]:
    """Work out the error for targets that are proved infeasible, pausing after each question."""
    inquiry = _Inquiry(targets, rules, budget)
    fixes: list[Fix] = []
    limit, cut_short = None, False
    try:
        yield from inquiry.shrink()
        for fix in inquiry.fixes():
            fixes += [fix] if fix else []
            yield
        if subject := wording.subject(inquiry.conflict):
            limit = inquiry.nearest(subject, inquiry.conflict)
    except OutOfTime:
        cut_short = True
    message = wording.message(targets, inquiry.conflict, limit, fixes)
    if cut_short:
        message += f" {CUT_SHORT}"
    return InfeasibleError(message, tuple(inquiry.conflict), tuple(fixes))


def was_cut_short(error: InfeasibleError) -> bool:
    """Whether time ran out while the conflict was explained."""
    return str(error).endswith(CUT_SHORT)


def explain(targets: Targets, rules: Sequence[Rule], budget: Budget) -> InfeasibleError:
    """The error for targets that are proved infeasible, with as much help as time allows."""
    return finished(explaining(targets, rules, budget))
