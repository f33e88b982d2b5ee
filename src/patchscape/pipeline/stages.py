"""The stages between a recipe and its landscape."""

from __future__ import annotations

from contextlib import suppress

from ..errors import PlacementError
from ..growth.attempt import Memory
from ..growth.failure import largest_room
from ..growth.kernels import check_kernel
from ..growth.ranked_terrain import RankedTerrain, rank_terrain
from ..io.places import on_earth
from ..io.raster import Raster
from ..io.tags import NO_CELLS, checksum
from ..landscape import Landscape
from ..rasters.own_terrain import OwnTerrain
from ..rasters.resampling import on_grid, warn_if_apart, warn_of_filled_gaps, warp_for
from ..recipe import Recipe, exact_copy, is_corrected
from ..recipe.corrections import is_touched
from ..recipe.parts import (
    growth_options,
    model_seed,
    recipe_extent,
    solving_options,
    source_of,
    terrain_model,
)
from ..recipe.place import check_terrain_fits, place_of
from ..report import not_reached
from ..solver import recounted, solved
from ..solver.remarks import warn_of_notes
from ..structure import Structure
from ..support import checks
from ..support.notices import warn
from ..support.progress import Steps
from ..surfaces.declaration import DECLARATIONS
from ..targets import all_names
from .changing.course import Course, course_key
from .classifying import cut
from .null_maps import null_cells
from .placing import Job, Placed, placing
from .plateaus import cut_plateaus_whole


def structure_for(recipe: Recipe, time_limit: float | None, progress: bool = False) -> Structure:
    """The recipe's structure, which is solved from its targets if it has none."""
    if recipe.structure is not None:
        return recipe.structure
    assert recipe.targets is not None
    return solved(recipe.targets, solving_options(recipe), recipe.seed, (), time_limit, progress)


class Stages:
    """How the work is done, which never changes the cells.

    Each method is one stage. The explorer overrides them only to keep their results.
    """

    memory: Memory | None = None
    """Classes that were grown before, and need not be grown again."""

    _course: Course | None = None

    def __init__(self, kernel: str, time_limit: float | None, progress: bool) -> None:
        self.kernel = check_kernel(kernel)
        self.seconds = checks.seconds(time_limit)
        self._time_limit, self._progress = time_limit, progress

    def solve(self, recipe: Recipe) -> Steps[Structure]:
        """Patch areas that meet the targets."""
        yield from ()  # the solver cannot pause
        return structure_for(recipe, self._time_limit, self._progress)

    def terrain(self, recipe: Recipe) -> Raster:
        """The terrain on the landscape's grid: made by its model, or read from its raster."""
        extent, model = recipe_extent(recipe), terrain_model(recipe)
        if model is None:
            own = OwnTerrain.of(recipe.terrain)
            is_cost = bool(recipe.change and recipe.change.terrain_is_cost) and is_corrected(recipe)
            fitting = extent, own.raster(), recipe.resample_terrain, own.warp
            surface = on_grid(*fitting, smooth=not is_cost)
            if (
                recipe.change
                and not recipe.change.terrain_is_cost
                and own.raster().valid is not None
            ):
                warn_of_filled_gaps(extent, surface, on_grid(*fitting, smooth=False))
            return surface
        # Growth only ranks the values, so it does not matter what they are scaled over.
        mask = None if recipe.proportions is None else extent
        return Raster(model.surface(extent.shape, mask=mask, rng=model_seed(recipe)))

    def rank(self, recipe: Recipe, surface: Raster) -> RankedTerrain:
        """The order in which growth prefers the cells."""
        return rank_terrain(recipe_extent(recipe), surface, recipe.invert_terrain, recipe.seed)

    def place(
        self, recipe: Recipe, structure: Structure, terrain: RankedTerrain
    ) -> Steps[tuple[Structure, Placed]]:
        """Grow, repair and reshape. If solved patches do not fit, try other solutions."""
        job = Job(terrain, growth_options(recipe), recipe.seed, self.kernel, self.seconds)
        try:
            placed = yield from placing(structure, job, self.memory)
            return structure, placed
        except PlacementError:
            if recipe.structure is not None:
                raise
            mask = recipe_extent(recipe).open_land
            room = None if mask is None else largest_room(mask, recipe.connectivity)
            for other in recounted(structure, room):
                with suppress(PlacementError):
                    placed = yield from placing(other, job)
                    self.replaced_by(other)
                    return other, placed
            raise

    def replaced_by(self, structure: Structure) -> None:
        """Tell the user what is amiss with a structure that took the place of the first."""
        warn_of_notes(structure)

    def classify(self, recipe: Recipe, surface: Raster) -> Placed:
        """The surface cut into the recipe's proportions."""
        assert recipe.proportions is not None
        model = terrain_model(recipe)
        has_classes = model is not None and bool(DECLARATIONS[model.name].classes)
        cells = cut(surface, recipe.proportions, recipe.invert_terrain, recipe.seed, has_classes)
        if is_corrected(recipe) and is_touched(recipe):
            cut_plateaus_whole(cells, surface.values, recipe.proportions)
        return Placed(cells, attempts=1, kernel="python")

    def rearrange(self, recipe: Recipe, surface: Raster | None) -> Steps[Placed]:
        """A null map of the recipe's real one. Only the rungs that grow patches have a surface."""
        assert recipe.null_model is not None
        return null_cells(recipe.null_model, recipe, surface, self.kernel, self.seconds)

    def course(self, recipe: Recipe) -> Course:
        """What makes the steps of a change. The last is kept, with the steps that it has made."""
        if self._course is None or self._course.key != course_key(recipe):
            check_terrain_fits(recipe)
            self._course = Course(recipe, None if recipe.terrain is None else self.terrain(recipe))
        return self._course

    def changed(self, recipe: Recipe) -> Steps[tuple[int, Placed]]:
        """How many of the steps of a change were made, and the map after them."""
        made, placed, said = yield from self.course(recipe).run(recipe, self.kernel, self.seconds)
        for message in said:
            warn(message)
        return made, placed

    def finish(
        self, recipe: Recipe, surface: Raster | None, structure: Structure | None, placed: Placed
    ) -> Landscape:
        """The cells with their place and their recipe, or an error if a target was missed."""
        terrain, extent = recipe.terrain, recipe_extent(recipe)
        where = on_earth(place_of(recipe), extent.shape, any_crs=False)
        if recipe.georeference is not None and surface is not None:
            warn_if_apart(surface.georeference, where, extent.shape)
        if isinstance(terrain, OwnTerrain) and recipe.resample_terrain:
            terrain = terrain.warped(warp_for(extent, terrain.raster(), terrain.warp))
        landscape = Landscape(
            array=placed.array,
            names=all_names(structure or source_of(recipe)),
            georeference=where,
            connectivity=recipe.connectivity,
            _structure=structure,
            _surface=surface,
            recipe=exact_copy(
                recipe, structure=structure, georeference=where, seed=recipe.seed, terrain=terrain
            ),
            attempts=placed.attempts,
            kernel=placed.kernel,
            repaired=placed.repaired,
            _checksum=NO_CELLS if placed.missed else checksum(placed.array),
            _legend=extent.legend,
            _account=placed.account,
        )
        if placed.missed:
            raise not_reached(landscape, placed.late)
        return landscape
