"""Growth whose patches have about a given edge, so that little is left for reshaping.

Reshaping smooth patches to a far longer edge is slow, and carves mazes. Patches that follow a rough
terrain get such an edge by themselves, with bays and holes of all sizes. So growth is tried on a
few steps of a scale, which runs from round patches, by way of the recipe's own settings, to patches
that follow fine noise.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...errors import PlacementError
from ...growth.ranked_terrain import rank_terrain
from ...io.raster import Raster
from ...pipeline.placing import Placed, PlacementJob, placing
from ...structure import Structure
from ...support.blurring import UNIT, blurred, scaled
from ...support.nodata import NODATA
from ...support.progress import Steps
from ...support.streams import Purpose, derive, shorts

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Raggedness(NamedTuple):
    """In per cent. `frontier` is what is left of the share that cells are drawn from, and None is
    all of it. The others are the weights of two kinds of noise, beside 100 for the terrain."""

    frontier: int | None
    coarse: int = 0
    fine: int = 0


_SCALE = tuple(Raggedness(*each) for each in [
    (None, 0, 0), (140, 0, 0), (100, 0, 0), (70, 10, 2), (45, 20, 5), (30, 30, 10),
    (18, 35, 15), (10, 40, 20), (4, 45, 25), (0, 50, 30), (0, 50, 45),
    (0, 50, 65), (0, 50, 100), (0, 40, 160), (0, 20, 300),
])  # fmt: skip
_OWN_STEP = _SCALE.index(Raggedness(100))
_NEAR_ENOUGH = 2  # per cent of the edge
_TOO_SMOOTH = 80  # per cent of the edge. Solid patches that have less would have to become mazes.


class TrialGrowth(NamedTuple):
    edge: int
    job: PlacementJob
    placed: Placed


class Roughening:
    def __init__(self, structure: Structure, job: PlacementJob) -> None:
        self._structure, self._job = structure, job

    def run(self, edge: int) -> Steps[tuple[PlacementJob, Placed]]:
        """The patches that come closest to the edge of all their classes, and how they grew."""
        best = yield from self._search(edge, solid=True)
        if 100 * best.edge < _TOO_SMOOTH * edge:
            ragged = yield from self._search(edge, solid=False)
            best = min(best, ragged, key=lambda trial: abs(trial.edge - edge))
        return best.job, best.placed

    def _search(self, edge: int, solid: bool) -> Steps[TrialGrowth]:
        """By bisection. A step on which the patches do not fit counts as too rough."""
        low, high, at = 0, len(_SCALE) - 1, _OWN_STEP
        trials: list[TrialGrowth] = []
        while low <= high:
            try:
                trials.append((yield from self._trial(_SCALE[at], solid)))
            except PlacementError:
                if not trials:
                    raise
                high = at - 1
            else:
                if 100 * abs(trials[-1].edge - edge) <= _NEAR_ENOUGH * edge:
                    break
                low, high = (at + 1, high) if trials[-1].edge < edge else (low, at - 1)
            at = (low + high + 1) // 2
        return min(trials, key=lambda trial: abs(trial.edge - edge))

    def _trial(self, step: Raggedness, solid: bool) -> Steps[TrialGrowth]:
        job, drawn = self._job, 1 - self._job.options.terrain_dependency
        drawn = 1 if step.frontier is None else min(drawn * step.frontier / 100, 1)
        job = job._replace(options=replace(job.options, terrain_dependency=1 - drawn, solid=solid))
        if step.coarse or step.fine:
            heights, coarse, fine = self._layers
            surface = Raster(100 * heights + step.coarse * coarse + step.fine * fine)
            job = job._replace(terrain=rank_terrain(job.terrain.extent, surface, False, job.seed))
        placed = yield from placing(self._structure, job)
        return TrialGrowth(_edge_of(placed.array, len(self._structure.classes)), job, placed)

    @cached_property
    def _layers(self) -> list[NDArray[np.float32]]:
        """The terrain's ranks and the two kinds of noise, as whole numbers of a like spread."""
        terrain = self._job.terrain
        rows, cols = shape = terrain.extent.shape
        inside = np.ones(shape, bool) if terrain.extent.inside is None else terrain.extent.inside
        keys, heights = terrain.window(terrain.keys)[inside], np.zeros(shape, np.int64)
        ranks = np.empty(len(keys), np.int64)
        ranks[np.argsort(keys)] = np.arange(len(keys), 0, -1, dtype=np.int64)
        heights[inside] = ranks * 4 * UNIT // len(keys)

        def noise(radius: int) -> NDArray[Any]:
            white = shorts(derive(self._job.seed, Purpose.NULL, radius), rows * cols)
            return scaled(blurred(white.reshape(shape), radius))

        layers = heights, (noise(3) + noise(8)) * 2 // 3, noise(1)
        return [layer.astype(np.float32) for layer in layers]


def _edge_of(cells: NDArray[np.int16], classes: int) -> int:
    """The sum of the total edges of the first so many classes."""
    total, is_patch = 0, (cells >= 0) & (cells < classes)
    for values, own in ((cells, is_patch), (cells.T, is_patch.T)):
        is_edge = (values[1:] != values[:-1]) & (values[1:] != NODATA) & (values[:-1] != NODATA)
        total += int(np.count_nonzero(is_edge & own[1:]) + np.count_nonzero(is_edge & own[:-1]))
    return total
