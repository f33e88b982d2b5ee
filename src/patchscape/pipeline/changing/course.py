"""The steps of a change, one after another. Those that were made once are not made again."""

from __future__ import annotations

from typing import Any

from ...change_plan import Change, setting_of, start_map
from ...errors import InfeasibleError, InputError
from ...io.raster import Raster
from ...recipe import Recipe
from ...recipe.parts import model_seed, own_terrain, recipe_extent
from ...step import Step
from ...support.nodata import NODATA
from ...support.notices import collecting, warn
from ...support.progress import Steps
from ...support.streams import Purpose, derive
from ..placing import Placed
from .guides import prices_of, slope_of
from .one_step import Guides, OneStep


def course_key(recipe: Recipe) -> tuple[Any, ...]:
    """All that decides the cells of a change's recipe, but for its steps."""
    assert recipe.change is not None
    own = own_terrain(recipe)
    terrain = (own.sha256, own.warp, recipe.resample_terrain) if own else recipe.terrain
    guidance = terrain, model_seed(recipe), recipe.invert_terrain, recipe.terrain_dependency
    return setting_of(recipe.change), recipe_extent(recipe).georeference, recipe.seed, guidance


class Course:
    """It serves every recipe with the same `key`. `surface` is the terrain, if there is one."""

    def __init__(self, recipe: Recipe, surface: Raster | None) -> None:
        assert recipe.change is not None
        self.key, self.surface, self._seed = course_key(recipe), surface, recipe.seed
        self._start = Placed(start_map(recipe.change).cells, attempts=0, kernel="python")
        self._made: list[tuple[Step, Placed, list[str]]] = []
        inside = self._start.array != NODATA
        with collecting() as self._warnings:
            if surface is None:
                self._guides = Guides()
            elif recipe.change.terrain_is_cost:
                self._guides = Guides(costs=surface.values, prices=prices_of(surface, inside))
            else:
                settings = recipe.invert_terrain, recipe.terrain_dependency
                self._guides = Guides(slope_of(surface, inside, *settings))

    def run(self, plan: Change, kernel: str, seconds: float) -> Steps[tuple[int, Placed]]:
        """The number of steps made, and the map then. It stops at one that misses a target.

        Each step has so many `seconds`.
        """
        placed, number, warnings = self._start, 0, list(self._warnings)
        for number, step in enumerate(plan.steps[: plan.step], 1):
            if not self._has(number, step):
                work = self._one_step(plan, number, placed, kernel, seconds)
                self._made[number - 1 :] = [(step, *(yield from work))]
            _, placed, said = self._made[number - 1]
            warnings += said
            if placed.missed:
                break
        for message in dict.fromkeys(warnings):
            warn(message)
        return number, placed._replace(array=placed.array.copy())

    def _has(self, number: int, step: Step) -> bool:
        """Whether it was made before, and not cut short."""
        if len(self._made) < number:
            return False
        known, placed, _ = self._made[number - 1]
        return known == step and not placed.late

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
