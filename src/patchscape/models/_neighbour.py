"""The neighbour model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..grid.fronts import travel
from ..support.parameters import Choice, Number
from ..support.streams import Rng
from ..surfaces.declaration import declared
from ..surfaces.scaling import Surface
from ._chance import lowest, stream_of, uniforms


@declared(
    "Neighbour model",
    has_plateaus=True,
    source="After {Scherer2016}, whom the R package NLMR credits with it.",
    categories=Number("Categories", 2, 1000, 1, end=8),
    p_neighbour=Number("Chance beside its kind", 0.01, 1),
    p_empty=Number("Chance elsewhere", 0.0001, 1, 0.0001, end=0.02, below="p_neighbour"),
    connectivity=Choice("Cluster neighbours", (4, 8)),
)
def neighbour(
    shape: Sequence[int],
    categories: int = 3,
    p_neighbour: float = 0.8,
    p_empty: float = 0.001,
    connectivity: int = 4,
    *,
    mask: Any = None,
    rng: Rng = None,
) -> Surface:
    """Categories take random cells in turn, far more readily beside their own kind.

    A drawn free cell is taken with `p_neighbour` if it touches the category, and else with
    `p_empty`. Each category gets an equal share of the cells, and the lowest gets what is left.

    Parameters
    ----------
    categories
        The number of categories. Their values are evenly spaced.
    p_neighbour
        The probability that a drawn cell is taken if it touches the category.
    p_empty
        The probability that a drawn cell is taken if it does not. Lower values give fewer and
        larger clusters.
    connectivity
        The neighbours that count as touching: the 4 at a cell's sides, or all 8.

    Examples
    --------
    >>> from patchscape import models
    >>> surface = models.neighbour((30, 40), categories=3, rng=1)
    >>> [int((surface == value).sum()) for value in (0, 0.5, 1)]
    [400, 400, 400]
    """
    free = np.ones(shape, bool) if mask is None else mask.copy()
    surface = np.zeros(shape, np.float32)
    # Drawing cells one by one equals giving each cell two exponential clocks: one runs from the
    # start, and one from the moment that a neighbour is taken.
    for category in range(categories - 1, 0, -1):
        waits = np.where(free, -np.log(uniforms(stream_of(rng, category), 2, *shape)), np.inf)
        starts = waits[0] / p_empty
        costs = waits[1] / (p_neighbour - p_empty)
        times, _ = travel(starts, costs, connectivity, by_length=False)
        taken = lowest(times, free, int(np.count_nonzero(free)) // (category + 1))
        surface[taken] = category
        free[taken] = False
    return surface
