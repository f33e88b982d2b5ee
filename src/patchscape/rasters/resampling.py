"""A terrain moved onto the landscape's grid. Stored recipes depend on the interpolation."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..georeference import Georeference, aligned, known_place
from ..io.raster import Raster
from ..support.notices import warn
from .extent import Extent
from .overlay import has_other_crs, on_their_side, places_on
from .warp import Warp, warp_between

if TYPE_CHECKING:
    from numpy.typing import NDArray

_BAND = 1 << 18  # cells worked on at a time
HOW_TO_RESAMPLE = "To resample the terrain, give resample_terrain=True or --resample-terrain."


class OtherGrid(InputError):
    """The terrain could be resampled, but that was not asked for."""


def described(shape: tuple[int, int], where: Georeference | None) -> str:
    size = f"{shape[0]} x {shape[1]} cells"
    if where is None:
        return size
    width, height = where.resolution
    cell = f"{width:.10g}" if width == height else f"{width:.10g} by {height:.10g}"
    crs = f" in {where.crs}" if where.crs and len(where.crs) < 20 else ""
    return f"{size} of {cell} from ({where.x:.10g}, {where.y:.10g}){crs}"


def _both(extent: Extent, terrain: Raster) -> str:
    return (
        f"The terrain is {described(terrain.shape, terrain.georeference)}, "
        f"but the landscape is {described(extent.shape, extent.georeference)}."
    )


def lie_apart(one: Georeference | None, other: Georeference | None, shape: tuple[int, int]) -> bool:
    """Whether two grids of this shape are known to be at different places."""
    one, other = known_place(one), known_place(other)
    if one is None or other is None:
        return False
    return not aligned(one, other, shape) or has_other_crs(one, other)


def warn_if_apart(
    terrain: Georeference | None, where: Georeference, shape: tuple[int, int]
) -> None:
    if lie_apart(terrain, where, shape):
        warn(
            f"The terrain's cells are {described(shape, terrain)}, but the georeference makes the "
            f"landscape {described(shape, where)}. The terrain is used as if it lay there."
        )


def stretched(terrain: Raster, shape: tuple[int, int]) -> Georeference | None:
    """The place of a grid of this shape that covers the same ground as the terrain."""
    theirs = known_place(terrain.georeference)
    if theirs is None or shape == terrain.shape:
        return theirs
    (width, height), (rows, cols) = theirs.resolution, terrain.shape
    return theirs.replace(resolution=(width * cols / shape[1], height * rows / shape[0]))


def needs_resampling(extent: Extent, terrain: Raster, resample: bool) -> bool:
    """Whether the terrain lies on another grid. That is an error unless `resample` allows it."""
    ours, theirs = known_place(extent.georeference), known_place(terrain.georeference)
    if ours and theirs and has_other_crs(ours, theirs) and not resample:
        raise OtherGrid(
            f"{_both(extent, terrain)} Their CRSs differ, so resampling has to reproject it. "
            f"{HOW_TO_RESAMPLE}"
        )
    if terrain.shape == extent.shape and not lie_apart(ours, theirs, extent.shape):
        return False
    if not resample:
        raise OtherGrid(f"{_both(extent, terrain)} {HOW_TO_RESAMPLE}")
    return True


def warp_for(extent: Extent, terrain: Raster, stored: Warp | None) -> Warp | None:
    """For a terrain in another CRS, or whose longitudes count the other way round the Earth.

    One that was stored holds only for its own grid.
    """
    ours, theirs = known_place(extent.georeference), known_place(terrain.georeference)
    if stored is not None and (stored.shape, stored.where) == (extent.shape, ours):
        return stored
    if ours is None or theirs is None:
        return None
    sides = ours.x + np.array([0, extent.shape[1] * ours.resolution[0]])
    is_a_turn_away = (on_their_side(sides, theirs, terrain.shape) != sides).all()
    if has_other_crs(ours, theirs) or (is_a_turn_away and ours.crs):
        return warp_between(extent.shape, ours, theirs, terrain.shape)
    return None


def on_grid(
    extent: Extent, terrain: Raster, resample: bool, warp: Warp | None = None, smooth: bool = True
) -> Raster:
    """The terrain itself if it lies on the extent's grid; else resampled, if that is asked for.

    Unless it is `smooth`, each cell gets the value under its centre, and gaps stay gaps.
    """
    if not needs_resampling(extent, terrain, resample):
        return terrain
    ours, theirs = known_place(extent.georeference), known_place(terrain.georeference)
    (rows, cols), (their_rows, their_cols) = extent.shape, terrain.shape
    down, across = np.arange(rows) + 0.5, np.arange(cols) + 0.5
    if warp := warp_for(extent, terrain, warp):
        pass  # it takes the landscape's own rows and columns
    elif ours and theirs:
        down = (theirs.y - ours.y + down * ours.resolution[1]) / theirs.resolution[1]
        across = (ours.x - theirs.x + across * ours.resolution[0]) / theirs.resolution[0]
    else:  # the two cover the same ground
        down, across = down * their_rows / rows, across * their_cols / cols
        ours = ours or stretched(terrain, extent.shape)
    values, step = np.empty(extent.shape, np.float32 if smooth else float), max(_BAND // cols, 1)
    for top in range(0, rows, step):
        band = down[top : top + step]
        places = warp.places(band, across) if warp else (band[:, np.newaxis], across)
        values[top : top + step] = (_bilinear if smooth else _underneath)(terrain, *places)
    if np.isnan(values).all():
        raise InputError(f"{_both(extent, terrain)} They do not overlap.")
    return Raster(values, None, ours)


def warn_of_filled_gaps(extent: Extent, smooth: Raster, plain: Raster) -> None:
    """For one terrain that was resampled in both ways."""
    if plain.valid is None:
        return
    is_filled = ~plain.valid
    for cells in (smooth.valid, extent.inside):
        is_filled &= True if cells is None else cells
    if count := np.count_nonzero(is_filled):
        warn(f"The terrain has no data under {count:,} cells, which get the values beside them.")


def _underneath(terrain: Raster, down: NDArray[Any], across: NDArray[Any]) -> NDArray[Any]:
    """The value of the cell in which each place lies, or NaN."""
    rows, cols = terrain.shape
    at = down.clip(0, rows - 1).astype(np.intp), across.clip(0, cols - 1).astype(np.intp)
    has_data = (down >= 0) & (down < rows) & (across >= 0) & (across < cols)
    if terrain.valid is not None:
        has_data &= terrain.valid[at]
    return np.where(has_data, terrain.values[at], np.nan)


def _bilinear(terrain: Raster, down: NDArray[Any], across: NDArray[Any]) -> NDArray[Any]:
    """At these places, counted in cells from the corner. Nodata cells have no weight."""
    taps = []
    for places, size in zip((down, across), terrain.shape, strict=True):
        centred = (places - 0.5).clip(0, size - 1)
        first = centred.astype(np.intp)
        inside = (places >= 0) & (places <= size)
        share, second = centred - first, np.minimum(first + 1, size - 1)
        taps.append([(first, (1 - share) * inside), (second, share * inside)])
    total, weight = np.zeros((2, *np.broadcast_shapes(down.shape, across.shape)))
    for rows, row_weights in taps[0]:
        for cols, col_weights in taps[1]:
            at, weights = (rows, cols), row_weights * col_weights
            if terrain.valid is not None:
                weights *= terrain.valid[at]
            total += weights * np.where(weights > 0, terrain.values[at], 0)
            weight += weights
    return np.asarray(total / np.where(weight > 0, weight, np.nan))


def mask_on_grid(
    mask: Extent, where: Georeference | None, shape: tuple[int, int]
) -> NDArray[np.bool_]:
    """The cells of a grid whose centres lie inside a mask, which may have another grid and CRS."""
    inside = np.ones(mask.shape, bool) if mask.inside is None else mask.inside
    ours, theirs = known_place(where), known_place(mask.georeference)
    if mask.shape == shape and not lie_apart(ours, theirs, shape):
        return inside
    if ours is None or theirs is None:
        raise InputError(
            f"It is {described(shape, where)}, but the mask is "
            f"{described(mask.shape, mask.georeference)}. They need one size, or a place each."
        )
    down, across = np.arange(shape[0]) + 0.5, np.arange(shape[1]) + 0.5
    if has_other_crs(ours, theirs):
        places = warp_between(shape, ours, theirs, mask.shape).places(down, across)
    else:
        xs = ours.x + across * ours.resolution[0]
        turns = on_their_side(xs, theirs, mask.shape) - xs
        places = [
            (theirs.y - ours.y + down[:, np.newaxis] * ours.resolution[1]) / theirs.resolution[1],
            (ours.x - theirs.x + turns + across * ours.resolution[0]) / theirs.resolution[0],
        ]
    rows, cols = (
        (axis + 1).clip(0, size + 1).astype(np.intp)
        for axis, size in zip(places, mask.shape, strict=True)
    )
    return np.asarray(np.pad(inside, 1)[rows, cols])


def share_off_the_grid(mask: Extent, where: Georeference | None, shape: tuple[int, int]) -> float:
    """The share of a mask's inside that lies over a cell away from a grid, judged by a sample."""
    ours, theirs = known_place(where), known_place(mask.georeference)
    if ours is None or theirs is None:
        return 0
    step = max(max(mask.shape) // 200, 1)
    inside = np.ones(mask.shape, bool) if mask.inside is None else mask.inside
    down, across = (axis * step + 0.5 for axis in np.nonzero(inside[::step, ::step]))
    xs, ys = theirs.x + across * theirs.resolution[0], theirs.y - down * theirs.resolution[1]
    try:
        rows, cols = places_on(ours, shape, theirs, xs, ys)
    except InputError:  # a browser moves points one way only, and a whole world has no one place
        return 0
    is_on = (rows >= -1) & (rows <= shape[0] + 1) & (cols >= -1) & (cols <= shape[1] + 1)
    return 1 - float(is_on.mean()) if len(is_on) else 0
