"""Overlapping rectangles."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..support.parameters import Number
from ..support.streams import Rng
from ..surfaces.declaration import declared
from ..surfaces.scaling import Surface
from ._chance import stream_of, uniforms


@declared(
    "Rectangular clusters",
    has_plateaus=True,
    source="After {Gustafson1992}, whom the R package NLMR credits with it.",
    min_side=Number("Shortest side", 1, 100_000, 1, end=60),
    max_side=Number("Longest side", 1, 100_000, 1, end=120),
)
def rectangular_clusters(
    shape: Sequence[int],
    min_side: int = 10,
    max_side: int = 40,
    *,
    mask: Any = None,
    rng: Rng = None,
) -> Surface:
    """Random rectangles fall on each other until the map is covered.

    Their sides are uniform from `min_side` to `max_side` cells.

    Parameters
    ----------
    min_side
        The shortest side of a rectangle, in cells. It cannot be above `max_side`.
    max_side
        The longest side of a rectangle, in cells.

    Examples
    --------
    >>> from patchscape import models
    >>> surface = models.rectangular_clusters((30, 40), min_side=5, max_side=10, rng=1)
    >>> len(set(surface.flat))  # a value for each rectangle that shows
    79
    """
    if min_side > max_side:
        raise InputError(f"min_side, {min_side}, must not be above max_side, {max_side}.")
    surface = np.full(shape, np.nan, np.float32)
    layer = 0
    reach = np.array(shape, np.int64) + max_side - 1  # they overhang, or the rim would get fewer
    count = min(8 * int(reach.prod()) // (min_side + max_side) ** 2 + 1, 1_000_000)
    while (bare := np.isnan(surface)).any():
        chances = uniforms(stream_of(rng, layer), count, 5)
        starts = (chances[:, :2] * reach).astype(np.int64) - (max_side - 1)
        ends = starts + min_side + (chances[:, 2:4] * (max_side - min_side + 1)).astype(np.int64)
        boxes = np.clip(np.hstack([starts, ends]), 0, [*shape, *shape])
        # Each layer goes under the earlier ones, so only what would show needs to be painted.
        table = np.pad(bare.cumsum(1, np.int32).cumsum(0, np.int32), (1, 0))
        y0, x0, y1, x1 = boxes.T
        shows = table[y1, x1] - table[y0, x1] > table[y1, x0] - table[y0, x0]
        under = surface.copy()
        for (top, left, bottom, right), value in zip(
            boxes[shows].tolist(), chances[shows, 4].tolist(), strict=True
        ):
            under[top:bottom, left:right] = value
        np.copyto(surface, under, where=bare)
        layer += 1
    return surface
