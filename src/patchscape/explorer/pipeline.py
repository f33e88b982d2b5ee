"""A recipe's stages, each redone only when what it depends on has changed."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ..errors import InfeasibleError, PatchscapeWarning, TimeLimitError
from ..grid import Grid
from ..landscape import Landscape
from ..metrics import extract_structure
from ..placement import Placed, placing
from ..placement.ground import Ground
from ..placement.growth import Memory
from ..progress import Progress
from ..recipe import Recipe
from ..structure import Structure

T = TypeVar("T")


@dataclass(frozen=True)
class Drawn:
    """A landscape, its structure as `measured` on the cells, and what to tell the user."""

    landscape: Landscape
    measured: Structure
    notes: tuple[str, ...]
    solved: bool  # from the recipe's own targets and seed


class Stage(Generic[T]):
    """The last result of a stage, with what it was made from."""

    def __init__(self) -> None:
        self._last: tuple[Any, T] | None = None

    def find(self, key: Any) -> T | None:
        return self._last[1] if self._last is not None and self._last[0] == key else None

    def keep(self, key: Any, result: T) -> T:
        self._last = key, result
        return result

    def get(self, key: Any, make: Callable[[], T]) -> T:
        found = self.find(key)
        return self.keep(key, make()) if found is None else found


@contextmanager
def collecting_notes() -> Iterator[list[str]]:
    """Gather patchscape's warnings, to show them in the explorer."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PatchscapeWarning)
        yield notes
    notes += dict.fromkeys(str(w.message) for w in caught if w.category is PatchscapeWarning)


def _renamed(structure: Structure, names: Sequence[str]) -> Structure:
    if structure.names == tuple(names):
        return structure
    pairs = zip(names, structure.classes, strict=True)
    return structure._with(classes=tuple(c._with(name=name) for name, c in pairs))


def _solving_key(recipe: Recipe) -> tuple[Any, ...]:
    return recipe.targets, recipe._frame.georeference, recipe.seed, recipe.spread


class Pipeline:
    def __init__(self, kernel: str) -> None:
        self._kernel = kernel
        self._structure = Stage[Structure]()
        self._surface = Stage[Grid]()
        self._ground = Stage[tuple[Ground, list[str]]]()
        self._grown = Memory()
        self._placed = Stage[Placed]()
        self._measured = Stage[Structure]()

    def run(self, recipe: Recipe, time_limits: Sequence[float]) -> Generator[Progress, None, Drawn]:
        """Make the landscape, pausing often. The solver cannot pause, so it starts again with
        each of the time limits."""
        frame = recipe._frame
        if recipe.proportions is not None:
            landscape = recipe._classified(self._terrain(recipe))
            yield Progress("Measuring")
            return Drawn(landscape, landscape.structure, (), False)
        structure = recipe.structure or (yield from self._solve(recipe, time_limits))
        yield Progress("Making the terrain")
        surface = self._terrain(recipe)

        def prepare() -> tuple[Ground, list[str]]:
            with collecting_notes() as notes:
                return recipe._ground(surface), notes

        key = surface, frame, frame.georeference, recipe.invert_terrain, recipe.seed
        ground, notes = self._ground.get(key, prepare)
        patches = [
            (c.areas, c.is_square, c._spatial and (c._spatial, structure.names))
            for c in structure.classes
        ]
        job = ground, patches, recipe._rules
        placed = self._placed.find(job)
        if placed is None:
            steps = placing(
                structure, ground, recipe._rules, recipe.seed, self._kernel, memory=self._grown
            )
            placed = self._placed.keep(job, (yield from steps))
        landscape = recipe._result(structure, surface, placed)
        measured = self._measured.get(job, lambda: extract_structure(landscape))
        measured = _renamed(measured, structure.names)
        return Drawn(landscape, measured, tuple(notes), recipe.structure is None)

    def _terrain(self, recipe: Recipe) -> Grid:
        if recipe._own_terrain is not None:
            key = recipe._own_terrain, recipe._frame, recipe._frame.georeference
            return self._surface.get((*key, recipe.resample_terrain), recipe._surface)
        extent = recipe._frame.shape if recipe.proportions is None else recipe._frame
        return self._surface.get((extent, recipe._model, recipe._terrain_seed), recipe._surface)

    def structure(self, recipe: Recipe, seconds: float = 60) -> Structure:
        if recipe.proportions is not None:
            return recipe._classified(self._terrain(recipe)).structure
        return recipe.structure or self._structure.get(
            _solving_key(recipe), lambda: recipe._solve(seconds, True)
        )

    def _solve(
        self, recipe: Recipe, time_limits: Sequence[float]
    ) -> Generator[Progress, None, Structure]:
        key = _solving_key(recipe)
        if (found := self._structure.find(key)) is not None:
            return found._with(targets=recipe.targets)
        for seconds in time_limits[:-1]:
            deadline = time.monotonic() + seconds
            try:
                return self._structure.keep(key, recipe._solve(seconds, False))
            except InfeasibleError:
                if time.monotonic() < deadline:  # or else the explanation was cut short
                    raise
            except TimeLimitError:
                pass
            yield Progress("Solving")
        return self._structure.keep(key, recipe._solve(time_limits[-1], False))
