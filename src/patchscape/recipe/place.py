"""Where a recipe's landscape lies: its own georeference, its mask's or its terrain's."""

from __future__ import annotations

import dataclasses
from collections.abc import Set
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..georeference import Georeference, aligned, known_place
from ..io.places import exact_metres
from ..rasters.extent import with_extent
from ..rasters.resampling import needs_resampling, stretched
from ..sources import source_fields
from ..structure import Structure
from ..targets import Targets, metres_used
from .parts import own_terrain, recipe_extent

if TYPE_CHECKING:
    from . import Recipe


def place_of(recipe: Recipe) -> Georeference:
    """The georeference that was given, or else the mask's, or else the terrain's."""
    if recipe.georeference is not None:
        return recipe.georeference
    of_mask = recipe_extent(recipe).georeference
    return known_place(of_mask) or _terrain_place(recipe) or of_mask or Georeference()


def _terrain_place(recipe: Recipe) -> Georeference | None:
    """Where the terrain lies once it is on the landscape's grid."""
    own, extent = own_terrain(recipe), recipe_extent(recipe)
    if own is None:
        return None
    if not needs_resampling(extent, own.raster(), recipe.resample_terrain):
        return own.raster().georeference
    return known_place(extent.georeference) or stretched(own.raster(), extent.shape)


def check_terrain_fits(recipe: Recipe) -> None:
    """Refuse a terrain that lies on another grid, unless it is to be resampled."""
    if (own := own_terrain(recipe)) is not None:
        needs_resampling(recipe_extent(recipe), own.raster(), recipe.resample_terrain)


def brings_its_own_place(recipe: Recipe, changed: Set[str]) -> bool:
    """Whether one of the changed fields is a mask or a terrain that knows where it lies."""
    if changed & set(source_fields()) and known_place(recipe_extent(recipe).georeference):
        return True
    own = own_terrain(recipe)
    if "terrain" not in changed or own is None or not own.is_at_hand():
        return False
    return known_place(own.raster().georeference) is not None


def sources_at_georeference(recipe: Recipe, old: Recipe | None) -> dict[str, Any]:
    """The targets, structure or proportions moved to the recipe's georeference, if they must be.

    A terrain is resampled to where they lie. In a stored recipe the georeference only labels the
    result, and must go on doing so. `old` is the recipe that this one is a changed copy of.
    """
    own, extent = own_terrain(recipe), recipe_extent(recipe)
    wanted = known_place(recipe.georeference)
    if wanted is None or own is None or not (recipe.resample_terrain and own.is_at_hand()):
        return {}
    placed = known_place(extent.georeference)
    is_masked = extent.inside is not None or extent.path is not None
    if placed and (is_masked or old is None or placed != old.georeference):
        return {}  # a mask knows where it lies
    now = placed or stretched(own.raster(), extent.shape)
    if now is None or aligned(now, wanted, extent.shape):
        return {}
    moved = dataclasses.replace(extent, georeference=wanted, path=None)
    sources = {key: getattr(recipe, key) for key in source_fields()}
    return {key: with_extent(each, moved) for key, each in sources.items() if each is not None}


def check_cell_size(source: Targets | Structure | None, where: Georeference | None) -> None:
    """Targets in hectares would not hold if the cells were labelled with another size."""
    if (
        source is None
        or where in (None, source.georeference)
        or not (metres := metres_used(source))
    ):
        return
    assert where is not None
    if exact_metres(where, source.shape) != metres:
        raise InputError(
            f"The targets are in hectares or metres, for cells of {metres[0]:.10g} m, but the "
            "georeference gives the cells another size. Give it to the targets instead."
        )
