"""The distance from each patch to the nearest other patch of its class, exactly.

Each run of cells looks at rows ever further away, until no row can be nearer than the best that
its patch has found. In each row a binary search gives the nearest foreign run on either side.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Runs(NamedTuple):
    """Stretches of a row that lie in one patch, in reading order, with their end columns."""

    patches: NDArray[Any]
    rows: NDArray[np.int64]
    firsts: NDArray[np.int64]
    lasts: NDArray[np.int64]


def nearest_neighbours(
    runs: Runs, kinds: NDArray[Any], shape: tuple[int, ...], cell: tuple[float, float]
) -> NDArray[np.float64]:
    """Between cell centres; NaN for a patch that is alone in its class."""
    height, width = shape
    classes = kinds[runs.patches].astype(np.int16)
    order = np.argsort(classes, kind="stable")
    patches, rows, firsts, lasts = (column[order] for column in runs)
    lines = classes[order].astype(np.int64) * 2 * height + rows  # no step reaches another class
    ends = lines * width + lasts
    # Each stretch of runs of one patch is skipped as a whole. Place -1 and the last are no run.
    begins = np.diff(patches, prepend=-1) != 0
    stretch = np.cumsum(begins) - 1
    bounds = np.append(np.flatnonzero(begins), len(patches))
    skips = np.append(bounds[stretch + 1], -1), np.append(bounds[stretch] - 1, -1)
    owners = np.append(patches, -1)
    their_lines = np.append(lines, -2 * height)
    best = np.full(len(kinds), np.inf)
    active = np.flatnonzero(np.bincount(kinds)[kinds[patches]] > 1)
    for step in range(height):
        active = active[best[patches[active]] > (step * cell[1]) ** 2]
        if not len(active):
            break
        own, first, last = patches[active], firsts[active], lasts[active]
        for line in (lines[active] + offset for offset in {step, -step}):
            right = np.searchsorted(ends, line * width + first)
            for at, skip in zip((right, right - 1), skips, strict=True):
                other = np.where(owners[at] == own, skip[at], at)
                hit = np.flatnonzero(their_lines[other] == line)
                other = other[hit]
                gap = np.maximum(firsts[other] - last[hit], first[hit] - lasts[other]).clip(0)
                np.minimum.at(best, own[hit], (gap * float(cell[0])) ** 2 + (step * cell[1]) ** 2)
    return np.where(np.isinf(best), np.nan, np.sqrt(best))
