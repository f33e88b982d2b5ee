"""The cells that a change must leave alone, from classes, polygons or a raster."""

from __future__ import annotations

import os
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from ..io.files import naming
from ..io.outlines import is_outline, read_outline
from ..io.part import Part
from ..io.reading import read_raster
from ..io.tags import is_landscape
from ..support import checks
from ..support.notices import warn
from .clipping import cells_inside
from .extent import Extent
from .land_cover import check_is_no_picture, cover_of
from .overlay import part_under
from .resampling import described, mask_on_grid

if TYPE_CHECKING:
    from numpy.typing import NDArray


def is_class(value: Any, names: tuple[str, ...]) -> bool:
    """Whether it names a class and not a file. A name that is neither fails as a class."""
    if not isinstance(value, str):
        return isinstance(value, Integral)
    is_like_a_path = os.path.exists(value) or os.path.splitext(value)[1][1:].isalpha()
    return value in (*names, "matrix") or not is_like_a_path


def parts_of(protected: Any) -> list[Any]:
    """A list can mix classes, polygons and rasters. Rows of numbers are one raster."""
    is_mixture = isinstance(protected, list | tuple | set | range) or (
        checks.is_list(protected) and getattr(protected, "ndim", 2) == 1
    )
    if is_mixture and not any(isinstance(part, list | tuple) for part in protected):
        return list(protected)
    return [protected]


def cells_of_area(area: Any, extent: Extent) -> NDArray[np.bool_]:
    """Those inside polygons, in any class of a landscape, or with data other than 0 in a raster."""
    where, shape = extent.georeference, extent.shape
    with naming("protected"):
        if is_outline(area):
            return cells_inside(read_outline(area), where, shape, is_study_area=False)
        grid = read_raster(area, "It", Part(window=part_under(where, shape)))
        check_is_no_picture(grid)
        chosen = cover_of(grid).cells >= 0 if is_landscape(grid.tags) else grid.values != 0
        if grid.valid is not None:
            chosen &= grid.valid
        # An extent cannot be empty, so an empty raster is only checked for its place.
        theirs = Extent(grid.shape, chosen if chosen.any() else None, None, grid.georeference)
        cells = mask_on_grid(theirs, where, shape) & chosen.any()
    if not cells.any() and (chosen.any() or grid.window is not None):
        warn(
            f"{grid.path or 'The protected raster'} protects no cell of the map. It is "
            f"{described(grid.shape, grid.georeference)}, and the map is {described(shape, where)}."
        )
    return cells
