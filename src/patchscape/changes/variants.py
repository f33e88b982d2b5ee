"""What a series can vary in a change: its last step, and how many of the steps are made."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..errors import InputError
from .plan import Change, with_steps
from .step import AMOUNTS, Step


def varied_change(
    plan: Change, options: Mapping[str, Any], targets: Mapping[int, Mapping[str, Any]]
) -> Change:
    """`targets` has new values by the position of a class. They go to its last step."""
    if not plan.steps:
        raise InputError("This change has no step, so nothing of it can be varied.")
    steps, options = list(plan.steps), dict(options)
    made = options.pop("step", plan.step)
    changes: dict[int, dict[str, Any]] = {max(plan.step, 1) - 1: options}
    for position, wanted in targets.items():
        at = _last_step_of(steps[: max(plan.step, 1)], plan.names[position])
        other_amounts = dict.fromkeys(AMOUNTS) if wanted.keys() & set(AMOUNTS) else {}
        new = steps[at].targets.replace(**(other_amounts | dict(wanted)))
        changes.setdefault(at, {})["targets"] = new
    for at, fields in changes.items():
        steps[at] = replace(steps[at], **fields)
    return with_steps(plan, steps, made)


def _last_step_of(steps: list[Step], name: str) -> int:
    for at in reversed(range(len(steps))):
        if steps[at].targets.name == name:
            return at
    raise InputError(f"No step changes {name}, so it has no target to vary.")
