"""Uniform sampling: the targets are narrowed, one after another, to values that are drawn evenly.

A draw picks a point in what the bounds allow, and asks the search for a solution in a narrow window
around it. If there is none, it draws again, so the result is even over what is feasible. A solution
of the narrowed task is at hand throughout, so sampling cannot turn a solvable task into a failure.

Stored recipes depend on every constant and on the order of the draws. docs/methods.md states it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..errors import InputError
from ..indices import DEFINITIONS, NON_FOCAL, Definition, Exact, Quantity, quantities
from ..support.streams import Purpose, Stream, derive
from ..targets import ClassTargets, Targets, area_targets
from ..targets.one_class import area_items
from . import room
from .areas import UNKNOWN, Unknown
from .bounds import Bounds, Span, Task
from .budget import Budget
from .relaxation import counts, hull, share_out
from .search import Solution, first_solution
from .stated import Stated
from .walks import first, last

_ORDER: tuple[Quantity, ...] = ("total", "count", "mean", "product", "largest", "smallest")
_WINDOWS = (1000, 100, 10, 2)  # a range is so many windows wide: at first, and as draws fail
_TRIES = 12  # with each width of window
_HARD_TRIES = 2  # so many searches may run out of work before the window is widened
_WORK, _WORK_A_PATCH = 30_000, 60  # ticks for one search
_MEAN_STEPS = 1000  # the mean is not a whole number, so its ends are found in thousandths

Window = tuple[Exact, Exact]


class Draw(NamedTuple):
    """An index of the class at `position`, or (None) of the matrix.

    The value is the least of `rivals` even draws. That is how a class's share is distributed when
    every way to split an amount between it and so many other classes is equally likely.
    """

    position: int | None
    definition: Definition
    rivals: int = 1


class Sample(NamedTuple):
    """A narrowed task, a solution of it, and the draws for which some search ran out of work."""

    task: Task
    solution: Solution
    doubtful: tuple[Draw, ...] = ()


def _ranged(targets: Targets) -> list[Draw]:
    """The targets that are ranges, in the order of their draws. A quantity is drawn only once."""
    draws: dict[tuple[int, int], Draw] = {}
    for target in area_targets(targets):
        if isinstance(target.value, bool) or target.value[0] == target.value[1]:
            continue
        index, position = DEFINITIONS[target.key], target.class_index
        if index.quantity in _ORDER:
            turn = _ORDER.index(index.quantity), -1 if position is None else position
            draws.setdefault(turn, Draw(position, index))
    return [draws[turn] for turn in sorted(draws)]


def _of_free_covers(targets: Targets, stated: Sequence[Stated | None]) -> list[Draw]:
    """Several classes first get their cover together, so that none is favoured by its position."""
    without = [i for i, c in enumerate(targets.classes) if c.CA is None and c.PLAND is None]
    free = [i for i in without if not _sizes_settle_cover(targets.classes[i], stated[i])]
    draws = [Draw(i, DEFINITIONS["CA"], max(len(free) - turn, 1)) for turn, i in enumerate(free, 1)]
    if len(free) > 1 and free == without and targets.NON_FOCAL_PLAND is None:
        draws.insert(0, Draw(None, NON_FOCAL))
    return draws


def _sizes_settle_cover(wanted: ClassTargets, stated: Stated | None) -> bool:
    """Stated sizes, with a count and a scale, leave no cover to draw."""
    bounded = {DEFINITIONS[key].quantity for key, _ in area_items(wanted) if key in DEFINITIONS}
    if stated is None or "count" not in bounded:
        return False
    return bool(stated.sizes or bounded & {"product", "largest", "smallest"})


class Sampler:
    """Narrows a task for one seed. `solution` is any solution of the task."""

    def __init__(
        self,
        targets: Targets,
        stated: Sequence[Stated | None],
        task: Task,
        solution: Solution,
        seed: int,
        budget: Budget,
    ) -> None:
        self._targets, self._seed, self._budget = targets, seed, budget
        classes = (replace(b, count_is_free=b.count[1] >= task.cells) for b in task.classes)
        self._task, self._solution = replace(task, classes=tuple(classes)), solution
        self._stated, self._free_covers = stated, _of_free_covers(targets, stated)
        self._doubtful: list[Draw] = []
        self._hulls: dict[int, Span] = {}  # by position; they are slow to find, and only shrink
        self._with_room: dict[int, Bounds] = {}  # as `_leave_room` last left them
        # Where the targets set no upper limit, the room on the map sets one.
        matrix_is_open = task.cover[1] >= task.cells
        self._open_covers = [matrix_is_open and b.total[1] >= task.cells for b in task.classes]

    def sample(self) -> Sample:
        """Draw the ranges, and then the free covers."""
        for draw in _ranged(self._targets):
            self._draw(draw, 0)
        return self._with_free_covers(0)

    def sparser(self, cover: int, turn: int) -> Sample | None:
        """Keep what the ranges drew, and draw the free covers again, to less than this in all."""
        if not self._free_covers:
            return None
        self._task, self._solution = self._before_free_covers
        self._hulls.clear()
        if not self._narrow(None, "total", (self._task.cells - cover + 1, self._task.cells)):
            return None
        return self._with_free_covers(turn)

    def _with_free_covers(self, turn: int) -> Sample:
        self._before_free_covers = self._task, self._solution
        for draw in self._free_covers:
            self._draw(draw, turn)
        self._leave_room(None)
        return Sample(self._task, self._solution, tuple(dict.fromkeys(self._doubtful)))

    def _draw(self, draw: Draw, turn: int) -> None:
        position, quantity = draw.position, draw.definition.quantity
        self._leave_room(position)
        low, high = self._ends(position, quantity)
        # Each draw has its own stream, so that adding a target leaves the other draws alone.
        place = 0 if position is None else position + 1
        stream = Stream(derive(self._seed, Purpose.SAMPLING, place, _ORDER.index(quantity), turn))
        for windows in _WINDOWS:
            hard = 0
            for _ in range(_TRIES):
                if low >= high:
                    return
                share = min(stream.uniform() for _ in range(draw.rivals))
                window = _window(draw.definition, (low, high), Fraction(share), windows)
                outcome = window[0] <= window[1] and self._narrow(position, quantity, window)
                if outcome is True:
                    if position is not None and quantity != "total":
                        self._hulls.pop(position)
                    return
                if outcome is UNKNOWN:
                    self._doubtful.append(draw)
                    if (hard := hard + 1) == _HARD_TRIES:
                        break
                low, high = self._without_empty_end(draw, (low, high), window)
        self._doubtful.append(draw)

    def _without_empty_end(self, draw: Draw, ends: Window, failed: Window) -> Window:
        """The bounds may allow far more than is feasible: then cut off all beyond a failure."""
        (low, high), quantity = ends, draw.definition.quantity
        step = Fraction(1, _MEAN_STEPS**2) if quantity == "mean" else 1
        if failed[0] > self._reached(draw.position, quantity):
            beyond, kept = (failed[0], high), (low, min(high, failed[0] - step))
        else:
            beyond, kept = (low, failed[1]), (max(low, failed[1] + step), high)
        found = self._search(self._task.within(draw.position, quantity, *beyond), draw.position)
        if found is UNKNOWN:
            self._doubtful.append(draw)
        return ends if isinstance(found, list) else kept

    def _leave_room(self, position: int | None) -> None:
        """Limit an open cover or count to what can be placed, as far as the targets let it be."""
        cells, budget = self._task.cells, self._budget
        if any(self._open_covers):
            self._narrow(None, "total", (cells - room.most_cover(cells), cells))
        for i in range(len(self._task.classes)) if position is None else [position]:
            if self._with_room.get(i) == self._task.classes[i]:
                continue
            stated, is_count_open = self._stated[i], self._task.classes[i].count_is_free
            has_no_count = is_count_open and self._targets.classes[i].NP is None
            if stated is not None and stated.sizes and has_no_count:
                if self._open_covers[i]:  # the count will follow from the cover
                    most = room.most_total_of(stated.sizes, self._task.classes[i], cells)
                    self._narrow(i, "total", (0, most))
                continue
            if self._open_covers[i]:
                self._narrow(i, "total", (0, room.most_total(self._tight(i), cells, budget)))
            if is_count_open:
                self._narrow(i, "count", (0, room.most_patches(self._tight(i), cells, budget)))
            self._with_room[i] = self._task.classes[i]

    def _narrow(self, position: int | None, quantity: Quantity, window: Window) -> bool | Unknown:
        """Keep this bound, if a solution is found within it."""
        task = self._task.within(position, quantity, *window)
        if not window[0] <= self._reached(position, quantity) <= window[1]:
            found = self._search(task, position)
            if not isinstance(found, list):
                return UNKNOWN if found is UNKNOWN else False
            self._solution = found
        self._task = task
        return True

    def _search(self, task: Task, position: int | None) -> Solution | Unknown | None:
        """A solution after one bound has changed. Most often, the other classes can stay put."""
        if position is not None and len(task.classes) > 1 and not task.rules:
            others = sum(map(sum, self._solution)) - sum(self._solution[position])
            cover = max(task.cover[0] - others, 0), task.cover[1] - others
            found = self._first(Task(task.cells, (task.classes[position],), cover))
            if isinstance(found, list):
                return [*self._solution[:position], *found, *self._solution[position + 1 :]]
        return self._first(task)

    def _first(self, task: Task) -> Solution | Unknown | None:
        with suppress(InputError), self._budget.allowance(work_for(task, self._budget)):
            return first_solution(task, "lognormal", self._seed, self._budget)
        return UNKNOWN  # out of work, or beyond the limit on the number of patches

    def _reached(self, position: int | None, quantity: Quantity) -> Exact:
        if position is None:
            return self._task.cells - sum(map(sum, self._solution))
        return quantities(self._solution[position])[quantity]

    def _totals(self) -> list[Span]:
        """The totals that each class may have, beside the others."""
        spans = []
        for position, b in enumerate(self._task.classes):
            if position not in self._hulls:
                self._hulls[position] = hull(b, self._budget) or b.total
            spans.append(b.within("total", *self._hulls[position]).total)
        return share_out(spans, self._task.cover) or spans

    def _tight(self, position: int) -> Bounds:
        return self._task.classes[position].within("total", *self._totals()[position])

    def _ends(self, position: int | None, quantity: Quantity) -> Window:
        """A range that holds every feasible amount, from the bounds alone."""
        task = self._task
        if position is None:
            least, most = map(sum, zip(*self._totals(), strict=True))
            return task.cells - min(most, task.cover[1]), task.cells - max(least, task.cover[0])
        b, steps = self._tight(position), _MEAN_STEPS if quantity == "mean" else 1
        (low, high), known = getattr(b, quantity), self._reached(position, quantity) * steps

        def amount(level: int) -> Exact:
            return Fraction(level, steps) if quantity == "mean" else level

        def may_work(start: Exact, end: Exact) -> bool:
            return any(counts(b.within(quantity, start, end), 0, self._budget))

        start = first(math.ceil(low * steps), math.ceil(known), lambda x: may_work(0, amount(x)))
        end = last(math.floor(known), math.floor(high * steps), lambda x: may_work(amount(x), high))
        slack = int(quantity == "mean")  # the true end may lie between two steps
        return max(low, amount(start - slack)), min(high, amount(end + slack))


def work_for(task: Task, budget: Budget) -> int:
    """The ticks that one search of this task is allowed."""
    fewest = sum(next(counts(b, 0, budget), (0, None))[0] for b in task.classes)
    usual = 4 * fewest + 26 * len(task.classes)  # about the most that the search prefers
    return _WORK * (len(task.classes) + 3) // 4 + _WORK_A_PATCH * usual


def _window(index: Definition, ends: Window, share: Fraction, windows: int) -> Window:
    """The amounts around a point that lies this share of the way along, in the index's own unit.

    The point may lie half a window outside, so that the ends are as likely as any other value.
    """
    low, high = ends
    if index.form == "over":  # such as SPLI, which is even in 1 / Q
        start, end = Fraction(1, high), Fraction(1, max(low, 1))
        reach = (end - start) / (2 * windows)
        point = start - reach + share * (end - start + 2 * reach)
        return math.ceil(1 / min(point + reach, end)), math.floor(1 / max(point - reach, start))
    reach = Fraction(high - low, 2 * windows)
    if index.quantity != "mean":
        # A single count is as easy to solve as a window of them.
        is_single = index.quantity == "count" and windows == _WINDOWS[0]
        reach = Fraction(1, 2) + (0 if is_single else math.floor(reach))
    point = low - reach + share * (high - low + 2 * reach)
    if index.quantity == "mean":
        return max(point - reach, low), min(point + reach, high)
    return max(math.ceil(point - reach), low), min(math.floor(point + reach), high)
