"""The lessons that come with patchscape. notebooks/exercises/teachers has their notes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from ...errors import InputError
from ...support import checks
from ..presets import Preset, by_name, presets
from . import amount, chance, corridors, edge, losing, mesh, percolation


@cache
def usual_presets() -> Sequence[Preset]:
    lessons = amount, mesh, edge, percolation, corridors, chance, losing
    return [*presets(), *(each.lesson() for each in lessons)]


def preset_named(name: Any) -> Preset:
    """By its name, or the part before the colon."""
    known = by_name(usual_presets())
    if (text := checks.text(name, "preset")) not in known:
        raise InputError(f"There is no preset {text}: {checks.suggestion(text, known)}")
    return known[text]


def with_usual(own: Sequence[Preset]) -> list[Preset]:
    """A teacher's presets, and then the usual ones that have other names."""
    names = {preset.name for preset in own}
    return [*own, *(preset for preset in usual_presets() if preset.name not in names)]
