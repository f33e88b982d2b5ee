"""From a recipe to its landscape. `Recipe.run`, the explorer and series all come through here.

Start with `_from_patches`, which goes from targets to a structure to a landscape. Its two large
steps are `solver.solve` and `placing.placing`.
"""

from __future__ import annotations

from collections.abc import Callable

from ..change_plan import Change, at_step
from ..landscape import Landscape
from ..null_model import GROWN, NullModel
from ..proportions import Proportions
from ..recipe import Recipe, exact_copy
from ..recipe.parts import source_of
from ..recipe.place import check_terrain_fits
from ..structure import Structure
from ..support.progress import Progress, Steps
from ..targets import Targets
from .cautions import warn_if_whole_mosaic
from .placing import check_spatial_targets
from .stages import Stages as Stages


def making(recipe: Recipe, stages: Stages) -> Steps[Landscape]:
    """Make the landscape, pausing now and then to report progress."""
    return _ROUTES[type(source_of(recipe))](recipe, stages)


def _from_patches(recipe: Recipe, stages: Stages) -> Steps[Landscape]:
    """Solve the targets for patch areas, and place those patches on the terrain."""
    # Whatever can be refused is refused before the terrain, which may take long to make.
    check_terrain_fits(recipe)
    structure = yield from stages.solve(recipe)
    check_spatial_targets(structure, recipe.min_distance, recipe.connectivity)
    if recipe.targets is None:
        warn_if_whole_mosaic(structure)

    yield Progress("Making the terrain")
    surface = stages.terrain(recipe)
    ranked = stages.rank(recipe, surface)

    # If the patches do not fit, others that meet the same targets may take their place.
    structure, placed = yield from stages.place(recipe, structure, ranked)
    return stages.finish(recipe, surface, structure, placed)


def _from_surface(recipe: Recipe, stages: Stages) -> Steps[Landscape]:
    """Cut the terrain itself into classes."""
    surface = stages.terrain(recipe)
    landscape = stages.finish(recipe, surface, None, stages.classify(recipe, surface))
    yield Progress("Measuring")
    return landscape


def _from_real_map(recipe: Recipe, stages: Stages) -> Steps[Landscape]:
    """Place some classes of a real map anew, as its null model says."""
    assert recipe.null_model is not None
    surface = None
    if recipe.null_model.keep in GROWN:
        check_terrain_fits(recipe)
        surface = stages.terrain(recipe)
    yield Progress("Placing")
    placed = yield from stages.rearrange(recipe, surface)
    return stages.finish(recipe, surface, None, placed)


def _from_start(recipe: Recipe, stages: Stages) -> Steps[Landscape]:
    """Take a map through the steps of a change. It ends early at one that misses a target."""
    assert recipe.change is not None
    surface = stages.course(recipe).surface
    yield Progress("Changing")
    made, placed = yield from stages.changed(recipe)
    recipe = exact_copy(recipe, change=at_step(recipe.change, made))
    return stages.finish(recipe, surface, None, placed)


_ROUTES: dict[type, Callable[[Recipe, Stages], Steps[Landscape]]] = {
    Targets: _from_patches,
    Structure: _from_patches,
    Proportions: _from_surface,
    NullModel: _from_real_map,
    Change: _from_start,
}
"""The way to a landscape from each kind of source."""
