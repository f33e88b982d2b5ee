"""Least-cost fronts: when each cell is first reached from some sources, and from which cell.

`advance` counts in whole numbers, for change. `travel` counts in floats, for the neutral models.
They choose differently between ways of equal cost, and stored recipes depend on both.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from .neighbours import CLOCKWISE_FROM_EAST, CORNERS
from .padding import Padding
from .union_find import followed

if TYPE_CHECKING:
    from numpy.typing import NDArray

Array: TypeAlias = "NDArray[Any]"

NEVER = 1 << 62
"""The time of a cell that `advance` does not reach."""


class Front(NamedTuple):
    """For each cell: when the front came, and the cell before it on its way."""

    times: Array
    before: Array

    def way_to(self, cell: int) -> list[int]:
        """From the cell back to a source, which is left out."""
        cells, before = [], self.before.data
        while (earlier := before[cell]) != cell:
            cells.append(cell)
            cell = earlier
        return cells

    def origins(self) -> Array:
        return followed(self.before)


def advance(
    sources: Array,
    open_land: Array,
    paces: Array,
    steps: Sequence[int],
    weights: Sequence[int] = (1,) * 8,
) -> Front:
    """The quickest way from any source to each open cell. To enter a cell takes its pace.

    The grids are flat, with a rim that is not open.
    It is Dijkstra's method, but all the cells that are nearly the earliest move on together.
    """
    times = np.where(sources, np.int64(0), np.int64(NEVER))
    before = np.arange(len(times), dtype=np.int32)
    front, is_waiting = np.flatnonzero(sources), np.zeros(len(times), bool)
    stride = (
        2 * weights[0] * int(paces[open_land].sum(dtype=np.int64)) // max(int(open_land.sum()), 1)
    )
    while len(front):
        now = times[front]
        is_due = now <= now.min() + stride
        due, now, parts = front[is_due], now[is_due], [front[~is_due]]
        is_waiting[due] = False
        for step, weight in zip(steps, weights, strict=False):
            ahead = due + step
            then = now + paces[ahead] * weight
            sooner = np.flatnonzero(open_land[ahead] & (then < times[ahead]))
            ahead = ahead[sooner]
            times[ahead], before[ahead] = then[sooner], due[sooner]
            parts.append(ahead := ahead[~is_waiting[ahead]])
            is_waiting[ahead] = True
        front = np.concatenate(parts)
    return Front(times, before)


def travel(
    starts: NDArray[np.float64], costs: NDArray[np.float64], connectivity: int, by_length: bool
) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """The earliest arrival at each cell, and the flat index of the cell that it comes from.

    Travel may begin at a cell at its time in `starts`. Entering a cell takes its cost, which
    `by_length` stretches for a diagonal step. A cell where travel begins comes from itself.
    """
    padding, offsets = Padding(starts.shape), CLOCKWISE_FROM_EAST[:connectivity]
    times = padding.flat(starts, -np.inf)  # so the rim is never entered
    entry = padding.flat(costs)
    before = np.arange(times.size)
    active = np.flatnonzero(np.isfinite(times))
    queued = np.zeros(times.size, bool)
    while len(active):
        reached = []
        for offset, step in zip(offsets, padding.steps_to(offsets), strict=True):
            length = math.sqrt(2) if by_length and offset in CORNERS else 1
            beside = active + step
            arrival = times[active] + entry[beside] * length
            sooner = arrival < times[beside]
            beside = beside[sooner]
            times[beside] = arrival[sooner]
            before[beside] = active[sooner]
            reached.append(beside[~queued[beside]])
            queued[beside] = True
        active = np.concatenate(reached)
        queued[active] = False
    rows, cols = padding.rows_and_columns(padding.grid(before))
    return padding.grid(times), rows * starts.shape[1] + cols
