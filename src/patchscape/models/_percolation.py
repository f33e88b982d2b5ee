"""Simple percolation maps."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..support.parameters import Flag, Number
from ..support.streams import Rng
from ..surfaces.declaration import declared
from ..surfaces.scaling import Surface
from ._chance import lowest, stream_of, uniforms


@declared(
    "Percolation",
    has_plateaus=True,
    classes=("non-habitat", "habitat"),
    source="{Gardner1987} introduced it as a neutral landscape model.",
    probability=Number("Probability", 0, 1),
    exact=Flag("Exact count"),
)
def percolation(
    shape: Sequence[int],
    probability: float = 0.5,
    exact: bool = False,
    *,
    mask: Any = None,
    rng: Rng = None,
) -> Surface:
    """Each cell is habitat (1) with one probability.

    With `exact`, the habitat is that share of the cells inside the mask, to the nearest cell. So
    for a count n among L cells, give n / L.

    Parameters
    ----------
    probability
        The probability that a cell is habitat.
    exact
        True fixes the number of habitat cells. False draws each cell by itself, so that the
        number varies.

    Examples
    --------
    >>> from patchscape import models
    >>> surface = models.percolation((10, 10), probability=0.3, exact=True, rng=1)
    >>> int(surface.sum())
    30
    """
    chances = uniforms(stream_of(rng, 0), *shape)
    if not exact:
        return (chances < probability).astype(np.float32)
    inside = np.ones(shape, bool) if mask is None else mask
    count = int(probability * np.count_nonzero(inside) + 0.5)
    return lowest(chances, inside, count).astype(np.float32)
