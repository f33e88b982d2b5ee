"""The land on which one class changes, as flat grids with a rim of one cell."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from ...grid.labels import find_patches
from ...grid.neighbours import READING_ORDER
from ...grid.padding import Padding
from ...support.streams import draws

if TYPE_CHECKING:
    from numpy.typing import NDArray

Array: TypeAlias = "NDArray[Any]"


class Pieces(NamedTuple):
    """The patches of some habitat. They are numbered from 1, and 0 is no patch and has no area."""

    labels: NDArray[np.int32]
    areas: NDArray[np.int64]

    @property
    def count(self) -> int:  # type: ignore[override]
        return len(self.areas) - 1

    @property
    def product(self) -> int:
        return int((self.areas * self.areas).sum())


class Land(Padding):
    """`habitat` is the class before the change, and `may_change` the cells to lose or to gain."""

    def __init__(self, habitat: Array, may_change: Array, inside: Array, connectivity: int) -> None:
        super().__init__(habitat.shape)
        self.connectivity = connectivity
        self.habitat, self.may_change, self.inside = map(self.flat, (habitat, may_change, inside))
        self.around = self.steps_to(READING_ORDER)
        self.steps = self.around[:connectivity]

    def pieces(self, cells: Array) -> Pieces:
        found = find_patches(cells.reshape(-1, self.stride), self.connectivity)
        numbers = np.cumsum(found.values, dtype=np.int32) * found.values
        labels = np.repeat(numbers[found.run_patches], found.run_lengths)
        return Pieces(labels, np.append(np.int64(0), found.areas[found.values]))

    def beside(self, cells: Array, steps: tuple[int, ...] | None = None) -> Array:
        """These cells and their neighbours."""
        near = cells.copy()
        for step in steps or self.steps:
            if step > 0:
                near[step:] |= cells[:-step]
                near[:-step] |= cells[step:]
        return near

    def edge(self, habitat: Array) -> int:
        sides = (
            (habitat[step:] != habitat[:-step]) & self.inside[step:] & self.inside[:-step]
            for step in (1, self.stride)
        )
        return sum(int(np.count_nonzero(each)) for each in sides)

    def changed(self, cells: Array, habitat: Array | None = None) -> Array:
        """The habitat with these cells lost or gained."""
        result = (self.habitat if habitat is None else habitat).copy()
        result[cells] ^= True
        return result


def shuffled(items: Array, stream: int) -> Array:
    return items[np.argsort(draws(stream, 0, len(items)), kind="stable")]


def in_order(cells: Array, keys: Array) -> Array:
    """The cells from the lowest key up. Equal keys keep the order that their cells came in."""
    return cells[np.argsort(keys[cells], kind="stable")]


def best_of_each(groups: Array, scores: Array) -> Array:
    """For each group that occurs, the first place that has its highest score."""
    order = np.lexsort((-scores, groups))
    return np.asarray(order[np.diff(groups[order], prepend=-1) != 0])
