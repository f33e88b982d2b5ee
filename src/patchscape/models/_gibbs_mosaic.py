"""Mosaics around points that repel each other."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..grid.distances import tessellation
from ..support.parameters import Number
from ..support.streams import Rng, Stream
from ..surfaces.declaration import declared
from ..surfaces.scaling import Surface
from ._chance import stream_of, uniforms

_SWEEPS = 3
_MOST_MISSES = 300


@declared(
    "Gibbs mosaic",
    has_plateaus=True,
    source="After method 2 of {Gaucherel2008}, as the R package NLMR credits it.",
    elements=Number("Elements", 1, 200_000, 1, end=500),
    regularity=Number("Regularity", 0, 1),
)
def gibbs_mosaic(
    shape: Sequence[int],
    elements: int = 60,
    regularity: float = 0.9,
    *,
    mask: Any = None,
    rng: Rng = None,
) -> Surface:
    """A Voronoi mosaic of evenly sized parts, around points that keep their distance.

    The points follow a hard-core Gibbs process. No two are nearer than `regularity` times 0.75
    times the square root of the area for each; where so many do not fit, that distance shrinks.

    Parameters
    ----------
    elements
        The number of points, and so of parts. It cannot be above the number of cells.
    regularity
        How strongly the points keep apart. At 0 they lie at random.

    Examples
    --------
    >>> from patchscape import models
    >>> surface = models.gibbs_mosaic((30, 40), elements=12, rng=1)
    >>> len(set(surface.flat))  # a value for each part
    12
    """
    rows, cols = shape
    if elements > rows * cols:
        raise InputError(f"elements is {elements:,}, but there are only {rows * cols:,} cells.")
    gap = max(regularity * 0.75 * math.sqrt(rows * cols / elements), 1)
    stream = Stream(stream_of(rng, 0))
    side = math.ceil(gap)  # of the boxes, so that a point too near is in one of the nine around
    points: list[tuple[int, int]] = []
    boxes: dict[tuple[int, int], list[tuple[int, int]]] = {}

    def box(point: tuple[int, int], dy: int = 0, dx: int = 0) -> list[tuple[int, int]]:
        return boxes.setdefault((point[0] // side + dy, point[1] // side + dx), [])

    def proposal() -> tuple[int, int] | None:
        """A random point, or None if it is too near another."""
        y = stream.below(rows)
        x = stream.below(cols)
        for dy, dx in itertools.product((-1, 0, 1), repeat=2):
            for other_y, other_x in box((y, x), dy, dx):
                if (y - other_y) ** 2 + (x - other_x) ** 2 < gap * gap:
                    return None
        return y, x

    misses = 0
    while len(points) < elements:
        point = proposal()
        if point is None:
            misses += 1
        else:
            points.append(point)
            box(point).append(point)
            misses = 0
        if misses == _MOST_MISSES:
            gap = max(0.95 * gap, 1)
            misses = 0
    for _ in range(_SWEEPS):  # Metropolis moves, which forget the order of arrival
        for i in range(elements):
            box(points[i]).remove(points[i])
            points[i] = proposal() or points[i]
            box(points[i]).append(points[i])
    cells = np.array([y * cols + x for y, x in points])
    return tessellation(shape, cells, uniforms(stream_of(rng, 1), elements))
