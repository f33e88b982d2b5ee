"""What the rest of patchscape asks of a recipe, beyond its fields."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..change_plan import Change, start_map
from ..existing_map import ExistingMap
from ..null_model import NullModel, avoided_seeds, existing_map
from ..options import GROWTH_OPTIONS, SOLVING_OPTIONS, GrowthOptions, SolvingOptions
from ..proportions import Proportions
from ..rasters.codes import coding_for
from ..rasters.extent import Extent, extent_of
from ..rasters.own_terrain import OwnTerrain
from ..structure import CONSTRAINED, Structure
from ..support.nodata import MATRIX
from ..support.notices import collecting
from ..support.streams import Purpose, derive
from ..surfaces.declaration import Model
from ..targets import Targets, all_names

if TYPE_CHECKING:
    from . import Recipe

SOURCES = ("targets", "structure", "proportions", "null_model", "change")
"""The fields that can hold a recipe's classes and its extent."""

SOLVED_FROM = ("targets", "seed", *SOLVING_OPTIONS)
"""The fields that decide the structure, which is solved again when one of them changes."""


def source_of(recipe: Recipe) -> Structure | Targets | Proportions | NullModel | Change:
    """What the landscape starts from. A structure comes before the targets that it meets."""
    of_a_map = recipe.null_model or recipe.change
    source = recipe.structure or recipe.targets or recipe.proportions or of_a_map
    assert source is not None
    return source


def held_map(recipe: Recipe) -> ExistingMap | None:
    """The map that a null model or a change starts from."""
    if recipe.null_model is not None:
        return existing_map(recipe.null_model)
    return None if recipe.change is None else start_map(recipe.change)


def settled_options(recipe: Recipe) -> dict[str, Any]:
    """The options that such a map settles, whatever its recipe is given."""
    if (held := held_map(recipe)) is None:
        return {}
    of_null = {"solid": True, "min_distance": 1, "max_distance": None} if recipe.null_model else {}
    return {"connectivity": held.connectivity, **of_null}


def recipe_extent(recipe: Recipe) -> Extent:
    """The landscape's shape, mask and place."""
    return extent_of(source_of(recipe))


def growth_options(recipe: Recipe) -> GrowthOptions:
    """The options that placement needs."""
    return GrowthOptions(**{name: getattr(recipe, name) for name in GROWTH_OPTIONS})


def solving_options(recipe: Recipe) -> SolvingOptions:
    """The options that the solver needs."""
    return SolvingOptions(**{name: getattr(recipe, name) for name in SOLVING_OPTIONS})


def own_terrain(recipe: Recipe) -> OwnTerrain | None:
    """The terrain, if it is a raster that the user gave."""
    return recipe.terrain if isinstance(recipe.terrain, OwnTerrain) else None


def terrain_model(recipe: Recipe) -> Model | None:
    """The terrain, if a model makes it."""
    if recipe.terrain is None and recipe.change is None:
        return Model("diamond_square", roughness=recipe.roughness)
    return recipe.terrain if isinstance(recipe.terrain, Model) else None


def model_seed(recipe: Recipe) -> int:
    """The seed of the terrain's model."""
    if recipe.terrain_seed is not None:
        return recipe.terrain_seed
    return derive(recipe.seed, Purpose.NULL) if avoids_its_seed(recipe) else recipe.seed


def avoids_its_seed(recipe: Recipe) -> bool:
    """Whether it is of a null map that would else follow the terrain of its generated map."""
    return recipe.null_model is not None and recipe.seed in avoided_seeds(recipe.null_model)


def is_constrained(recipe: Recipe) -> bool:
    """Whether the structure was solved under constraints, which a recipe cannot hold."""
    return recipe.structure is not None and CONSTRAINED in recipe.structure.notes


def check_codes(codes: Any, recipe: Recipe) -> None:
    """Refuse codes that do not suit the recipe's classes, before any landscape is made."""
    has_matrix = recipe.proportions is None or recipe.proportions.matrix > 0
    if (held := held_map(recipe)) is not None:
        has_matrix = held.areas[MATRIX] > 0
    with collecting():  # saving says it again
        coding_for(codes, all_names(source_of(recipe)), recipe_extent(recipe).legend, has_matrix)
