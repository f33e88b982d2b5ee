"""Distance from sources."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..nearest import distances
from ..streams import Rng
from ._chance import distinct_cells, stream_of
from ._declaration import Number, Surface, declared
from ._operations import as_surface


@declared("Distance gradient", sources=Number("Sources", 1, 1_000_000, 1, end=100, or_raster=True))
def distance_gradient(
    shape: Sequence[int], sources: Any = 5, *, mask: Any = None, rng: Rng = None
) -> Surface:
    """The straight distance to the nearest source.

    `sources` is a number of random cells, or an array whose non-zero cells are the sources.
    """
    if isinstance(sources, int):
        cells = np.zeros(shape, bool)
        cells.flat[distinct_cells(stream_of(rng, 0), cells.shape, sources, "sources")] = True
    else:
        cells = np.nan_to_num(as_surface(sources)) != 0
    if cells.shape != tuple(shape) or not cells.any():
        raise InputError(f"sources must have the shape {tuple(shape)}, and a cell that is not 0.")
    return distances(cells)
