"""The fields of a recipe, checked and in their usual form."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..georeference import Georeference, known_place
from ..io.reading import as_georeference
from ..options import DISTANCE_OPTIONS, OPTIONS, checked_options
from ..rasters.extent import Extent
from ..rasters.overlay import part_under
from ..rasters.own_terrain import OwnTerrain
from ..sources import Source, all_sources, source_fields
from ..support import checks
from ..support.frozen import with_fields
from ..support.palette import checked_colours
from ..support.streams import to_seed
from ..support.units import has_unit
from ..surfaces.declaration import Model
from ..targets.single import cells_at_least
from .parts import recipe_extent
from .place import place_of

if TYPE_CHECKING:
    from . import Recipe


def checked_fields(recipe: Recipe) -> dict[str, Any]:
    """The fields that checking may change. A seed is drawn if there is none."""
    source = _one_source(recipe)
    where = as_georeference(recipe.georeference)
    own_fields = source.checked(recipe, where)
    is_usual = isinstance(recipe.terrain, Model) and recipe.terrain.name == "diamond_square"
    if is_usual and recipe.terrain is not None and source.has_usual_terrain:
        # That is the default terrain, which has one form only: None, with its roughness.
        recipe = with_fields(recipe, terrain=None, **recipe.terrain.parameters)
    recipe = with_fields(recipe, terrain=_as_terrain(recipe, where), georeference=where)
    recipe = with_fields(recipe, **_distances_in_cells(recipe))
    return {
        **checked_options(OPTIONS, recipe),
        **source.settled_options(recipe),
        **own_fields,
        "terrain": recipe.terrain,
        "georeference": where,
        "terrain_seed": None if recipe.terrain_seed is None else to_seed(recipe.terrain_seed),
        "colours": checked_colours(recipe.colours),
        "seed": to_seed(recipe.seed),
    }


def _one_source(recipe: Recipe) -> Source[Any]:
    found = set()
    for field, source in source_fields().items():
        value, kind = getattr(recipe, field), source.fields[field]
        if not isinstance(value, kind | None):
            raise InputError(
                f"{field} must be a {kind.__name__} object, not {checks.shown(value)}."
            )
        if value is not None:
            found.add(source)
    if len(found) != 1:
        others = ", ".join(field for source in all_sources()[1:] for field in source.fields)
        raise InputError(f"A recipe needs targets or a structure, or else one of {others}.")
    return found.pop()


def _distances_in_cells(recipe: Recipe) -> dict[str, int]:
    """Those that are given with a unit."""
    given = {key: value for key in DISTANCE_OPTIONS if has_unit(value := getattr(recipe, key))}
    if not given:
        return {}
    extent = Extent(recipe_extent(recipe).shape, georeference=place_of(recipe))
    return {key: cells_at_least(value, key, extent, key) for key, value in given.items()}


def _as_terrain(recipe: Recipe, where: Georeference | None) -> OwnTerrain | Model | None:
    """The terrain as a recipe holds it. Of a huge one to resample, that is the part on the map."""
    if isinstance(recipe.terrain, OwnTerrain | Model | None):
        return recipe.terrain
    extent = recipe_extent(recipe)
    window = part_under(known_place(extent.georeference) or where, extent.shape)
    may_be_larger = checks.flag(recipe.resample_terrain, "resample_terrain")
    return OwnTerrain.of(recipe.terrain, window if may_be_larger else None)
