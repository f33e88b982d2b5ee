"""The eight neighbours of a cell, each as (rows down, columns across).

In every order the four that share a side come first, so `[:connectivity]` gives those that touch.
There are three orders because each breaks ties in its own way, which stored recipes depend on.
"""

from __future__ import annotations

from collections.abc import Iterable

Offset = tuple[int, int]

READING_ORDER = ((-1, 0), (0, -1), (0, 1), (1, 0), (-1, -1), (-1, 1), (1, -1), (1, 1))
"""For solid growth and for change."""

CLOCKWISE_FROM_NORTH = ((-1, 0), (0, 1), (1, 0), (0, -1), (-1, 1), (1, 1), (1, -1), (-1, -1))
"""For repair and reshaping."""

CLOCKWISE_FROM_EAST = ((0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (1, -1), (-1, -1), (-1, 1))
"""For the neutral models."""

SIDES, CORNERS = CLOCKWISE_FROM_EAST[:4], CLOCKWISE_FROM_EAST[4:]


def flat_steps(offsets: Iterable[Offset], stride: int) -> tuple[int, ...]:
    """What each offset adds to a cell's place in a flat grid whose rows lie `stride` apart."""
    return tuple(down * stride + across for down, across in offsets)
