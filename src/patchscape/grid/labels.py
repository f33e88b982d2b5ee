"""Patches as connected cells of one value, found with numpy alone.

The cells of each row are grouped into runs, and runs that touch between rows are joined.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .union_find import least_joined

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Patches:
    """The patches of every value, numbered in reading order: their `values` and `areas`.

    The runs cover the grid in reading order, and none goes past the end of a row.
    """

    values: NDArray[Any]
    areas: NDArray[np.int64]
    shape: tuple[int, ...]
    run_patches: NDArray[np.int32]
    run_lengths: NDArray[np.intp]

    def labels(self) -> NDArray[np.int32]:
        """The number of each cell's patch."""
        return np.repeat(self.run_patches, self.run_lengths).reshape(self.shape)


def find_patches(cells: NDArray[Any], connectivity: int) -> Patches:
    cols = cells.shape[1]
    begins = np.ones(cells.shape, bool)
    np.not_equal(cells[:, 1:], cells[:, :-1], out=begins[:, 1:])
    starts = np.flatnonzero(begins)
    runs = np.cumsum(begins, dtype=np.int32)
    runs -= 1

    # Two runs that overlap do so at the start of one of them.
    at = np.flatnonzero((cells[:-1] == cells[1:]) & (begins[:-1] | begins[1:]))
    upper, lower = [runs[at]], [runs[at + cols]]
    if connectivity == 8:  # a corner adds a link only where runs begin in both rows
        flat = cells.ravel()
        at = np.flatnonzero(begins[:-1] & begins[1:])
        at = at[at % cols > 0]
        for above, below in ((at - 1, at + cols), (at, at + cols - 1)):
            same = flat[above] == flat[below]
            upper.append(runs[above[same]])
            lower.append(runs[below[same]])
    roots = least_joined(len(starts), np.concatenate(upper), np.concatenate(lower))

    is_root = roots == np.arange(len(roots), dtype=np.int32)
    run_patches = (np.cumsum(is_root, dtype=np.int32) - 1)[roots]
    lengths = np.diff(starts, append=cells.size)
    areas = np.bincount(run_patches, lengths).astype(np.int64)
    return Patches(cells.ravel()[starts[is_root]], areas, cells.shape, run_patches, lengths)
