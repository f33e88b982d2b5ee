"""Mosaic random fields."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..support.parameters import Number
from ..support.streams import Rng
from ..surfaces.declaration import declared
from ..surfaces.scaling import Surface
from ._chance import normals, stream_of, uniforms


@declared(
    "Mosaic field",
    has_plateaus=True,
    source="{Schwab2017} describe a general class of such fields, though the method is not "
    "theirs. NLMR, by {Sciaini2018}, offers one as a neutral model.",
    lines=Number("Lines", 1, 100_000, 1, end=300),
)
def mosaic_field(
    shape: Sequence[int], lines: int = 30, *, mask: Any = None, rng: Rng = None
) -> Surface:
    """Random straight lines each raise or lower all the land on one side.

    Parameters
    ----------
    lines
        The number of lines. Some may miss the map.

    Examples
    --------
    >>> from patchscape import models
    >>> surface = models.mosaic_field((30, 40), lines=3, rng=1)
    >>> len(set(surface.flat))  # a value for each facet between the lines
    6
    """
    rows, cols = shape
    steps = np.zeros((rows, cols + 1))
    every = np.arange(rows)
    chances = uniforms(stream_of(rng, 0), lines, 2) - 0.5
    heights = normals(stream_of(rng, 1), lines)
    for (turn, offset), height in zip(chances.tolist(), heights.round(6) * 2**20, strict=True):
        cos, sin = math.cos(math.pi * turn), math.sin(math.pi * turn)
        across = (offset * math.hypot(rows, cols) - (every - (rows - 1) / 2) * sin) / cos
        first = np.clip(np.ceil(across + (cols - 1) / 2), 0, cols).astype(np.intp)
        steps[every, first] += round(height)  # whole, so that a facet is exactly level
    return steps[:, :cols].cumsum(axis=1)
