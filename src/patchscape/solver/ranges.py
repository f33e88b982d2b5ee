"""The range of one index that the other targets allow."""

from __future__ import annotations

import math

from ..indices import Definition, Exact, Quantity, Range
from .bounds import Task
from .budget import Budget
from .extremes import Direction, extreme, outer_bound
from .search import Solution


def index_range(
    task: Task,
    position: int | None,
    index: Definition,
    sample: Solution,
    exact: bool,
    budget: Budget,
    cells: int,
) -> Range:
    """The least and greatest value of an index over a task's solutions, in so many cells."""
    ends: list[Exact] = []
    for sign in (1, -1):
        quantity: Quantity = index.quantity
        if quantity == "area":
            quantity = "smallest" if sign > 0 else "largest"
        axis = Direction(position, quantity, sign)
        if exact:
            ends.append(extreme(task, axis, sample, math.inf, budget)[0])
        else:  # the mean may lie up to a step beyond the first level that holds it
            level = outer_bound(task, axis, sample, budget)
            ends.append(max(axis.amount(level - (quantity == "mean")), 0))
    low, high = sorted(index.value(end, cells) for end in ends)
    return low, high
