"""The null models "areas" and "edge": patches are grown anew on the land that is open to them."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...errors import PlacementError
from ...growth.canvas import Canvas, dilated
from ...growth.ranked_terrain import RankedTerrain, rank_terrain
from ...io.raster import Raster
from ...mosaic.loops import loops_of
from ...mosaic.patches import Mosaic
from ...mosaic.reshape import Reshaping
from ...pipeline.arranging import Clock
from ...pipeline.placing import Placed, PlacementJob, placing
from ...rasters.extent import Extent
from ...rasters.fixed_land import FixedLand
from ...recipe import Recipe
from ...recipe.parts import growth_options
from ...structure import ClassStructure, Structure
from ...support.nodata import MATRIX, NODATA
from ...support.progress import Steps
from ...support.streams import Purpose, derive
from ..model import edge_window
from .ground import Ground
from .ragged_growth import Roughening

if TYPE_CHECKING:
    from numpy.typing import NDArray

_ATTEMPTS = 3  # at growing all the patches, and again at reshaping them
# On a small map, where a few patches happen to lie decides what edge they can have.
_MOST_ATTEMPTS, _CELLS_TO_TRY = 25, 100_000
_SOLID_ROUNDS = 12  # of reshaping that keeps the patches solid, before any exchange will do


class Regrowing:
    def __init__(
        self,
        ground: Ground,
        recipe: Recipe,
        surface: Raster,
        stream: int,
        kernel: str,
        seconds: float,
    ) -> None:
        self._ground, self._surface, self._stream = ground, surface, stream
        self._kernel, self._clock, self._invert = kernel, Clock(seconds), recipe.invert_terrain
        # A patch looks in every pocket of the land before it gives up.
        self._options = replace(
            growth_options(recipe), max_try=_ATTEMPTS, max_try_patch=10**9, repair=True
        )
        self._stays = np.zeros(len(ground.areas), bool)

    def run(self, keeps_edge: bool) -> Steps[Placed]:
        """If a patch finds no room, it stays at home, and so do ever more of the next in size."""
        more = 1
        while not self._stays.all():
            extent = self._extent()
            try:
                placed = yield from (self._with_edge if keeps_edge else self._grown)(extent)
            except PlacementError as error:
                left = np.flatnonzero(~self._stays)
                failed = left[self._ground.kinds[left] == error.class_index][error.patch]
                larger_first = np.concatenate([left[left <= failed][::-1], left[left > failed]])
                self._stays[larger_first[:more]] = True
                more *= 2
            else:
                return placed._replace(array=self._on_real_map(placed.array))
        return Placed(self._ground.real.copy(), attempts=1, kernel="python")

    def _staying_cells(self) -> NDArray[np.bool_]:
        return np.append(self._stays, False)[self._ground.labels]

    def _extent(self) -> Extent:
        """All that does not move is one fixed class, with a gap around each patch that stays."""
        ground, inside = self._ground, self._ground.real != NODATA
        closed = ~ground.is_open
        if self._stays.any():
            closed |= dilated(self._staying_cells(), ground.connectivity)
        closed &= inside
        land = FixedLand(("fixed",), closed.astype(np.int16) + MATRIX) if closed.any() else None
        return Extent((inside.shape[0], inside.shape[1]), inside, fixed=land)

    def _structure(self, extent: Extent, with_edges: bool = False) -> Structure:
        ground, classes = self._ground, []
        for kind in range(len(ground.moving)):
            own = (ground.kinds == kind) & ~self._stays
            spatial = {}
            if with_edges and own.any():
                spatial["TE"] = edge_window(int(ground.edges[own].sum()))
            classes.append(ClassStructure(str(kind), ground.areas[own].tolist(), spatial=spatial))
        if sum(sum(c.areas) for c in classes) > extent.open_cells:  # the gaps have taken the room
            raise PlacementError("", int(ground.kinds[np.argmin(self._stays)]))
        return Structure(classes=classes, mask=extent)

    def _on_real_map(self, grown: NDArray[np.int16]) -> NDArray[np.int16]:
        ground = self._ground
        cells = np.where(self._staying_cells(), ground.real, ground.cleared())
        is_patch = (grown >= 0) & (grown < len(ground.moving))
        cells[is_patch] = np.array(ground.moving, np.int16)[grown[is_patch]]
        return cells

    def _job(self, extent: Extent, attempt: int) -> PlacementJob:
        stream = derive(self._stream, attempt)
        terrain = rank_terrain(extent, self._surface, self._invert, stream)
        return PlacementJob(terrain, self._options, stream, self._kernel, 0)

    def _grown(self, extent: Extent) -> Steps[Placed]:
        structure = self._structure(extent)
        return (yield from placing(structure, self._job(extent, 0)))

    def _with_edge(self, extent: Extent) -> Steps[Placed]:
        """Grow patches that have about the real edge, and reshape them for the rest."""
        structure, results = self._structure(extent), []
        with_edges = self._structure(extent, with_edges=True)
        wanted = int(self._ground.edges[~self._stays].sum())
        for attempt in range(min(max(_CELLS_TO_TRY // extent.cells, _ATTEMPTS), _MOST_ATTEMPTS)):
            job, placed = yield from Roughening(structure, self._job(extent, attempt)).run(wanted)
            reshaped = partial(self._reshaped, with_edges, job.terrain, job.seed)
            if job.options.solid:
                placed = yield from reshaped(placed, solid=True)
            if placed.missed or not job.options.solid:
                placed = yield from reshaped(placed, solid=False)
            results.append(placed._replace(attempts=attempt + 1, late=self._clock.is_late))
            if not placed.missed or self._clock.is_late:
                break
        return min(results, key=lambda placed: placed.missed)

    def _reshaped(
        self, structure: Structure, terrain: RankedTerrain, seed: int, placed: Placed, solid: bool
    ) -> Steps[Placed]:
        canvas = Canvas(terrain, replace(self._options, solid=solid), seed)
        terrain.window(canvas.cells)[:] = placed.array
        stream = derive(seed, Purpose.MOVES, solid)
        mosaic = Mosaic(canvas, structure, stream, loops_of(placed.kernel))
        reshaping = Reshaping(mosaic)
        rounds = reshaping.run(_SOLID_ROUNDS if solid else None)
        had_time = yield from self._clock.timed("Shaping edges", rounds)
        missed = reshaping.missed if had_time else max(reshaping.missed, 1)
        return placed._replace(array=mosaic.array(reshaping.closest), missed=missed)
