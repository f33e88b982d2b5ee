"""Where the points of one grid lie on another, which may have another CRS."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..georeference import Georeference, known_place
from ..io.geotiff import backend
from ..io.part import Chooser, Shape, Window

if TYPE_CHECKING:
    from numpy.typing import NDArray

HUGE = 25_000_000
"""Of a raster with more cells than this, only the part over the map is read."""

_LATTICE = 17  # points along each side of a grid, by which its bounds in another CRS are found


def has_other_crs(ours: Georeference, theirs: Georeference) -> bool:
    if not ours.crs or not theirs.crs or ours.crs == theirs.crs:
        return False
    return not backend().same_crs(ours.crs, theirs.crs)


def is_in_degrees(crs: str | None) -> bool:
    return crs is not None and backend().is_geographic(crs)


def around(longitudes: Any, middle: float) -> Any:
    """The same meridians, by those of their numbers that are nearest to the middle."""
    with np.errstate(invalid="ignore"):
        return longitudes - 360 * np.round((longitudes - middle) / 360)


def on_their_side(xs: Any, theirs: Georeference, shape: Shape) -> Any:
    """On a grid in degrees, a longitude of -170 may be called 190."""
    middle = theirs.x + shape[1] * theirs.resolution[0] / 2
    is_far = bool(np.any(abs(xs - middle) > 180))
    return around(xs, middle) if is_far and is_in_degrees(theirs.crs) else xs


def lattice_of(where: Georeference, shape: Shape) -> tuple[NDArray[Any], NDArray[Any]]:
    """The x and y of points that are spread over a grid, from corner to corner."""
    down, across = np.mgrid[:_LATTICE, :_LATTICE].reshape(2, -1) / (_LATTICE - 1)
    width, height = where.resolution
    return where.x + across * shape[1] * width, where.y - down * shape[0] * height


def places_on(
    theirs: Georeference, shape: Shape, ours: Georeference, xs: Any, ys: Any
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Points in our CRS as rows and columns of their grid, counted from its corner."""
    if ours.crs and theirs.crs and has_other_crs(ours, theirs):
        xs, ys = backend().transform(ours.crs, theirs.crs, xs, ys)
    xs = on_their_side(xs, theirs, shape)
    return (theirs.y - ys) / theirs.resolution[1], (xs - theirs.x) / theirs.resolution[0]


def window_holding(rows: Any, cols: Any, shape: Shape, margin: int = 0) -> Window | None:
    """The cells of a grid that span these places, or None if it has none of them."""
    (top, bottom), (left, right) = (
        (max(math.floor(axis.min()) - margin, 0), min(math.ceil(axis.max()) + margin, size))
        for axis, size in zip((rows, cols), shape, strict=True)
    )
    return Window(top, left, bottom - top, right - left) if top < bottom and left < right else None


def part_under(where: Georeference | None, shape: Shape, least: int = HUGE) -> Chooser:
    """Chooses the part of a raster that lies under this grid, if the raster has so many cells."""

    def choose(theirs: Georeference | None, their_shape: Shape) -> Window | None:
        ours, theirs = known_place(where), known_place(theirs)
        if ours is None or theirs is None or math.prod(their_shape) <= least:
            return None
        rows, cols = places_on(theirs, their_shape, ours, *lattice_of(ours, shape))
        if not np.isfinite([rows, cols]).all():
            return None
        # The margin is for interpolation, and for sides that bulge between the points.
        margin = 2 + int(max(np.ptp(rows), np.ptp(cols))) // 200
        return window_holding(rows, cols, their_shape, margin) or Window(0, 0, 1, 1)

    return choose
