"""A piece of one value, such as a field, that several classes share is cut straight across.

Stored recipes depend on each constant and order here.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ..grid.labels import find_patches
from ..proportions import Proportions
from ..rasters.own_terrain import level_blocks
from ..support.nodata import MATRIX, NODATA

if TYPE_CHECKING:
    from numpy.typing import NDArray


def cut_plateaus_whole(cells: NDArray[np.int16], values: NDArray[Any], shares: Proportions) -> None:
    """Each class keeps its number of cells in each piece, and gets them together.

    A piece that is not speckled is left alone. So is a background, through which a straight cut
    would run across the whole map.
    """
    is_cut = (cells >= MATRIX) & (cells < len(shares.names))
    shared: set[Any] = set()
    for v, c, ok in ((values, cells, is_cut), (values.T, cells.T, is_cut.T)):
        shared |= set(np.unique(v[1:][(v[1:] == v[:-1]) & (c[1:] != c[:-1]) & ok[1:] & ok[:-1]]))
    for value in sorted(shared):
        level = is_cut & (values == value)
        labels = find_patches(level, 4).labels()
        wide = labels[:-1, :-1][level_blocks(level, level)]
        at = np.flatnonzero(level & np.isin(labels, wide))
        at = at[np.argsort(labels.flat[at], kind="stable")]
        for piece in np.split(at, np.flatnonzero(np.diff(labels.flat[at])) + 1):
            if len(np.unique(cells.flat[piece])) > 1 and 2 * len(piece) <= cells.size:
                _cut_again(cells, piece)


def _cut_again(cells: NDArray[np.int16], piece: NDArray[np.intp]) -> None:
    rows, cols = np.divmod(piece, cells.shape[1])
    rows, cols = rows - rows.min(), cols - cols.min()
    box = np.full((rows.max() + 1, cols.max() + 1), NODATA, np.int16)

    def count_parts(classes: NDArray[np.int16]) -> int:
        box[rows, cols] = classes
        return int(np.count_nonzero(find_patches(box, 4).values != NODATA))

    speckled = cells.flat[piece]
    best = min((speckled, *_straight_cuts(rows, cols, speckled)), key=count_parts)
    is_whole = count_parts(best) == len(np.unique(speckled))
    if is_whole or 4 * box.size <= cells.size:
        cells.flat[piece] = best


def _straight_cuts(
    rows: NDArray[Any], cols: NDArray[Any], classes: NDArray[np.int16]
) -> Iterator[NDArray[np.int16]]:
    """Across the longer side first. The first class gets the end at which it had more cells."""
    ordered = np.sort(classes)
    for along, across in ((rows, cols), (cols, rows))[:: 1 if rows.max() >= cols.max() else -1]:
        is_first = classes == ordered[0]
        leans_on = int(along[is_first].sum()) * len(along) > int(along.sum()) * int(is_first.sum())
        for lines in (along, -along)[:: -1 if leans_on else 1]:
            cut = np.empty_like(classes)
            # To and fro, as a plough goes, so that a line's end joins the start of the next.
            cut[np.lexsort((np.where(lines % 2, -across, across), lines))] = ordered
            yield cut
