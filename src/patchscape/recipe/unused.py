"""Arguments of a recipe that another argument overrides. None is dropped without a word."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ..change_plan import Change
from ..null_model import GROWN, NULL_OPTIONS
from ..options import (
    GROWTH_OPTIONS,
    SOLVING_OPTIONS,
    TerrainOptions,
    idle_spread_options,
)
from ..step import objective_of
from ..support import checks
from ..support.notices import warn
from ..targets import all_names
from ..targets.one_class import spatial_items
from .parts import own_terrain, settled_options, solving_options, source_of

if TYPE_CHECKING:
    from . import Recipe


def warn_of_unused(recipe: Recipe, given: Mapping[str, Any]) -> None:
    """Warn of each of the given arguments that has no effect in this recipe."""
    for message in _unused(recipe, given):
        warn(message)


def _unused(recipe: Recipe, given: Mapping[str, Any]) -> Iterator[str]:
    """A sentence for each of the given arguments that has no effect in this recipe.

    A default cannot be told from an argument that was left out, so it is passed over.
    """
    for key, reason in _reasons(recipe).items():
        if key in given and getattr(recipe, key) != getattr(type(recipe), key):
            yield f"{key} has no effect, since {reason}."
    for key, settled in settled_options(recipe).items():
        if given.get(key, settled) not in (settled, getattr(type(recipe), key)):
            yield f"{key} has no effect, since the map that it starts from settles {key}={settled}."
    roughness = checks.number(given.get("roughness", TerrainOptions.roughness), "roughness")
    if roughness not in (TerrainOptions.roughness, recipe.roughness):
        yield f"roughness has no effect, since the terrain's model has its own, {recipe.roughness}."
    count = len(all_names(source_of(recipe)))
    if "colours" in given and len(recipe.colours) > count:
        yield f"There are {len(recipe.colours)} colours, but only {count} of them have a class."
    if recipe.targets is not None and given.get("structure") is not None:
        for patches, wanted in zip(given["structure"].classes, recipe.targets.classes, strict=True):
            if set(spatial_items(patches)) - set(spatial_items(wanted)):
                yield (
                    f"{patches.name}: the structure's own spatial targets have no effect, since "
                    "those of the targets take their place."
                )
            if wanted.IS_SQUARE and not patches.is_square:
                yield (
                    f"{patches.name}: IS_SQUARE has no effect, since the structure that is placed "
                    "does not have is_square."
                )


def _reasons(recipe: Recipe) -> dict[str, str]:
    reasons = {}
    if recipe.terrain is not None:
        reasons["roughness"] = "it is for the diamond-square terrain, and another is given"
    if own_terrain(recipe) is None:
        reasons["resample_terrain"] = (
            "the terrain is a model, which is made on the landscape's grid"
        )
    else:
        reasons["terrain_seed"] = "the terrain is given, and not made by a model"
    if recipe.targets is None:
        reasons |= dict.fromkeys(SOLVING_OPTIONS, "there are no targets to solve")
    else:
        reasons |= idle_spread_options(solving_options(recipe), recipe.targets.names)
    if recipe.proportions is not None:
        idle = [name for name, option in GROWTH_OPTIONS.items() if option.needs_growth]
        reasons |= dict.fromkeys(idle, "a surface is classified, and no patch is grown")
    if (model := recipe.null_model) is not None:
        idle = ["max_try", "max_try_patch", "repair"]
        reasons |= dict.fromkeys(idle, "a null map always makes room, or leaves a patch in place")
        if model.keep not in GROWN:
            idle = ["terrain", "terrain_seed", *NULL_OPTIONS]
            reasons |= dict.fromkeys(idle, f'no patch is grown with keep="{model.keep}"')
    return reasons | (_reasons_of_change(recipe, recipe.change) if recipe.change else {})


def _reasons_of_change(recipe: Recipe, plan: Change) -> dict[str, str]:
    idle = GROWTH_OPTIONS.keys() - {"terrain_dependency", "connectivity"}
    reasons = dict.fromkeys(sorted(idle), "a change grows no patches by that rule")
    reasons["roughness"] = "a change follows only a terrain that is given"
    following = ["terrain_dependency", "invert_terrain"]
    if recipe.terrain is None:
        idle_too = [*following, "terrain_seed", "resample_terrain"]
        reasons |= dict.fromkeys(idle_too, "the change has no terrain")
    elif plan.terrain_is_cost:
        reasons |= dict.fromkeys(following, "the raster is a map of costs")
        if not any(step.maximise for step in plan.steps):
            reasons["terrain"] = "it is a map of costs, and no step has maximise"
    elif all(map(objective_of, plan.steps)):
        reasons["terrain"] = "each step has maximise or minimise. For maximise, give it as the cost"
    return reasons
