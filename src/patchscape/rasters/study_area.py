"""Land cover as it was downloaded: one band of it, on the study area, and perhaps reprojected."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..georeference import Georeference
from ..io.files import reading
from ..io.outlines import Outline, is_outline, read_outline
from ..io.part import WHOLE, Part, Shape, Window
from ..io.raster import Raster, cut
from ..io.reading import RasterLike, place_and_shape, read_raster
from ..io.tags import is_landscape
from ..support.notices import warn
from .clipping import cells_inside, warn_if_off_the_map, window_around, window_of
from .extent import Extent, read_mask
from .land_cover import Cover, cover_of
from .overlay import HUGE, part_under
from .reprojection import Reprojection, reprojected
from .resampling import mask_on_grid, share_off_the_grid

if TYPE_CHECKING:
    from numpy.typing import NDArray

_FILL_VALUES = (0, 255)  # with which land cover is commonly padded to a rectangle


def clipped_cover(
    raster: RasterLike,
    mask: Any,
    crop: bool = False,
    where: Georeference | None = None,
    part: Part = WHOLE,
    reprojection: Reprojection | None = None,
) -> Cover:
    """The land cover, with nodata outside the mask. `where` takes the place of its georeference."""
    area, is_whole_area = _study_area(mask, raster, where)
    if crop and area is not None:
        part = part._replace(window=lambda own, shape: _window_for(area, where or own, shape))
    grid = read_raster(raster, part=part)
    if where is not None:
        grid = replace(grid, georeference=grid.window.place_on(where) if grid.window else where)
    with reading(grid.path or "The raster"):
        if reprojection is not None:
            grid = reprojected(grid, reprojection)
        if isinstance(area, Outline):
            grid = _masked(grid, cells_inside(area, grid.georeference, grid.shape))
        elif area is not None:
            grid = _masked(grid, mask_on_grid(area, grid.georeference, grid.shape))
            if is_whole_area:
                warn_if_off_the_map(share_off_the_grid(area, grid.georeference, grid.shape))
        if grid.valid is not None and not grid.valid.any():
            raise InputError("Every cell is nodata, or lies outside the mask.")
    if crop and grid.valid is not None:
        grid = cut(grid, window_of(grid.valid))
    return cover_of(grid)


def _study_area(
    mask: Any, raster: RasterLike, where: Georeference | None
) -> tuple[Outline | Extent | None, bool]:
    """The mask, and whether all of it was read. Of a huge one, only the part on the map is."""
    if mask is None or is_outline(mask):
        return (None if mask is None else read_outline(mask)), True
    windows = []

    def on_the_map(theirs: Georeference | None, their_shape: Shape) -> Window | None:
        if math.prod(their_shape) > HUGE:
            own, shape = place_and_shape(raster, "The raster")
            windows.append(part_under(where or own, shape)(theirs, their_shape))
        return windows[-1] if windows else None

    return read_mask(mask, part=Part(window=on_the_map)), not any(windows)


def _window_for(area: Outline | Extent, where: Georeference | None, shape: Shape) -> Window | None:
    if isinstance(area, Outline):
        return window_around(area, where, shape)
    if area.georeference is None or math.prod(shape) <= HUGE:
        return None
    filled = Window(0, 0, *area.shape) if area.inside is None else window_of(area.inside)
    return part_under(filled.place_on(area.georeference), (filled.rows, filled.cols))(where, shape)


def _masked(grid: Raster, inside: NDArray[np.bool_]) -> Raster:
    return replace(grid, valid=inside if grid.valid is None else inside & grid.valid)


def warn_of_padding(grid: Raster) -> None:
    """A code that fills the corners and most of the rim is likely to be no land at all."""
    values, (rows, cols) = grid.values, grid.shape
    if (
        grid.path is None
        or grid.valid is not None
        or is_landscape(grid.tags)
        or min(rows, cols) < 20
    ):
        return
    corners = values[:: rows - 1, :: cols - 1].ravel()
    rim = np.concatenate([values[0], values[-1], values[:, 0], values[:, -1]])
    for code in _FILL_VALUES:
        if (corners == code).sum() < 3 or (rim == code).mean() < 0.6:
            continue
        sample = values[:: rows // 200 + 1, :: cols // 200 + 1]
        if len(np.unique(sample)) > 3:  # on a map of one or two classes, it is their background
            warn(
                f"{grid.path}: The code {code} fills its corners and most of its rim, but is not "
                f"declared as nodata, so it counts as land. If it is not, give nodata={code} or "
                f"--nodata {code}."
            )
