"""The recipe that a command's input and options make together."""

from __future__ import annotations

from typing import Any

from ..documents import any_recipe
from ..errors import InputError
from ..recipe import Recipe
from . import options
from .paths import read_input


def given_recipe(source: str, fields: dict[str, Any]) -> Recipe:
    """An option that was typed overrides the file."""
    changes = options.take_georeference(fields := dict(fields))
    fields, recipe = options.typed(fields), read_input(source, any_recipe)
    if "terrain" in fields and recipe._own_terrain:
        fields["terrain"] = recipe._own_terrain.matched(fields["terrain"])
    if "roughness" in fields and recipe.terrain is not None:
        raise InputError(
            "--roughness is for the diamond-square terrain, but the recipe has another."
        )
    recipe = recipe.replace(**fields)
    if changes:
        recipe = recipe.replace(georeference=recipe._where(recipe._surface()).replace(**changes))
    return recipe
