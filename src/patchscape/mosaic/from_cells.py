"""A mosaic of the patches that some cells already hold, where no growth has made them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..grid.labels import find_patches
from ..growth.canvas import Canvas
from ..growth.kernels import choose_kernel
from ..growth.ranked_terrain import rank_terrain
from ..io.raster import Raster
from ..options import GrowthOptions
from ..rasters.extent import Extent
from ..structure import ClassStructure, Structure
from ..support.nodata import NODATA
from .loops import loops_of
from .patches import Array, Mosaic


def mosaic_from_cells(
    cells: Array,
    spatial: Sequence[Mapping[str, Any]],
    options: GrowthOptions,
    stream: int,
    kernel: str,
    *,
    heights: Array | None = None,
    movable: Array | None = None,
) -> tuple[Mosaic, str]:
    """The mosaic, and the name of the kernel that was chosen for it.

    The cells are numbered as a landscape's are, and `spatial` has the targets of each class, in
    cells. Patches prefer low `heights`. If `movable` is given, reshaping changes no other cell.
    """
    extent = Extent((cells.shape[0], cells.shape[1]), cells != NODATA)
    found = find_patches(cells, options.connectivity)
    classes = [
        ClassStructure(f"class {value}", found.areas[found.values == value].tolist(), spatial=own)
        for value, own in enumerate(spatial)
    ]
    structure = Structure(classes=classes, mask=extent)
    surface = Raster(np.zeros(cells.shape, np.int32) if heights is None else heights)
    terrain = rank_terrain(extent, surface, False, stream)
    canvas = Canvas(terrain, options, stream)
    terrain.window(canvas.cells)[:] = cells
    name = choose_kernel(kernel, structure, options.solid).name  # type: ignore[attr-defined]
    mosaic = Mosaic(canvas, structure, stream, loops_of(name))
    if movable is not None:
        mosaic.movable = mosaic.padded(movable)
    return mosaic, name
