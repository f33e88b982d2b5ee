"""The fields of a recipe, checked and in their usual form."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..change_plan import Change, as_targets
from ..errors import InputError
from ..georeference import Georeference, known_place
from ..io.places import exact_metres
from ..io.reading import as_georeference
from ..null_model import NullModel
from ..options import DISTANCE_OPTIONS, OPTIONS, checked_options
from ..proportions import Proportions
from ..rasters.extent import Extent, extent_of, with_extent
from ..rasters.overlay import part_under
from ..rasters.own_terrain import OwnTerrain
from ..report import compare
from ..structure import Structure, with_spatial_targets
from ..support import checks
from ..support.frozen import with_fields
from ..support.palette import checked_colours
from ..support.streams import to_seed
from ..support.units import has_unit
from ..surfaces.declaration import Model
from ..targets import Targets, metres_used
from ..targets.single import cells_at_least
from .parts import recipe_extent, settled_options
from .place import place_of

if TYPE_CHECKING:
    from . import Recipe

_KINDS = {
    "targets": Targets,
    "structure": Structure,
    "proportions": Proportions,
    "null_model": NullModel,
    "change": Change,
}


def checked_fields(recipe: Recipe) -> dict[str, Any]:
    """The fields that checking may change. A seed is drawn if there is none."""
    for name, kind in _KINDS.items():
        if not isinstance(value := getattr(recipe, name), kind | None):
            raise InputError(f"{name} must be a {kind.__name__} object, not {checks.shown(value)}.")
    has_patches = recipe.targets is not None or recipe.structure is not None
    others = recipe.proportions, recipe.null_model, recipe.change
    if has_patches + sum(each is not None for each in others) != 1:
        raise InputError(
            "A recipe needs targets or a structure, or else proportions, a null model or a change."
        )
    structure = _structure_for_targets(recipe.structure, recipe.targets)
    where = as_georeference(recipe.georeference)
    _check_cell_size(recipe.targets or recipe.structure, where)
    for step in recipe.change.steps if recipe.change and where else ():
        assert recipe.change is not None
        _check_cell_size(as_targets(recipe.change, step.targets), where)
    is_usual = isinstance(recipe.terrain, Model) and recipe.terrain.name == "diamond_square"
    if is_usual and recipe.terrain is not None and recipe.change is None:
        # That is the default terrain, which has one form only: None, with its roughness.
        recipe = with_fields(recipe, terrain=None, **recipe.terrain.parameters)
    recipe = with_fields(recipe, terrain=_as_terrain(recipe, where), georeference=where)
    recipe = with_fields(recipe, **_distances_in_cells(recipe))
    return {
        **checked_options(OPTIONS, recipe),
        **settled_options(recipe),
        "structure": structure,
        "terrain": recipe.terrain,
        "georeference": where,
        "terrain_seed": None if recipe.terrain_seed is None else to_seed(recipe.terrain_seed),
        "colours": checked_colours(recipe.colours),
        "seed": to_seed(recipe.seed),
    }


def _distances_in_cells(recipe: Recipe) -> dict[str, int]:
    """Those that are given with a unit."""
    given = {key: value for key in DISTANCE_OPTIONS if has_unit(value := getattr(recipe, key))}
    if not given:
        return {}
    extent = Extent(recipe_extent(recipe).shape, georeference=place_of(recipe))
    return {key: cells_at_least(value, key, extent, key) for key, value in given.items()}


def _check_cell_size(source: Targets | Structure | None, where: Georeference | None) -> None:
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


def _structure_for_targets(
    structure: Structure | None, targets: Targets | None
) -> Structure | None:
    """The structure with the targets' spatial targets and place, provided that it meets them."""
    if structure is None or targets is None or structure.targets is targets:
        return structure
    _check_meets(targets, structure)
    if extent_of(targets).georeference is not None or extent_of(targets).legend:
        structure = with_extent(structure, extent_of(targets))
    return with_spatial_targets(structure, targets)


def _check_meets(targets: Targets, structure: Structure) -> None:
    advice = "Remove the structure to solve the targets again."
    if (extent_of(targets), targets.names) != (extent_of(structure), structure.names):
        raise InputError(
            f"The structure has another grid or other classes than the targets. {advice}"
        )
    for row in compare(targets, structure):
        if not row.met:
            raise InputError(f"The structure does not meet the target {row.target}. {advice}")


def _as_terrain(recipe: Recipe, where: Georeference | None) -> OwnTerrain | Model | None:
    """The terrain as a recipe holds it. Of a huge one to resample, that is the part on the map."""
    if isinstance(recipe.terrain, OwnTerrain | Model | None):
        return recipe.terrain
    extent = recipe_extent(recipe)
    window = part_under(known_place(extent.georeference) or where, extent.shape)
    may_be_larger = checks.flag(recipe.resample_terrain, "resample_terrain")
    return OwnTerrain.of(recipe.terrain, window if may_be_larger else None)
