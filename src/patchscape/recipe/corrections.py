"""Results that version 3 of the recipe format corrected.

A new recipe gives the corrected cells, and is written as version 3 if they may differ from the
old ones. A recipe that was stored as version 1 or 2 goes on giving the cells that it gave then.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..change_plan import Change
from ..step import Step
from ..surfaces.declaration import DECLARATIONS
from .parts import own_terrain, terrain_model

if TYPE_CHECKING:
    from . import Recipe

CORRECTED_IN = 3


def is_touched(recipe: Recipe) -> bool:
    """Whether a correction may change the recipe's cells."""
    if recipe.change is not None:
        return any(_touches_step(recipe, recipe.change, step) for step in recipe.change.steps)
    return recipe.proportions is not None and recipe.proportions.exact and _has_plateaus(recipe)


def _touches_step(recipe: Recipe, plan: Change, step: Step) -> bool:
    if step.way == "corridors":  # they were narrower than their size
        return step.size != 1
    if recipe.terrain is None:
        return False
    if plan.terrain_is_cost:  # costs were rounded, capped, and interpolated across their gaps
        return step.maximise is not None
    return step.way == "attrition" and recipe.terrain_dependency > 0  # it ignored the terrain


def _has_plateaus(recipe: Recipe) -> bool:
    """A plateau that two classes shared was speckled."""
    if (own := own_terrain(recipe)) is not None:
        return recipe.resample_terrain or own.may_have_plateaus
    model = terrain_model(recipe)
    return model is not None and DECLARATIONS[model.name].has_plateaus
