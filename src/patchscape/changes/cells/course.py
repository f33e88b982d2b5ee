"""The steps of a change, one after another. Those that were made once are not made again."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ...errors import InfeasibleError, InputError
from ...io.raster import Raster
from ...pipeline.placing import Placed
from ...pipeline.stages import Stages
from ...rasters.resampling import on_grid, warn_of_filled_gaps
from ...recipe import Recipe, is_corrected
from ...recipe.parts import model_seed, own_terrain, recipe_extent
from ...recipe.place import check_terrain_fits
from ...support.nodata import NODATA
from ...support.notices import collecting
from ...support.progress import Steps
from ...support.streams import Purpose, derive
from ..plan import Change, setting_of, start_map
from ..step import Step
from .guides import prices_of, slope_of
from .land import Array
from .one_step import Guides, OneStep


def course_of(recipe: Recipe, stages: Stages) -> Course:
    """The last is kept, with the steps that it has made, for any recipe with the same start."""
    if (course := stages.own.find(key := _course_key(recipe))) is None:
        check_terrain_fits(recipe)
        course = stages.own.keep(key, Course(recipe, _terrain(recipe, stages)))
    assert isinstance(course, Course)
    return course


def _terrain(recipe: Recipe, stages: Stages) -> Raster | None:
    if recipe.terrain is None:
        return None
    is_cost = bool(recipe.change and recipe.change.terrain_is_cost) and is_corrected(recipe)
    return stages.terrain(recipe, smooth=not is_cost)


def _warn_of_gaps(recipe: Recipe, surface: Raster) -> None:
    """Interpolation gives values to cells that had none."""
    if (own := own_terrain(recipe)) is not None and own.raster().valid is not None:
        extent = recipe_extent(recipe)
        as_given = on_grid(extent, own.raster(), recipe.resample_terrain, own.warp, smooth=False)
        warn_of_filled_gaps(extent, surface, as_given)


def _course_key(recipe: Recipe) -> tuple[Any, ...]:
    """All that decides the cells of a change's recipe, but for its steps."""
    assert recipe.change is not None
    own = own_terrain(recipe)
    terrain = (own.sha256, own.warp, recipe.resample_terrain) if own else recipe.terrain
    guidance = terrain, model_seed(recipe), recipe.invert_terrain, recipe.terrain_dependency
    place = recipe_extent(recipe).georeference
    return setting_of(recipe.change), place, recipe.seed, guidance, is_corrected(recipe)


class Course:
    """It serves all recipes that differ only in their steps. `surface` is the terrain, if any."""

    def __init__(self, recipe: Recipe, surface: Raster | None) -> None:
        assert recipe.change is not None
        self.surface, self._seed = surface, recipe.seed
        self._start = Placed(start_map(recipe.change).cells, attempts=0, kernel="python")
        self._made: dict[tuple[Step, ...], tuple[Placed, list[str]]] = {}  # by the steps so far
        inside = self._start.array != NODATA
        with collecting() as self._warnings:
            if surface is None:
                self._guides = Guides()
            elif recipe.change.terrain_is_cost:
                self._guides = Guides(costs=surface.values, prices=prices_of(surface, inside))
            else:
                _warn_of_gaps(recipe, surface)
                settings = recipe.invert_terrain, recipe.terrain_dependency
                self._guides = Guides(slope_of(surface, inside, *settings))
        self._guides = replace(self._guides, is_corrected=is_corrected(recipe))

    def run(
        self, recipe: Recipe, kernel: str, seconds: float
    ) -> Steps[tuple[int, Placed, list[str]]]:
        """The number of steps made, the map then, and the warnings. A missed target ends the run.

        Each step has so many `seconds`.
        """
        plan = recipe.change
        assert plan is not None
        placed, number, warnings = self._start, 0, list(self._warnings)
        self._made = {s: made for s, made in self._made.items() if s == plan.steps[: len(s)]}
        for number in range(1, plan.step + 1):
            known = self._made.get(steps := plan.steps[:number])
            if known is None or known[0].late:
                known = yield from self._one_step(plan, number, placed, kernel, seconds)
            placed, said = self._made[steps] = known
            warnings += said
            if placed.missed:
                break
        return number, placed._replace(array=placed.array.copy()), list(dict.fromkeys(warnings))

    def maps(self, plan: Change) -> list[Array]:
        """The start, and the cells after each step of a plan that has just been run."""
        made = (self._made.get(plan.steps[:number]) for number in range(1, plan.step + 1))
        return [self._start.array, *(each[0].array for each in made if each)]

    def _one_step(
        self, plan: Change, number: int, before: Placed, kernel: str, seconds: float
    ) -> Steps[tuple[Placed, list[str]]]:
        """The result with its warnings. They are gathered between pauses, and never across one."""
        stream, said = derive(self._seed, Purpose.CHANGE, number), list[str]()
        work = OneStep(plan, plan.steps[number - 1], before.array, self._guides, stream).run(
            kernel, seconds
        )
        while True:
            try:
                with collecting() as notes:
                    progress = next(work)
            except StopIteration as end:
                return end.value, said + notes
            except (InfeasibleError, InputError) as error:
                if len(plan.steps) > 1:
                    error.args = (f"Step {number}: {error}",)
                raise
            said += notes
            yield progress
