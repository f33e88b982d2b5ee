"""The recipe that a command's input and options make together."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from ..documents import any_recipe
from ..errors import InputError
from ..georeference import known_place
from ..options import DISTANCE_OPTIONS
from ..recipe import Recipe, exact_copy
from ..recipe.parts import own_terrain, recipe_extent
from ..recipe.place import place_of
from ..recipe.stored import placed_if_need_be
from . import options
from .paths import read_input
from .real_sizes import take_sizes

T = TypeVar("T")


def given_recipe(source: str, fields: dict[str, Any]) -> Recipe:
    """An option that was typed overrides the file."""
    changes = options.take_georeference(fields := dict(fields))
    fields, recipe = (
        options.typed(fields),
        read_input(source, partial(placed_by_options, any_recipe, changes)),
    )
    take_sizes(fields, fields.get("connectivity", recipe.connectivity))
    if fields.get("terrain") is None:
        fields.pop("terrain", None)
    elif own := own_terrain(recipe):
        recipe = exact_copy(recipe, terrain=own.matched(fields.pop("terrain")))
    if "roughness" in fields and recipe.terrain is not None:
        raise InputError(
            "--roughness is for the diamond-square terrain, but the recipe has another."
        )
    lengths = {key: fields.pop(key) for key in DISTANCE_OPTIONS if key in fields}
    recipe = relocated(recipe.replace(**fields), changes)  # which may give the size of a cell
    return recipe.replace(**lengths) if lengths else recipe


def placed_by_options(
    parse: Callable[..., T], changes: dict[str, Any], data: Any, folder: Path | None = None
) -> T:
    """Targets in hectares that do not know their cell size take it from the options."""
    return placed_if_need_be(parse, data, folder, changes)


def relocated(recipe: Recipe, changes: dict[str, Any]) -> Recipe:
    """The recipe with the georeference options that were typed."""
    if not changes:
        return recipe
    base, own = place_of(recipe), own_terrain(recipe)
    has_place = recipe.georeference or known_place(recipe_extent(recipe).georeference)
    if own and not has_place and changes.keys() & {"x", "y", "resolution"}:
        base = own.raster().georeference or base  # its own cell size, and not that of a stretch
    return recipe.replace(
        georeference=options.changed_place(base, changes, recipe_extent(recipe).shape)
    )
