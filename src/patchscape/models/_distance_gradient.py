"""Distance from sources."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..grid.distances import distances
from ..io.reading import read_raster
from ..io.tags import CLASSES_TAG
from ..landscape import Landscape
from ..support.nodata import MATRIX
from ..support.notices import warn
from ..support.parameters import Number
from ..support.streams import Rng
from ..surfaces.declaration import declared
from ..surfaces.scaling import Surface
from ._chance import distinct_cells, stream_of


@declared(
    "Distance gradient",
    source="As offered by NLMpy, the software of {Etherington2015}.",
    sources=Number("Sources", 1, 1_000_000, 1, end=100, or_raster=True),
)
def distance_gradient(
    shape: Sequence[int], sources: Any = 5, *, mask: Any = None, rng: Rng = None
) -> Surface:
    """The straight distance to the nearest source.

    `sources` is a number of random cells, or a raster whose non-zero cells are the sources. In a
    landscape of patchscape's, they are the cells of all its classes.

    Parameters
    ----------
    sources
        A raster of sources with the same shape, or the number of cells to draw as sources.

    Examples
    --------
    >>> from patchscape import models
    >>> surface = models.distance_gradient((30, 40), sources=3, rng=1)
    >>> int((surface == 0).sum())  # the sources themselves
    3
    """
    if isinstance(sources, int):
        cells = np.zeros(shape, bool)
        cells.flat[distinct_cells(stream_of(rng, 0), cells.shape, sources, "sources")] = True
    else:
        cells = _source_cells(sources)
    if cells.shape != tuple(shape) or not cells.any():
        raise InputError(f"sources must have the shape {tuple(shape)}, and a cell that is not 0.")
    return distances(cells)


def _source_cells(raster: Any) -> Any:
    grid = read_raster(raster, "sources")
    is_landscape = isinstance(raster, Landscape) or CLASSES_TAG in grid.tags
    inside = np.ones(grid.shape, bool) if grid.valid is None else grid.valid
    if not is_landscape and grid.values[inside].min(initial=0) == MATRIX:
        warn("In sources, -1 is a source and 0 is not. For a landscape's patches, give array >= 0.")
    background = MATRIX if is_landscape else 0
    return inside & (grid.values != background)
