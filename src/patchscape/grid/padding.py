"""A grid laid flat inside a rim, so that a step to a neighbour never needs a check of its bounds.

Growth and reshaping have a layout of their own, which their compiled loops read: each row shares
its rim with the next (`growth/ranked_terrain`, `mosaic/patches`).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .neighbours import Offset, flat_steps

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Padding:
    """For grids of this shape, with a rim of `width` cells. `stride` is the length of a row."""

    def __init__(self, shape: Sequence[int], width: int = 1) -> None:
        self.shape, self._width = (shape[0], shape[1]), width
        self.stride = shape[1] + 2 * width

    def flat(self, grid: NDArray[Any], rim: float = 0) -> NDArray[Any]:
        """A flat copy of the grid, with this value on its rim."""
        return np.pad(grid, self._width, constant_values=rim).ravel()

    def grid(self, flat: NDArray[Any]) -> NDArray[Any]:
        """A view of the cells inside the rim, in rows and columns."""
        inner = slice(self._width, -self._width)
        return flat.reshape(-1, self.stride)[inner, inner]

    def steps_to(self, offsets: Iterable[Offset]) -> tuple[int, ...]:
        """What each of these neighbours adds to a place in the flat grid."""
        return flat_steps(offsets, self.stride)

    def rows_and_columns(self, places: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """Where these places of the flat grid lie on the grid without its rim."""
        rows, cols = np.divmod(places, self.stride)
        return rows - self._width, cols - self._width
