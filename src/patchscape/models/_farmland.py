"""Natural classes with farmed parcels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..support.parameters import Number
from ..support.streams import Rng
from ..surfaces.declaration import declared
from ..surfaces.scaling import Surface
from ._diamond_square import diamond_square
from ._partition import binary_space_partition


@declared(
    "Farmland and hills",
    has_plateaus=True,
    classes=("rock", "scrub", "forest", "pasture", "crops", "settlement"),
    source="Adapted from figure 6 of {Etherington2022bsp}, which has five classes where this has "
    "six.",
    patches=Number("Patches", 1, 2_000_000, 1, end=1500),
    farmed_from=Number("Farmed from height", 0, 100, 1, end=14),
    roughness=Number("Roughness", 0, 1),
)
def farmland(
    shape: Sequence[int],
    patches: int = 400,
    farmed_from: int = 9,
    roughness: float = 0.35,
    *,
    mask: Any = None,
    rng: Rng = None,
) -> Surface:
    """Natural classes follow the elevation, and farmed parcels fill the lowland.

    The elevation is `diamond_square` with this roughness and seed. A partition has the probability
    (1 - elevation) ** 4, and its patches of height `farmed_from` or more are farmed. The values
    0, 0.2, ... 1 are rock, scrub, forest, pasture, crops and settlement.

    Parameters
    ----------
    patches
        The number of rectangles that the whole map is cut into, farmed or not.
    farmed_from
        The number of cuts after which a rectangle is small enough to be farmed. Lower values
        give more farmland.
    roughness
        How smooth the terrain is, as in `diamond_square`: lower values are rougher.

    Examples
    --------
    >>> from patchscape import models
    >>> surface = models.farmland((60, 80), patches=200, rng=1)
    >>> farmed = surface > 0.5  # pasture, crops and settlement
    >>> round(float(farmed.mean()), 2)
    0.17
    """
    elevation = diamond_square(shape, roughness, rng=rng)
    lowness = np.square(np.square(1 - elevation))
    tree = binary_space_partition(shape, patches, probability=lowness, rng=rng)
    natural = 2 - np.digitize(elevation, [0.55, 0.8])
    farmed = 3 + np.digitize(tree.surface(), [0.5, 0.92])
    return np.where(tree.heights >= farmed_from, farmed, natural) / 5
