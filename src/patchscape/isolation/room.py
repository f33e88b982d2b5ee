"""The room that a class has on the canvas, while its patches are taken off and put back."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..growth.canvas import Canvas, dilated
from ..support.nodata import MATRIX
from .patch import Array, Box, Patch


class FreeSpace:
    """It shares the list of patches with the search. The canvas shows all but the lifted one."""

    def __init__(self, canvas: Canvas, value: int, patches: list[Patch]) -> None:
        self._canvas, self._value, self._patches = canvas, value, patches
        self._cells = canvas.terrain.window(canvas.cells)
        self._shape = self._cells.shape
        self._closers = np.zeros(self._shape, np.int32)  # how many patches' buffers hold each cell
        self._buffers = [self._buffer(patch) for patch in patches]
        for box, buffer in self._buffers:
            self._closers[box.slices] += buffer

    def _buffer(self, patch: Patch) -> tuple[Box, Array]:
        """The patch with the cells that are too near it, as `Canvas.claim` finds them."""
        canvas = self._canvas
        box = patch.box.widened(canvas.most, self._shape)
        near = np.zeros(self._cells[box.slices].shape, bool)
        near[patch.box.moved(-box.top, -box.left).slices] = patch.cells
        for _ in range(canvas.least):
            near = dilated(near, canvas.options.connectivity)
        buffer = near
        for distance in range(canvas.least + 1, canvas.most + 1):
            near = dilated(near, canvas.options.connectivity)
            buffer = buffer | near & (canvas.terrain.window(canvas.widths)[box.slices] >= distance)
        return box, buffer

    @contextmanager
    def lifted(self, number: int) -> Iterator[None]:
        """Take a patch off the map. In the end, whichever patch then has its number is put on."""
        old, (box, buffer) = self._patches[number], self._buffers[number]
        self._cells[old.box.slices][old.cells] = MATRIX
        self._closers[box.slices] -= buffer
        try:
            yield
        finally:
            new = self._patches[number]
            if new is not old:
                box, buffer = self._buffers[number] = self._buffer(new)
            self._cells[new.box.slices][new.cells] = self._value
            self._closers[box.slices] += buffer

    def is_open(self, where: tuple[slice, slice] | tuple[Array, Array]) -> Array:
        """Which of these cells the lifted patch may have."""
        return np.asarray((self._cells[where] == MATRIX) & (self._closers[where] == 0))

    def shifted(self, patch: Patch, down: int, across: int) -> Patch | None:
        """The lifted patch with the same outline in another place, if it fits there."""
        box = patch.box.moved(down, across)
        if box.widened(0, self._shape) != box or not self.is_open(box.slices)[patch.cells].all():
            return None
        return patch.moved(down, across)
