"""The rule of solid growth, as the tables that both kernels read.

A cell is drawn from the frontier as in flsgen's rule, but it begins a *step* of several cells:

1. The drawn cell brings the free cells that put it in a block of 2 x 2, so it is no thread.
2. Each cell that the patch now nearly surrounds follows, so no pinhole or crack is left.
3. So does a pocket of a few cells that the patch has shut in against a *wall*, which is another
   class or the outside.

A step on a straight edge along a row or column takes two cells, and one on a slanting edge takes
one. Patches would therefore grow into diamonds, were the first kind not held back: a cell that has
to bring others is usually put back, and another is drawn.

A drawn cell is *passed over* if no block is free, or if its step would make the patch too large.
When the frontier is empty, the earliest of those cells is *forced*: it is taken with as much of its
step as fits. So is a cell at a corner, if corners join cells and nothing else is left. A solid
patch therefore finds room wherever one of flsgen's would.

The tables are indexed by a cell's *surroundings*: bit i is set if the patch holds `RING[i]`.
Stored recipes depend on every entry.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ..grid.neighbours import READING_ORDER
from ..support.nodata import MATRIX

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .canvas import Canvas

RING = READING_ORDER
"""The rows and columns to each neighbour, in the order of `RankedTerrain.steps`."""

OPPOSITE = tuple(RING.index((-down, -across)) for down, across in RING)
SIDES = 0b1111

LARGEST_PINHOLE = 4  # cells
BESIDE_WALL = 2  # see `wall_nearness`

TURNS = 4
"""Where several blocks lack equally few cells, a random *turn* says which is tried first."""

LUCKY = 68
"""A cell that has to bring others is put back, unless a random byte is below this.

It was tuned until outlines ran equally often in every direction.
"""

TOUCHED, SURROUNDED = 1, 2
"""News for a cell: it joins the frontier, or it follows at once."""

_BLOCKS = ((0, 1, 4), (0, 2, 5), (3, 1, 6), (3, 2, 7))  # the two sides and the corner of each


def _is_nearly_surrounded(surroundings: int) -> bool:
    """Whether the patch lies on three sides of a cell, or on two sides and at three corners."""
    sides, corners = (surroundings & SIDES).bit_count(), (surroundings >> 4).bit_count()
    return sides >= 3 or (sides == 2 and corners >= 3)


@cache
def news_table() -> NDArray[np.uint8]:
    """For each neighbour of a cell that was taken, and its new surroundings: the news, or 0."""
    table = np.zeros((len(RING), 256), np.uint8)
    for neighbour, back in enumerate(OPPOSITE):
        table[neighbour, np.arange(256) & SIDES == 1 << back] = TOUCHED
    table[:, [_is_nearly_surrounded(surroundings) for surroundings in range(256)]] = SURROUNDED
    return table


@cache
def telling_table() -> NDArray[np.uint8]:
    """For the surroundings of a cell that is taken: the bits that each neighbour gains, or 0.

    To save time, a neighbour at a corner is told only if this cell's own surroundings show that
    the patch is at its side. In return, a neighbour at a side is told of the corners next to it.
    """
    table = np.zeros((256, len(RING)), np.uint8)
    held = [np.arange(256) >> neighbour & 1 for neighbour in range(len(RING))]
    for one, other, corner in _BLOCKS:
        table[held[one] | held[other] == 1, corner] = 1 << OPPOSITE[corner]
        for side, across in ((one, other), (other, one)):
            seen_from_side = RING[across][0] - RING[side][0], RING[across][1] - RING[side][1]
            table[:, side] |= 1 << OPPOSITE[side]
            table[held[across] == 1, side] |= 1 << RING.index(seen_from_side)
    table[np.transpose(held) == 1] = 0
    return table


@cache
def block_table() -> NDArray[np.uint8]:
    """For each surroundings and turn: the neighbours that each of the four blocks lacks, as bits.

    The blocks that lack the fewest come first.
    """
    whole = [sum(1 << neighbour for neighbour in block) for block in _BLOCKS]
    orders = [[whole[block ^ turn] for block in range(4)] for turn in range(TURNS)]
    lacking = [
        [sorted((block & ~held for block in order), key=int.bit_count) for order in orders]
        for held in range(256)
    ]
    return np.array(lacking, np.uint8)


def wall_nearness(canvas: Canvas) -> NDArray[np.uint8]:
    """For each cell: BESIDE_WALL, or 1 if it is one step further from a wall, or else 0.

    Pockets are looked for only there, which saves time.
    """
    size, row = len(canvas.cells), canvas.terrain.stride
    # The cells are the bits of one long number, which is many times as quick in a browser.
    walls = np.packbits(canvas.cells != MATRIX, bitorder="little")
    near, nearness = int.from_bytes(walls, "little"), np.zeros(size, np.uint8)
    for _ in range(BESIDE_WALL):
        near |= near << 1 | near >> 1 | near << row | near >> row
        packed = np.frombuffer(near.to_bytes(len(walls) + BESIDE_WALL * row, "little"), np.uint8)
        nearness += np.unpackbits(packed, count=size, bitorder="little")
    return nearness
