"""A band as a reader finds it, and what it means. Readers decide nothing for themselves."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..georeference import Georeference
from ..support.nodata import can_hold, data_cells, other_than
from ..support.notices import warn
from .part import WHOLE, Part
from .raster import Raster, check_values

if TYPE_CHECKING:
    from numpy.typing import NDArray

TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
UNREADABLE = (
    "This is not a raster that can be read, or it is damaged. "
    "Use a GeoTIFF, an ASCII grid or a .npy file."
)
NO_TRANSFORM = (1, 0, 0, 0, 1, 0)


@dataclass(frozen=True, eq=False)
class Band:
    """One band of a raster, with all that the raster declares about it."""

    values: NDArray[Any]
    mask: NDArray[np.bool_] | None = None  # True where a mask band or an alpha band has data
    nodata: float | None = None
    scale: float = 1
    offset: float = 0
    transform: Sequence[float] = NO_TRANSFORM  # in the order of rasterio's Affine
    crs: str | None = None
    tags: Mapping[str, str] = field(default_factory=dict)
    bands: int = 1  # how many the raster has
    palette: NDArray[np.uint8] | None = None
    is_picture: bool = False

    def grid(self, part: Part = WHOLE, quiet: bool = False) -> Raster:
        """North up, in true values. `quiet` takes an undeclared -9999 as nodata without remark."""
        check_values(self.values)
        part.band_among(self.bands)
        if self.bands > 1 and part.band is None:
            warn(f"It has {self.bands} bands; the first is used. read_landscape takes a band.")
        where, rows = self._place()
        stored = self.values[rows]
        mask = None if self.mask is None else self.mask[rows]
        for value in part.nodata:
            if can_hold(stored.dtype, value):
                mask = other_than(stored, value) & (True if mask is None else mask)
        grid = Raster(self._scaled(stored), data_cells(stored, mask, self.nodata, quiet), where)
        if mask is None and self.nodata is not None and can_hold(stored.dtype, self.nodata):
            mask = other_than(stored, self.nodata)
        literal = Raster(stored, mask, where)
        is_literal = grid.values is stored and _count(grid.valid) == _count(literal.valid)
        as_stored = None if is_literal else literal
        described = self.tags, as_stored, self.palette
        return Raster(grid.values, grid.valid, where, None, *described, is_picture=self.is_picture)

    def _place(self) -> tuple[Georeference | None, slice]:
        """Where the band lies, and the order of its rows that puts north at the top."""
        width, turn_x, x, turn_y, height, y = self.transform
        if turn_x or turn_y or width <= 0 or not height:
            raise InputError("The raster is rotated or mirrored. Warp it to a north-up grid first.")
        if tuple(self.transform) == NO_TRANSFORM and not self.crs:
            return None, slice(None)
        south_up = height > 0
        top = y + height * len(self.values) if south_up else y
        where = Georeference(x=x, y=top, resolution=(width, abs(height)), crs=self.crs)
        return where, slice(None, None, -1 if south_up else 1)

    def _scaled(self, stored: NDArray[Any]) -> NDArray[Any]:
        if (self.scale, self.offset) == (1, 0):
            return stored
        if not self.scale or not math.isfinite(self.scale + self.offset):
            raise InputError(f"The band's scale, {self.scale}, or its offset is damaged.")
        with np.errstate(over="ignore", invalid="ignore"):
            return stored.astype(np.float64) * self.scale + self.offset


def shows_colours(red: NDArray[Any], green: NDArray[Any], blue: NDArray[Any]) -> bool:
    """Whether three bands of bytes are a picture. Three years of land cover agree in most cells."""
    is_alike = (red == green) & (green == blue)
    is_backdrop = is_alike & ((red == 0) | (red == 255))
    return bool(2 * np.count_nonzero(is_alike & ~is_backdrop) < np.count_nonzero(~is_backdrop))


def _count(valid: NDArray[np.bool_] | None) -> int | None:
    return None if valid is None else int(np.count_nonzero(valid))
