"""A patch as a thing that can be moved: its cells, and where they lie."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from ..grid.labels import find_patches

if TYPE_CHECKING:
    from numpy.typing import NDArray

Array: TypeAlias = "NDArray[Any]"


class Box(NamedTuple):
    """A rectangle of cells, by its first and last rows and columns."""

    top: int
    bottom: int
    left: int
    right: int

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom + 1), slice(self.left, self.right + 1)

    def widened(self, by: int, shape: tuple[int, ...]) -> Box:
        """With so many more cells on each side, as far as a grid of this shape has them."""
        return Box(
            max(self.top - by, 0),
            min(self.bottom + by, shape[0] - 1),
            max(self.left - by, 0),
            min(self.right + by, shape[1] - 1),
        )

    def holds(self, other: Box) -> bool:
        has_rows = self.top <= other.top and other.bottom <= self.bottom
        return has_rows and self.left <= other.left and other.right <= self.right

    def moved(self, down: int, across: int) -> Box:
        return Box(self.top + down, self.bottom + down, self.left + across, self.right + across)


class Patch(NamedTuple):
    """`cells` marks the patch within its `box`.

    `runs` has a column for each stretch of a row, in reading order: its row, and its first and
    last column. They are whole numbers, held as floats, whose squares are exact and quick.
    """

    cells: Array
    box: Box
    runs: Array
    area: int
    centre: tuple[float, float]

    @classmethod
    def of(cls, marked: Array, top: int, left: int) -> Patch:
        """The patch of the marked cells, in a part of the map that has this top left corner."""
        height, width = marked.shape
        framed = np.zeros((height, width + 2), bool)
        framed[:, 1:-1] = marked
        flat = framed.ravel()
        rows, ends = np.divmod(np.flatnonzero(flat[1:] != flat[:-1]).astype(np.int64), width + 2)
        rows, firsts, lasts = rows[::2], ends[::2], ends[1::2] - 1
        own = Box(int(rows[0]), int(rows[-1]), int(firsts.min()), int(lasts.max()))
        lengths = lasts - firsts + 1
        area = int(lengths.sum())
        centre = (
            top + int(rows @ lengths) / area,
            left + int((firsts + lasts) @ lengths) / (2 * area),
        )
        runs = np.array([rows + top, firsts + left, lasts + left], np.float64)
        return cls(marked[own.slices].copy(), own.moved(top, left), runs, area, centre)

    @property
    def radius(self) -> float:
        """That of a disc with the same area."""
        return math.sqrt(self.area / math.pi)

    @property
    def middle(self) -> tuple[int, int]:
        """The cell that holds its centre."""
        return round(self.centre[0]), round(self.centre[1])

    def step_to(self, row: int, col: int) -> tuple[int, int]:
        """How far down and across this cell is from its middle."""
        return row - self.middle[0], col - self.middle[1]

    def moved(self, down: int, across: int) -> Patch:
        runs = self.runs + np.array([[down], [across], [across]])
        centre = self.centre[0] + down, self.centre[1] + across
        return Patch(self.cells, self.box.moved(down, across), runs, self.area, centre)


def patches_of(marked: Array, connectivity: int) -> list[Patch]:
    """The patches that the marked cells of a map form, in reading order."""
    found = find_patches(marked, connectivity)
    labels, lengths = found.labels(), found.run_lengths.astype(np.int64)
    rows, firsts = np.divmod(np.cumsum(lengths) - lengths, marked.shape[1])
    order = np.argsort(found.run_patches, kind="stable")
    starts = np.flatnonzero(np.diff(found.run_patches[order], prepend=-1))
    sides = [
        np.minimum.reduceat(rows[order], starts),
        np.maximum.reduceat(rows[order], starts),
        np.minimum.reduceat(firsts[order], starts),
        np.maximum.reduceat((firsts + lengths - 1)[order], starts),
    ]
    boxes = {n: Box(*(int(side[n]) for side in sides)) for n in np.flatnonzero(found.values)}
    return [Patch.of(labels[box.slices] == n, box.top, box.left) for n, box in boxes.items()]
