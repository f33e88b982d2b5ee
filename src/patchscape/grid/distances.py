"""The nearest source of every cell, exactly, by the lower envelope of parabolas.

The method is Felzenszwalb and Huttenlocher's (2012), run on all the rows at once.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray


def nearest(sources: NDArray[np.bool_]) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The row and the column of each cell's nearest source. There must be one."""
    xs = np.flatnonzero(sources.any(axis=0))
    if len(xs) > 2 * np.count_nonzero(sources.any(axis=1)):  # the loop is over these
        across, down = nearest(sources.T)
        return down.T, across.T
    rows, cols = sources.shape
    held, ys = sources.T[xs], np.arange(rows, dtype=np.int32)
    above = np.maximum.accumulate(np.where(held, ys, -2 * rows), axis=1)
    below = np.minimum.accumulate(np.where(held, ys, 3 * rows)[:, ::-1], axis=1)[:, ::-1]
    source_rows = np.where(ys - above <= below - ys, above, below)
    owners, starts = _envelope(xs, (source_rows - ys).astype(np.float64) ** 2)
    edges = np.clip(np.ceil(starts), 0, cols).astype(np.intp)
    lengths = np.diff(edges, append=cols).ravel()
    found = source_rows[owners, ys[:, np.newaxis]], xs[owners]
    down, across = (np.repeat(a.astype(np.int32), lengths).reshape(rows, cols) for a in found)
    return down, across


def _envelope(xs: NDArray[Any], gaps: NDArray[np.float64]) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each row, the columns that are nearest in turn, and where each starts to be."""
    count, rows = gaps.shape
    heights, every = gaps + xs[:, np.newaxis] ** 2.0, np.arange(rows)
    owners, starts = np.zeros(rows * count, np.intp), np.full(rows * count, -np.inf)
    tops = every * count  # of each row's stack
    for column in range(1, count):
        crossings, unsettled = np.empty(rows), every
        while len(unsettled):
            at = tops[unsettled]
            rival = owners[at]
            rise = heights[column, unsettled] - heights[rival, unsettled]
            crossings[unsettled] = crossing = rise / (2 * (xs[column] - xs[rival]))
            unsettled = unsettled[crossing <= starts[at]]
            tops[unsettled] -= 1
        tops += 1
        owners[tops], starts[tops] = column, crossings
    depths = tops - every * count
    kept = np.s_[:, : depths.max() + 1]
    starts = np.where(
        np.arange(count) <= depths[:, np.newaxis], starts.reshape(rows, count), np.inf
    )
    return owners.reshape(rows, count)[kept], starts[kept]


def distances(sources: NDArray[np.bool_]) -> NDArray[np.float64]:
    down, across = nearest(sources)
    rows, cols = np.ogrid[: float(sources.shape[0]), : float(sources.shape[1])]
    squares, others = down - rows, across - cols
    squares *= squares
    others *= others
    squares += others
    result: NDArray[np.float64] = np.sqrt(squares, out=squares)
    return result


def tessellation(shape: Any, cells: NDArray[Any], values: NDArray[Any]) -> NDArray[np.float32]:
    """Each cell takes the value of the nearest of these cells, which are flat indices."""
    sources, marked = np.zeros(shape, bool), np.empty(shape, np.float32)
    sources.flat[cells], marked.flat[cells] = True, values
    down, across = nearest(sources)
    return np.asarray(marked.take(down * shape[1] + across))
