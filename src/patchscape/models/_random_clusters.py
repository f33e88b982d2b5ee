"""Modified random clusters."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..grid.distances import nearest
from ..grid.labels import find_patches
from ..grid.neighbours import CORNERS, SIDES
from ..grid.padding import Padding
from ..support.parameters import Choice, Number
from ..support.streams import Rng, shorts
from ..surfaces.declaration import declared
from ..surfaces.scaling import Surface
from ._chance import stream_of, uniforms


@declared(
    "Modified random clusters",
    has_plateaus=True,
    source="The method of {Saura2000}. The other cells are filled from the nearest cluster, as "
    "in the adaptation by {Etherington2015}.",
    probability=Number("Probability", 0.01, 1, end=0.65),
    connectivity=Choice("Cluster neighbours", (4, 8)),
)
def random_clusters(
    shape: Sequence[int],
    probability: float = 0.55,
    connectivity: int = 4,
    *,
    mask: Any = None,
    rng: Rng = None,
) -> Surface:
    """The clusters of a percolation map get random values, and spread over the rest.

    Clusters grow quickly as `probability` nears 0.59, or 0.41 with 8 neighbours. Each other cell
    joins its nearest cluster.

    Parameters
    ----------
    probability
        The probability that a cell is marked in the percolation map.
    connectivity
        The neighbours that join marked cells into a cluster: the 4 at a cell's sides, or all 8.

    Examples
    --------
    >>> from patchscape import models
    >>> surface = models.random_clusters((30, 40), probability=0.5, rng=1)
    >>> len(set(surface.flat))  # a value for each cluster
    84
    """
    chances = uniforms(stream_of(rng, 0), *shape)
    marked = chances <= max(probability, chances.min())
    patches = find_patches(marked, connectivity)
    values = uniforms(stream_of(rng, 1), len(patches.areas)).astype(np.float32)
    padding = Padding(shape, width=2)
    sources = padding.flat(np.where(patches.values, values, 0).take(patches.labels()))
    filled = sources.copy()
    left = np.flatnonzero(padding.flat(~marked))
    # Most cells have several clusters equally near. Any fixed choice would favour a direction.
    for number, ring in enumerate((SIDES, CORNERS, [(2 * dy, 2 * dx) for dy, dx in SIDES])):
        steps = np.array(padding.steps_to(ring) * 2)
        turns = shorts(stream_of(rng, 2, number), len(left)) & 3
        for turn in range(4):
            found = sources[left + steps[turns + turn]]
            filled[left] = found
            still_empty = found == 0
            left, turns = left[still_empty], turns[still_empty]
    surface = padding.grid(filled)
    if len(left):
        _fill_far_cells(surface, marked, *padding.rows_and_columns(left))
    return surface


def _fill_far_cells(surface: Surface, marked: Any, rows: Any, cols: Any) -> None:
    if len(rows) > marked.size // 2000:
        down, across = nearest(marked)
        surface[rows, cols] = surface[down[rows, cols], across[rows, cols]]
        return
    for row, col in zip(rows.tolist(), cols.tolist(), strict=True):
        reach = 2
        best = np.inf
        while best > reach * reach:  # a nearer one may lie outside the window
            reach *= 2
            top, left = max(row - reach, 0), max(col - reach, 0)
            ys, xs = np.nonzero(marked[top : row + reach + 1, left : col + reach + 1])
            gaps = (ys + (top - row)) ** 2.0 + (xs + (left - col)) ** 2.0
            best = gaps.min(initial=np.inf)
        surface[row, col] = surface[ys[gaps.argmin()] + top, xs[gaps.argmin()] + left]
