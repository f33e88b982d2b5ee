"""What all the null maps of one real map share: the land that is open, and the patches to place."""

from __future__ import annotations

import math
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ...existing_map import ExistingMap
from ...grid.labels import find_patches
from ...rasters.extent import extent_of
from ...support.limits import check_patches
from ...support.nodata import NODATA
from ..model import NullModel, background_value, existing_map, moving_values

if TYPE_CHECKING:
    from numpy.typing import NDArray

NO_PATCH = -1


class Ground:
    """The patches that move are numbered from 0, the largest first.

    `moving` has the values of their classes, and a patch's *kind* is its class's place in that.
    """

    def __init__(
        self, start: ExistingMap, moving: tuple[int, ...], background: int, can_turn: bool
    ) -> None:
        self.real, self.connectivity = start.cells, start.connectivity
        self.moving, self.background = moving, background
        self.can_turn = can_turn  # by a quarter, which would distort a patch of oblong cells
        self.is_open = np.isin(self.real, [*moving, background])

    @cached_property
    def _patches(self) -> tuple[NDArray[np.int32], NDArray[np.int64], NDArray[np.intp]]:
        found = find_patches(self.real, self.connectivity)
        chosen = np.flatnonzero(np.isin(found.values, self.moving))
        check_patches(len(chosen))
        chosen = chosen[np.argsort(-found.areas[chosen], kind="stable")]
        numbers = np.full(len(found.areas), NO_PATCH, np.int32)
        numbers[chosen] = np.arange(len(chosen))
        kinds = np.searchsorted(self.moving, found.values[chosen])
        return numbers[found.labels()], found.areas[chosen], kinds

    @property
    def labels(self) -> NDArray[np.int32]:
        """The number of each cell's patch, or NO_PATCH."""
        return self._patches[0]

    @property
    def areas(self) -> NDArray[np.int64]:
        return self._patches[1]

    @property
    def kinds(self) -> NDArray[np.intp]:
        return self._patches[2]

    @cached_property
    def edges(self) -> NDArray[np.int64]:
        """The sides that each patch shares with another class."""
        edges = np.zeros(len(self.areas) + 1, np.int64)
        for cells, labels in ((self.real, self.labels), (self.real.T, self.labels.T)):
            is_edge = (cells[1:] != cells[:-1]) & (cells[1:] != NODATA) & (cells[:-1] != NODATA)
            for side in (labels[1:], labels[:-1]):
                edges += np.bincount(side[is_edge] - NO_PATCH, minlength=len(edges))
        return edges[1:]

    def cleared(self) -> NDArray[np.int16]:
        """The real map, with the background in place of the classes that move."""
        return np.where(self.is_open, np.int16(self.background), self.real)


_remembered = lru_cache(maxsize=1)(Ground)  # a test makes many null maps of one real map


def ground_of(model: NullModel) -> Ground:
    where = extent_of(model).georeference
    is_square = where is None or math.isclose(*where.resolution, rel_tol=0.01)
    return _remembered(
        existing_map(model), moving_values(model), background_value(model), is_square
    )
