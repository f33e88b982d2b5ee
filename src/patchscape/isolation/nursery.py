"""Where a patch is regrown on trial: a copy of its surroundings, on a small canvas of its own.

So a kernel needs to know nothing of spacing, and its work does not grow with the size of the map.
Stored recipes depend on the sizes of the plots.
"""

from __future__ import annotations

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace

import numpy as np

from ..growth.canvas import Canvas
from ..growth.kernels import Kernel
from ..growth.ranked_terrain import MARGIN, RankedTerrain
from ..rasters.extent import Extent
from .patch import Box, Patch
from .room import FreeSpace

_SPRAWL = 10  # radii of a patch: its plot is at least this wide
_SMALLEST_PLOT = 32  # cells along a side. The others are 2, 4, 8, ... times as wide.


class Nursery:
    """It grows patches of one class, with one kind of kernel and one terrain dependency."""

    def __init__(
        self, canvas: Canvas, value: int, kind: Callable[[Canvas], Kernel], dependency: float
    ) -> None:
        self._map, self._value = canvas, value
        self.kind, self.dependency = kind, dependency
        self._plots: dict[tuple[int, int], tuple[Canvas, Kernel]] = {}

    def _plot(self, shape: tuple[int, int]) -> tuple[Canvas, Kernel]:
        if shape not in self._plots:
            size = (shape[0] + 2 * MARGIN) * (shape[1] + MARGIN) + MARGIN
            numbers = np.arange(size, dtype=np.uint32)
            terrain = RankedTerrain(Extent(shape), np.zeros(size, np.uint64), numbers)
            # The room keeps the patch clear of its class, so the kernel need not vary its buffer.
            options = replace(
                self._map.options, terrain_dependency=self.dependency, max_distance=None
            )
            plot = Canvas(terrain, options, seed=0)
            self._plots[shape] = plot, self.kind(plot)
        return self._plots[shape]

    def _surroundings(self, patch: Patch, row: int, col: int) -> Box:
        """A part of the map, with this cell as near to its middle as the border allows."""
        side, (rows, cols) = _SMALLEST_PLOT, self._map.terrain.extent.shape
        while side < _SPRAWL * patch.radius:
            side *= 2
        height, width = min(side, rows), min(side, cols)
        top = min(max(row - height // 2, 0), rows - height)
        left = min(max(col - width // 2, 0), cols - width)
        return Box(top, top + height - 1, left, left + width - 1)

    def regrown(
        self, room: FreeSpace, patch: Patch, row: int, col: int, stream: int, share: float
    ) -> Generator[float, None, Patch | None]:
        """The lifted patch as the kernel grows it from this open cell, if it has room there.

        A large patch pauses now and then, and yields the given share.
        """
        box, whole = self._surroundings(patch, row, col), self._map.terrain
        is_open = room.is_open(box.slices)
        plot, kernel = self._plot((is_open.shape[0], is_open.shape[1]))
        terrain = plot.terrain
        terrain.window(plot.cells)[:] = whole.window(self._map.cells)[box.slices]
        terrain.window(plot.state)[:] = is_open
        # The keys keep their order, but end in the numbers that the cells have on the plot.
        ranks = whole.window(whole.keys)[box.slices] & ~np.uint64(whole.number_bits)
        terrain.window(terrain.keys)[:] = ranks | terrain.window(terrain.land)
        # A kernel draws its start from the pool, whose length also tells it how much room there is.
        start = (row - box.top + MARGIN) * terrain.stride + col - box.left + MARGIN
        plot.pool = np.full(is_open.size, start, np.uint32)

        with closing(kernel.place_class(self._value, [patch.area], stream)) as steps:
            for _ in steps:
                yield share
        marked = is_open & (terrain.window(plot.cells) == self._value)
        if not marked.any():
            return None
        grown = Patch.of(marked, box.top, box.left)
        # A patch that met the end of its plot, within the map, has a straight side there.
        return grown if box.holds(grown.box.widened(1, whole.extent.shape)) else None
