"""The terrain and the mask, in the form that the kernels read.

Cells are numbered along a flat grid with a margin, so that a neighbour is always one addition
away. Each cell has a 64-bit *key* that sorts the lowest terrain last:

    32 bits of terrain | random bits that break ties | the cell's number

So a frontier is just a sorted list of integers, and the terrain is never sorted as a whole.
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ..errors import InputError, PatchscapeWarning
from ..frame import Frame
from ..grid import Grid
from ..streams import Purpose, derive, words

if TYPE_CHECKING:
    from numpy.typing import NDArray

MARGIN = 4  # above, below, and between rows. Stored recipes depend on it, through the tie bits.

Cell = TypeVar("Cell", bound=np.generic)


@dataclass(frozen=True, eq=False)
class Ground:
    frame: Frame
    keys: NDArray[np.uint64]
    land: NDArray[np.uint32]  # the numbers of the cells inside the mask, ascending

    @property
    def stride(self) -> int:
        return self.frame.shape[1] + MARGIN

    @property
    def number_bits(self) -> int:
        """The bits of a key that hold the cell's number."""
        return (1 << len(self.keys).bit_length()) - 1

    def window(self, flat: NDArray[Cell]) -> NDArray[Cell]:
        """A view of a flat grid as rows and columns, without the margin."""
        return _window(flat, self.frame.shape[1])

    def steps(self, connectivity: int) -> tuple[int, ...]:
        """What to add to a cell's number to reach each neighbour."""
        row = self.stride
        corners = (-row - 1, -row + 1, row - 1, row + 1) if connectivity == 8 else ()
        return (-row, -1, 1, row, *corners)


def _window(flat: NDArray[Cell], cols: int) -> NDArray[Cell]:
    return flat[:-MARGIN].reshape(-1, cols + MARGIN)[MARGIN:-MARGIN, MARGIN:]


def prepare_ground(frame: Frame, terrain: Grid, invert: bool, seed: int) -> Ground:
    rows, cols = frame.shape
    _check_grids(frame, terrain)
    size = (rows + 2 * MARGIN) * (cols + MARGIN) + MARGIN

    def on_land(grid: NDArray[Cell]) -> NDArray[Cell]:
        return grid if frame.inside is None else grid[frame.inside]

    if frame.inside is None:
        land = _window(np.arange(size, dtype=np.uint32), cols).ravel()
    else:
        inside = np.zeros(size, bool)
        _window(inside, cols)[:] = frame.inside
        land = np.flatnonzero(inside).astype(np.uint32)
    levels = _levels(on_land(terrain.values))
    if not invert:
        np.invert(levels, out=levels)
    if terrain.valid is not None and (gaps := ~on_land(terrain.valid)).any():
        levels[gaps] = 0
        message = (
            f"The terrain has no data for {np.count_nonzero(gaps):,} cells of the landscape. "
            "They count as the highest ground, so patches reach them last."
        )
        warnings.warn(message, PatchscapeWarning, stacklevel=2)
    low = words(derive(seed, Purpose.TIES), len(land))
    low &= np.uint32(0xFFFFFFFF >> size.bit_length() << size.bit_length())
    low |= land
    keys = np.zeros(size, "<u8")
    halves = keys.view("<u4")
    for half, part in ((halves[::2], low), (halves[1::2], levels)):
        if frame.inside is None:
            _window(half, cols)[:] = part.reshape(rows, cols)
        else:
            half[land] = part
    return Ground(frame, keys.astype(np.uint64, copy=False), land)


def _levels(values: NDArray[Any]) -> NDArray[np.uint32]:
    """32-bit numbers above 0 in the order of the values, equal only where the values are."""
    with np.errstate(all="ignore"):
        single = np.add(values, 0, dtype=np.float32, casting="unsafe")  # -0.0 + 0 is 0.0
        exact = np.can_cast(values.dtype, np.float32) or np.array_equal(
            single.astype(values.dtype), values, equal_nan=True
        )
    if not exact:
        ranks = np.unique(values, return_inverse=True)[1].reshape(values.shape)
        return ranks.astype(np.uint32) + np.uint32(1)
    # A float's bits sort as it does, once the sign is set, or all are flipped if it is negative.
    bits: NDArray[np.int32] = single.view(np.int32)
    flips = bits >> 31
    flips |= np.int32(-(2**31))
    bits ^= flips
    return bits.view(np.uint32)


def _check_grids(frame: Frame, terrain: Grid) -> None:
    def described(shape: tuple[int, int], where: Any) -> str:
        size = f"{shape[0]} x {shape[1]} cells"
        if where is None:
            return size
        return f"{size} of {where.resolution[0]:.10g} from ({where.x:.10g}, {where.y:.10g})"

    ours, theirs = frame.georeference, terrain.georeference
    grids = (
        f"The terrain is {described(terrain.shape, theirs)}, "
        f"but the landscape is {described(frame.shape, ours)}."
    )
    if terrain.shape != frame.shape:
        raise InputError(f"{grids} Resample the terrain to the landscape's grid.")
    if ours and theirs and not ours._aligns_with(theirs, frame.shape):
        warnings.warn(f"{grids} They are matched cell by cell.", PatchscapeWarning, stacklevel=2)
