"""The paper's constraint problem, stated directly for python-constraint.

It shares none of the solver's search, so the two can be compared on small cases.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from typing import Any

from constraint import BacktrackingSolver, Constraint, Problem

from ..errors import InputError
from ..indices import quantities
from ..targets import Targets
from .bounds import Bounds, reduce_targets

_MOST_VALUES = 200_000


def to_problem(targets: Targets) -> Problem:
    task = reduce_targets(targets)
    problem = Problem(BacktrackingSolver())
    names = [
        name if targets.names.count(name) == 1 else f"{name}[{position}]"
        for position, name in enumerate(targets.names)
    ]
    for name, bounds in zip(names, task.classes, strict=True):
        _add_class(problem, name, bounds)
    totals = [f"{name}.CA" for name in names]
    problem.addConstraint(lambda *each: task.cover[0] <= sum(each) <= task.cover[1], totals)
    return problem


class _SumWithin(Constraint):  # type: ignore[misc]
    """Prunes as soon as the areas chosen so far pass the upper bounds on S or Q."""

    def __init__(self, bounds: Bounds) -> None:
        self._bounds = bounds

    def __call__(
        self, variables: Any, domains: Any, assignments: dict[str, int], forwardcheck: Any = False
    ) -> bool:
        areas = [assignments.get(variable, 0) for variable in variables]
        b = self._bounds
        return sum(areas) <= b.total[1] and sum(a * a for a in areas) <= b.product[1]


def _add_class(problem: Problem, name: str, b: Bounds) -> None:
    low, high = max(b.area[0], 1), min(b.area[1], b.total[1])
    slots = max(min(b.count[1], b.total[1] // low), 1)
    if (values := slots * (high - low + 1) + b.total[1] - b.total[0]) > _MOST_VALUES:
        raise InputError(
            f"{name}: python-constraint would have to list {values:,} values, and the limit is "
            f"{_MOST_VALUES:,}. Narrow NP, AREA and CA, or use solve."
        )
    sizes = [a for a in range(low, high + 1) if not b.square or math.isqrt(a) ** 2 == a]
    areas = [f"{name}.AREA_{i + 1}" for i in range(slots)]
    problem.addVariables(areas, [0, *sizes])
    # A domain may not be empty, so an impossible range keeps one value that `_meets` refuses.
    problem.addVariable(f"{name}.NP", range(b.count[0], max(slots, b.count[0]) + 1))
    problem.addVariable(f"{name}.CA", range(b.total[0], max(b.total) + 1))
    for pair in itertools.pairwise(areas):
        problem.addConstraint(lambda a, c: a > c or (a == c and not (a and b.distinct)), pair)
    problem.addConstraint(_SumWithin(b), areas)
    problem.addConstraint(_meets(b), areas)
    problem.addConstraint(lambda n, *each: n == sum(map(bool, each)), [f"{name}.NP", *areas])
    problem.addConstraint(lambda total, *each: total == sum(each), [f"{name}.CA", *areas])


def _meets(b: Bounds) -> Callable[..., bool]:
    def meets(*slots: int) -> bool:
        amounts = quantities([area for area in slots if area])
        return all(getattr(b, q)[0] <= amount <= getattr(b, q)[1] for q, amount in amounts.items())

    return meets
