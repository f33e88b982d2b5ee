"""How far one quantity can go while the rest of a task holds."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from ..indices import Exact, Quantity, quantities
from .areas import UNKNOWN, Unknown
from .bounds import Task
from .budget import Budget
from .relaxation import counts, tighten
from .search import Solution, first_solution
from .walks import first

_MEAN_STEPS = 1000  # the mean is not a whole number, so it is searched in thousandths of a cell


def decide(task: Task, work: float, budget: Budget) -> Solution | Unknown | None:
    """A solution, None if there is none, or UNKNOWN if that takes more than this much work."""
    with budget.allowance(work):
        return first_solution(task, "lognormal", 0, budget)
    return UNKNOWN


@dataclass(frozen=True)
class Direction:
    """A quantity of a class, or (position None) the cells of the matrix, in one direction.

    With sign 1 the search is for the least upper bound that works, and with -1 for the greatest
    lower bound. A *level* is that bound as a whole number, signed so that higher is looser.
    """

    position: int | None
    quantity: Quantity
    sign: int

    def amount(self, level: int) -> Exact:
        steps = self.sign * level
        return Fraction(steps, _MEAN_STEPS) if self.quantity == "mean" else steps

    def level(self, amount: Exact) -> int:
        return math.ceil(self.sign * amount * (_MEAN_STEPS if self.quantity == "mean" else 1))

    def tightest(self, cells: int) -> int:
        return 0 if self.sign > 0 else self.level(cells**2 if self.quantity == "product" else cells)

    def bounded(self, task: Task, level: int) -> Task:
        bound = self.amount(level)
        low, high = (0, bound) if self.sign > 0 else (bound, task.cells**2)
        return task.within(self.position, self.quantity, low, high)

    def reached(self, task: Task, solution: Solution) -> Exact:
        if self.position is None:
            return task.cells - sum(map(sum, solution))
        amounts = quantities(solution[self.position])
        if self.quantity == "area":
            return amounts["largest" if self.sign > 0 else "smallest"]
        return amounts[self.quantity]


def _may_work(task: Task, axis: Direction, budget: Budget) -> Callable[[int], bool]:
    """A quick test of a level that is false only where no solution exists."""
    tight, position = tighten(task, budget), axis.position
    if tight is None:
        return lambda level: False
    if position is None:
        spans = [b.total for b in tight.classes]
        least, most = sum(s0 for s0, _ in spans), sum(s1 for _, s1 in spans)
        return lambda level: (
            (cover := axis.bounded(tight, level).cover)[0] <= most and least <= cover[1]
        )
    alone = Task(task.cells, (tight.classes[position],), tight.cover)
    own = Direction(0, axis.quantity, axis.sign)
    return lambda level: any(counts(own.bounded(alone, level).classes[0], 0, budget))


def outer_bound(task: Task, axis: Direction, sample: Solution, budget: Budget) -> int:
    """A level that no solution passes, from the bounds alone."""
    loosest = axis.level(axis.reached(task, sample))
    return first(axis.tightest(task.cells), loosest, _may_work(task, axis, budget))


def extreme(
    task: Task, axis: Direction, sample: Solution, work: float, budget: Budget
) -> tuple[Exact, bool]:
    """The furthest amount that a solution reaches, and whether it is proved to be the furthest.

    The outer bound is usually reached. Where it is not, the search gallops away from it.
    """
    best = axis.reached(task, sample)
    low, step, proved = outer_bound(task, axis, sample, budget), 0, True
    with budget.allowance(8 * work):
        while low < (high := axis.level(best)):
            level = min(low + step, (low + high - 1) // 2)
            found = decide(axis.bounded(task, level), work, budget)
            if isinstance(found, list):
                best = axis.reached(task, found)
            else:
                low, step = level + 1, (4 if found is None else 256) * step + 1
                proved = proved and found is None
        return best, proved
    return best, False
