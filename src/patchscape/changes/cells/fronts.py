"""Fronts that move over the land at uneven speeds. They decide which cells change first."""

from __future__ import annotations

import numpy as np

from ...grid.fronts import NEVER, advance
from ...support.blurring import UNIT, blurred, scaled
from ...support.streams import derive, draws, shorts
from .land import Array, Land, best_of_each

_WEIGHTS = (5, 5, 5, 5, 7, 7, 7, 7)  # a step over a corner is √2 times as long
_PACES = (16, 19, 23, 27)  # each is a quarter of a doubling
_DOUBLINGS = 10
# For each grain, from smooth to ragged: the weights, in eighths, of noise with these radii.
_RADII = (6, 2, 1)
_GRAINS = ((3, 0, 0), (6, 5, 0), (6, 8, 6), (3, 8, 18))
USUAL_GRAIN, FINEST_GRAIN = 1, len(_GRAINS) - 1


def paces_of(land: Land, slope: Array | None, grain: int, stream: int) -> Array:
    """Random but smooth. `slope` adds the terrain's part: each UNIT of it doubles the time."""
    rows, cols = land.shape
    level = np.zeros(land.shape, np.int64) if slope is None else slope.astype(np.int64)
    for radius, eighths in zip(_RADII, _GRAINS[grain], strict=True):
        if eighths:
            white = shorts(derive(stream, radius), rows * cols).reshape(rows, cols)
            level += scaled(blurred(white, radius)) * eighths // 8
    return land.flat(paces_at(level))


def paces_at(levels: Array) -> Array:
    """Each UNIT of a level doubles the pace, which is the time that a cell takes."""
    quarters = (levels * 4 // UNIT + 2 * _DOUBLINGS).clip(0, 4 * _DOUBLINGS)
    return np.asarray(np.array(_PACES, np.int32)[quarters & 3] << (quarters >> 2).astype(np.int32))


def arrival(land: Land, sources: Array, open_land: Array, paces: Array, stream: int) -> Array:
    """When a round front from the sources comes to each open cell.

    Open land that it cannot reach comes after all the rest, from a random cell of each piece.
    """
    starts = sources & land.beside(open_land, land.around)
    times = advance(starts, open_land, paces, land.around, _WEIGHTS).times
    times[sources] = 0
    if (left := open_land & (times == NEVER)).any():
        cells = np.flatnonzero(left)
        chances = (draws(stream, 0, len(cells)) >> np.uint64(1)).astype(np.int64)
        starts = np.zeros_like(left)
        starts[cells[best_of_each(land.pieces(left).labels[cells], chances)]] = True
        later = advance(starts, left, paces, land.around, _WEIGHTS).times
        times[left] = later[left] + times[times < NEVER].max(initial=0) + 1
    return times


def from_the_edge(land: Land, habitat: Array, is_loss: bool, paces: Array, stream: int) -> Array:
    """When each cell that may still change is reached: from outside for a loss, or from inside."""
    sources = land.inside & ~habitat if is_loss else habitat
    is_open = land.may_change & (habitat == is_loss)
    times = arrival(land, sources, is_open, paces, stream)
    # A cell goes with the last of its neighbours at the latest, or a slow one is left as a speck.
    cells = np.flatnonzero(is_open)
    last = np.zeros(len(cells), np.int64)
    for step in land.around[:4]:
        np.maximum(last, times[cells + step] * land.inside[cells + step], out=last)
    times[cells] = np.minimum(times[cells], last)
    return times
