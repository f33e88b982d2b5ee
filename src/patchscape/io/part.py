"""Which part of a raster is read: a band, and the rows and columns that are needed."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ..errors import InputError
from ..georeference import Georeference

Shape = tuple[int, int]


class Window(NamedTuple):
    """A block of a grid's cells."""

    top: int
    left: int
    rows: int
    cols: int

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.top + self.rows), slice(self.left, self.left + self.cols)

    def place_on(self, where: Georeference) -> Georeference:
        """Where the block lies, on a grid that lies there."""
        width, height = where.resolution
        return where.replace(x=where.x + self.left * width, y=where.y - self.top * height)


Chooser = Callable[[Georeference | None, Shape], Window | None]
"""For a raster's place and shape, it gives the window to read, or None for all of it."""


class Part(NamedTuple):
    """`band` counts from 1. The values of `nodata` are no data, beside any that are declared."""

    band: int | None = None
    nodata: tuple[float, ...] = ()
    window: Chooser | None = None

    def band_among(self, count: int) -> int:
        """The band's place from 0, in a raster that has so many."""
        if self.band is not None and self.band > count:
            bands = "only one band" if count == 1 else f"{count} bands"
            raise InputError(f"It has {bands}, so there is no band {self.band}.")
        return (self.band or 1) - 1


WHOLE = Part()
