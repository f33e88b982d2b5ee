"""Nearest-element mosaics."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..grid.distances import tessellation
from ..support.parameters import Number
from ..support.streams import Rng
from ..surfaces.declaration import declared
from ..surfaces.scaling import Surface
from ._chance import distinct_cells, stream_of, uniforms


@declared(
    "Voronoi mosaic",
    has_plateaus=True,
    source="Used as a neutral model by {Gaucherel2008} (method 1), and offered by NLMpy, the "
    "software of {Etherington2015}.",
    elements=Number("Elements", 1, 2_000_000, 1, end=500),
)
def voronoi(
    shape: Sequence[int], elements: int = 60, *, mask: Any = None, rng: Rng = None
) -> Surface:
    """Each cell takes the random value of the nearest of some random points.

    Parameters
    ----------
    elements
        The number of points, and so of parts. It cannot be above the number of cells.

    Examples
    --------
    >>> from patchscape import models
    >>> surface = models.voronoi((30, 40), elements=12, rng=1)
    >>> len(set(surface.flat))  # a value for each part
    12
    """
    cells = distinct_cells(stream_of(rng, 0), tuple(shape), elements, "elements")
    return tessellation(shape, cells, uniforms(stream_of(rng, 1), elements))
