"""A change in the explorer: the one that a map starts with, and the cells that it has altered."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..changes.plan import Change
from ..changes.step import GAINS, LOSSES, WAYS, Step
from ..errors import InputError
from ..landscape import Landscape
from ..recipe import Recipe
from ..targets import ClassTargets

if TYPE_CHECKING:
    pass

_STEPS, _LEFT = 8, 0.25  # at first, a class shrinks to this share of itself in so many steps
_WIDE = 3
_OPTIMISING = {
    "minimise": ("Worst loss", "The cells go where that lowers MESH most, by a heuristic."),
    "maximise": ("Best gain", "The cells come where that raises MESH most, by a heuristic."),
}


def described_ways() -> list[dict[str, Any]]:
    """Each as a `Way` of js/src/types.ts."""

    def described(name: str, gains: bool) -> dict[str, Any]:
        title = name.replace("_", " ").capitalize()
        if name == "random":
            title = "Random gain" if gains else "Random loss"
        return {"title": title, "about": WAYS[name], "gains": gains, "options": {"way": name}}

    worst, best = (
        {"title": title, "about": about, "gains": key == "maximise", "options": {key: "MESH"}}
        for key, (title, about) in _OPTIMISING.items()
    )
    return [
        *(described(n, False) for n in LOSSES),
        worst,
        *(described(n, True) for n in GAINS),
        best,
        {
            "title": "Best wide gain",
            "about": f"As the best gain, but no link is less than {_WIDE} cells wide.",
            "gains": True,
            "options": {"maximise": "MESH", "size": _WIDE},
        },
    ]


def first_change(landscape: Landscape, seed: int) -> Recipe:
    """The first class that has cells shrinks."""
    present = [each for each in landscape.structure.classes if each.areas]
    if not present:
        raise InputError("This map has no habitat to change.")
    share = 100 * sum(present[0].areas) / landscape.structure.cells
    shares = np.linspace(share, _LEFT * share, _STEPS + 1)[1:].tolist()
    steps = [
        Step(ClassTargets(present[0].name, PLAND=float(f"{each:.3g}")), way="shrinkage")
        for each in shares
    ]
    return Recipe(change=Change(landscape, steps), seed=seed)
