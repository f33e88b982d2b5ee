"""Arguments of a recipe that another argument overrides. None is dropped without a word."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ..options import (
    TerrainOptions,
)
from ..sources import source_for
from ..support import checks
from ..support.notices import warn
from ..targets import all_names
from .parts import own_terrain, source_of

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
    for key, settled in source_for(recipe).settled_options(recipe).items():
        if given.get(key, settled) not in (settled, getattr(type(recipe), key)):
            yield f"{key} has no effect, since the map that it starts from settles {key}={settled}."
    roughness = checks.number(given.get("roughness", TerrainOptions.roughness), "roughness")
    if roughness not in (TerrainOptions.roughness, recipe.roughness):
        yield f"roughness has no effect, since the terrain's model has its own, {recipe.roughness}."
    count = len(all_names(source_of(recipe)))
    if "colours" in given and len(recipe.colours) > count:
        yield f"There are {len(recipe.colours)} colours, but only {count} of them have a class."
    yield from source_for(recipe).other_warnings(recipe, given)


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
    return reasons | source_for(recipe).unused(recipe)
