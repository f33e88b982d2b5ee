"""Results that version 3 of the recipe format corrected.

A new recipe gives the corrected cells, and is written as version 3 if they may differ from the
old ones. A recipe that was stored as version 1 or 2 goes on giving the cells that it gave then.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..change_plan import Change, has_corrected_steps
from ..surfaces.declaration import DECLARATIONS
from .parts import own_terrain, terrain_model

if TYPE_CHECKING:
    from . import Recipe

CORRECTED_IN = 3


def is_touched(recipe: Recipe) -> bool:
    """Whether a correction may change the recipe's cells."""
    if recipe.change is not None:
        return has_corrected_steps(recipe.change) or _has_guided_attrition(recipe, recipe.change)
    return recipe.proportions is not None and recipe.proportions.exact and _has_plateaus(recipe)


def _has_guided_attrition(recipe: Recipe, plan: Change) -> bool:
    """Attrition ignored the terrain."""
    is_guided = (
        recipe.terrain is not None and recipe.terrain_dependency and not plan.terrain_is_cost
    )
    return bool(is_guided) and any(step.way == "attrition" for step in plan.steps)


def _has_plateaus(recipe: Recipe) -> bool:
    """A plateau that two classes shared was speckled."""
    if (own := own_terrain(recipe)) is not None:
        return recipe.resample_terrain or own.may_have_plateaus
    model = terrain_model(recipe)
    return model is not None and DECLARATIONS[model.name].has_plateaus
