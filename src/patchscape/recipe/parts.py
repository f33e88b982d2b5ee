"""What the rest of patchscape asks of a recipe, beyond its fields."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..options import GROWTH_OPTIONS, SOLVING_OPTIONS, GrowthOptions, SolvingOptions
from ..rasters.codes import coding_for
from ..rasters.extent import Extent, HasClasses, extent_of
from ..rasters.own_terrain import OwnTerrain
from ..sources import source_for
from ..structure import CONSTRAINED
from ..support.notices import collecting
from ..surfaces.declaration import Model
from ..targets import all_names

if TYPE_CHECKING:
    from . import Recipe

SOLVED_FROM = ("targets", "seed", *SOLVING_OPTIONS)
"""The fields that decide the structure, which is solved again when one of them changes."""


def source_of(recipe: Recipe) -> HasClasses:
    """The value that the landscape starts from, such as a structure or a null model."""
    value: HasClasses = source_for(recipe).value(recipe)
    return value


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
    if recipe.terrain is None and source_for(recipe).has_usual_terrain:
        return Model("diamond_square", roughness=recipe.roughness)
    return recipe.terrain if isinstance(recipe.terrain, Model) else None


def model_seed(recipe: Recipe) -> int:
    """The seed of the terrain's model."""
    if recipe.terrain_seed is not None:
        return recipe.terrain_seed
    return source_for(recipe).terrain_seed(recipe)


def is_constrained(recipe: Recipe) -> bool:
    """Whether the structure was solved under constraints, which a recipe cannot hold."""
    return recipe.structure is not None and CONSTRAINED in recipe.structure.notes


def check_codes(codes: Any, recipe: Recipe) -> None:
    """Refuse codes that do not suit the recipe's classes, before any landscape is made."""
    has_matrix = source_for(recipe).has_matrix(recipe)
    with collecting():  # saving says it again
        coding_for(codes, all_names(source_of(recipe)), recipe_extent(recipe).legend, has_matrix)
