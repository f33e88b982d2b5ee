"""A target on the edge: the patches are reshaped, but only where the step may change cells."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from ...growth.canvas import Canvas
from ...growth.kernels import choose_kernel
from ...growth.ranked_terrain import rank_terrain
from ...io.raster import Raster
from ...mosaic.loops import loops_of
from ...mosaic.patches import Mosaic, Moves
from ...mosaic.reshape import Reshaping
from ...options import GrowthOptions
from ...rasters.extent import Extent
from ...structure import ClassStructure, Structure
from ...support.nodata import MATRIX, NODATA
from .land import Array, Land
from .sizing import Span


class _HeldMosaic(Mosaic):
    """It offers no move of a cell that is not `free`."""

    free: Array

    def involving(self, moves: Moves, chosen: Array) -> Moves:
        moves = super().involving(moves, chosen)
        return moves.only(self.free[moves.cells])


class Edging:
    """`kernel` is the one that reshaped last. `slope` is high where habitat is least at home."""

    def __init__(self, land: Land, edge: Span | None, slope: Array | None, kernel: str) -> None:
        self._land, self._edge, self._slope, self._choice = land, edge, slope, kernel
        self.kernel = "python"

    def reshaped(self, habitat: Array, stream: int) -> Generator[float, None, Array]:
        """Habitat with the same patch areas, and an edge as near to its target as was found."""
        land, slope = self._land, self._slope
        extent = Extent((land.shape[0], land.shape[1]), land.grid(land.inside).copy())
        areas = land.pieces(habitat).areas[1:].tolist()
        patches = ClassStructure("habitat", areas, spatial={"TE": self._edge})
        structure = Structure(classes=[patches], mask=extent)
        heights = np.zeros(land.shape, np.int32) if slope is None else slope
        terrain = rank_terrain(extent, Raster(heights), False, stream)
        options = GrowthOptions(
            terrain_dependency=0 if slope is None else GrowthOptions.terrain_dependency,
            min_distance=1,
            connectivity=land.connectivity,
        )
        canvas = Canvas(terrain, options, stream)
        cells = np.where(habitat, 0, np.where(land.inside, MATRIX, NODATA))
        terrain.window(canvas.cells)[:] = land.grid(cells)
        self.kernel = choose_kernel(self._choice, structure, solid=False).name  # type: ignore[attr-defined]
        mosaic = _HeldMosaic(canvas, structure, stream, loops_of(self.kernel))
        mosaic.free = mosaic.padded(land.grid(land.may_change))
        reshaping = Reshaping(mosaic)
        yield from reshaping.run()
        return land.flat(mosaic.array(reshaping.closest) == 0)
