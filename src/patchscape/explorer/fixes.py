"""The solver's fixes as a student should meet them: in round numbers, and with room on the map."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from ..indices import format_number, format_range
from ..recipe import Recipe
from ..solver import wording
from ..support.units import suffix
from ..targets import Fix
from .room import RoomNeeded

_DIGITS = 3


def _outward(value: float, rounding: str) -> float:
    """Close to 1, it is the distance from 1 that keeps its digits."""
    if not math.isfinite(value) or float(value).is_integer():
        return value
    digits = _DIGITS + (int(-math.log10(1 - value)) if 0.9 < value < 1 else 0)
    digits = max(digits, len(f"{value:.0f}"))
    return float(Context(digits, rounding).create_decimal(repr(value)))


def _in_round_numbers(fix: Fix, names_class: bool) -> Fix:
    """A wider range holds the solver's value, and so removes the conflict too."""
    if isinstance(fix.value, bool) or isinstance(fix.target.value, bool):
        return fix
    (low, high), old = fix.value, fix.target.value
    wider = (
        low if low == old[0] else _outward(low, ROUND_FLOOR),
        high if high == old[1] else _outward(high, ROUND_CEILING),
    )
    if wider == fix.value:
        return fix
    words = wording.change(fix.target, wider, names_class)
    if low == high:
        owner = f" for {fix.target.class_name}" * names_class
        span = format_range(wider, suffix(fix.target.unit)).replace(" to ", "–")
        words = f"{'raise' if low > old[0] else 'lower'} {fix.target.key} to {span}{owner}"
    return replace(fix, value=wider, description=words)


def _has_room(fix: Fix, recipe: Recipe) -> bool:
    if recipe.targets is None or (position := fix.target.class_index) is None:
        return True
    return RoomNeeded(recipe, fix.apply(recipe.targets)).is_enough(position)


def offered(fixes: Sequence[Fix], recipe: Recipe | None) -> list[Fix]:
    names_class = len({fix.target.class_index for fix in fixes}) > 1 or any(
        fix.description.endswith(f" for {fix.target.class_name}") for fix in fixes
    )
    kept = [fix for fix in fixes if recipe is None or _has_room(fix, recipe)]
    return [_in_round_numbers(fix, names_class and bool(fix.target.class_name)) for fix in kept]


def with_round_numbers(text: str) -> str:
    """A message with "about 2,496" in place of "2,495.50225"."""

    def rounded(match: re.Match[str]) -> str:
        return f"about {format_number(float(match[0].replace(',', '')), 4)}"

    return re.sub(r"(?<![\w.,])[1-9][\d,]*\.\d{4,}(?![\de])", rounded, text)
