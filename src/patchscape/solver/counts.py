"""The landscape-level choice of patch counts, made by python-constraint."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from constraint import BacktrackingSolver, Constraint, Problem

from .bounds import Span, Task
from .budget import Budget


class _Cover(Constraint):  # type: ignore[misc]
    """The totals that the counts allow must be able to add up to the cover."""

    def __init__(self, choices: Sequence[Mapping[int, Span]], cover: Span, budget: Budget) -> None:
        self._choices, self._cover, self._budget = choices, cover, budget
        self._hulls = [
            (min(s0 for s0, _ in spans.values()), max(s1 for _, s1 in spans.values()))
            for spans in choices
        ]

    def __call__(
        self, variables: Any, domains: Any, assignments: dict[int, int], forwardcheck: Any = False
    ) -> bool:
        self._budget.tick(1 + len(variables) // 10)
        least = most = 0
        for position, hull in enumerate(self._hulls):
            s0, s1 = self._choices[position].get(assignments.get(position, -1), hull)
            least, most = least + s0, most + s1
        return least <= self._cover[1] and most >= self._cover[0]


def count_choices(
    task: Task, candidates: Sequence[Iterator[tuple[int, Span]]], budget: Budget
) -> Iterator[list[tuple[int, Span]]]:
    """Every choice of a count for each class that the cover and the user's rules allow.

    python-constraint lists its domains, and a class may allow millions of counts. So the domains
    start with each class's first candidate, and widen until they hold them all.
    """
    choices: list[dict[int, Span]] = [{} for _ in candidates]
    more = 1
    while True:
        earlier = [set(spans) for spans in choices]
        for spans, source in zip(choices, candidates, strict=True):
            spans.update(itertools.islice(source, more))
        if not all(choices) or sum(map(len, choices)) == sum(map(len, earlier)):
            return
        # Forward checking takes quadratic time in the size of a domain.
        problem = Problem(BacktrackingSolver(forwardcheck=False))
        for position, spans in enumerate(choices):
            problem.addVariable(position, list(reversed(spans)))  # the last value is tried first
        problem.addConstraint(_Cover(choices, task.cover, budget))
        for rule in task.rules:
            problem.addConstraint(rule.constraint, list(rule.positions))
        for solution in problem.getSolutionIter():
            if any(n not in earlier[position] for position, n in solution.items()):
                yield [(solution[i], spans[solution[i]]) for i, spans in enumerate(choices)]
        more *= 3
