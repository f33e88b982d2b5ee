"""Least costs over a grid."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

SIDES = ((0, 1), (1, 0), (0, -1), (-1, 0))
CORNERS = ((1, 1), (1, -1), (-1, -1), (-1, 1))


def travel(
    starts: NDArray[np.float64], costs: NDArray[np.float64], connectivity: int, by_length: bool
) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """The earliest arrival at each cell, and the flat index of the cell that it comes from.

    Travel may begin at a cell at its time in `starts`. Entering a cell takes its cost, which
    `by_length` stretches for a diagonal step. A cell where travel begins comes from itself.
    """
    rows, cols = starts.shape
    times = np.pad(starts, 1, constant_values=-np.inf).ravel()  # so the rim is never entered
    entry, before = np.pad(costs, 1).ravel(), np.arange(times.size)
    active, queued = np.flatnonzero(np.isfinite(times)), np.zeros(times.size, bool)
    while len(active):
        reached = []
        for dy, dx in SIDES + CORNERS * (connectivity == 8):
            beside = active + (dy * (cols + 2) + dx)
            arrival = times[active] + entry[beside] * (math.sqrt(2) if by_length and dx * dy else 1)
            sooner = arrival < times[beside]
            beside = beside[sooner]
            times[beside], before[beside] = arrival[sooner], active[sooner]
            reached.append(beside[~queued[beside]])
            queued[beside] = True
        active = np.concatenate(reached)
        queued[active] = False
    inner = np.s_[1:-1, 1:-1]
    down, across = np.divmod(before.reshape(rows + 2, -1)[inner], cols + 2)
    return times.reshape(rows + 2, -1)[inner], (down - 1) * cols + across - 1
