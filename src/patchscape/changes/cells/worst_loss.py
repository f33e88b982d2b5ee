"""The loss that breaks habitat up the most. This is a heuristic.

It makes the cut that lowers the sum of the squared areas most for its cells, again and again. What
no cut is worth is taken from the largest patches.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...support.streams import derive
from .cuts import Cuts
from .fronts import from_the_edge
from .land import Array, Land, in_order
from .patch_areas import most_even

_GRAINS = ((2, 2, 1, 1, 1, 0, 0, 0), (1, 1, 0, 0, 0, 0), (0, 0, 0, 0))
_SMALL = 3000  # cells of habitat, up to which single cells are tried as basins too
_TINY, _TINY_TRIES = 150, 6


def severed(land: Land, amount: int, stream: int) -> Iterator[Array]:
    """Habitat with so many cells less, in several ways."""
    cells = int(land.habitat.sum())
    plans = [*_GRAINS, *[(-1,) * 4] * (cells <= _SMALL)] * (_TINY_TRIES if cells <= _TINY else 1)
    for number, grains in enumerate([(), *plans]):
        habitat = land.habitat.copy()
        for turn, grain in enumerate(grains):
            if left := amount - cells + int(habitat.sum()):
                cuts = Cuts(
                    land, habitat, land.pieces(habitat), grain, derive(stream, number, turn)
                )
                _cut(cuts, left, boldness=1 + number // len(_GRAINS) % 3)
        yield _levelled(land, habitat, amount - cells + int(habitat.sum()), stream)


def _cut(cuts: Cuts, left: int, boldness: int) -> None:
    """With more `boldness`, a large drop counts for more than a low cost."""
    while left:
        parts, sizes, rests, costs = cuts.choices()
        drops = (2.0 * sizes * rests + 2 * costs * np.maximum(sizes, rests)) * (costs <= 1.3 * left)
        scores = drops / (costs + (boldness - 1) * left)
        if not (chosen := cuts.best(parts, scores * (drops / costs > 2 * cuts.areas.max()))):
            return
        for at in chosen:
            left -= cuts.cut(int(parts[at]), left) or 0


def _levelled(land: Land, habitat: Array, more: int, stream: int) -> Array:
    """Take cells from the edges of the largest patches, until those are as small as can be."""
    if not more:
        return habitat
    pieces, cells = land.pieces(habitat), np.flatnonzero(habitat & land.may_change)
    spare = np.bincount(pieces.labels[cells], minlength=len(pieces.areas))
    kept = most_even(int(pieces.areas.sum()) - more, pieces.areas - spare, pieces.areas)
    times = from_the_edge(land, habitat, True, np.ones(len(habitat), np.int32), stream)
    cells = in_order(in_order(cells, times), pieces.labels)
    owners = pieces.labels[cells]
    ranks = np.arange(len(cells)) - np.searchsorted(owners, owners)
    return land.changed(cells[ranks < (pieces.areas - kept)[owners]], habitat)
