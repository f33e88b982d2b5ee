"""The patches that two maps have in common."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..grid.labels import find_patches

if TYPE_CHECKING:
    from numpy.typing import NDArray


def cells_in_place(
    before: NDArray[Any], after: NDArray[Any], values: Sequence[int], connectivity: int
) -> list[int]:
    """For each class, the cells of those patches that are exactly the same on both maps.

    Take the class on both maps together. A patch of that is such a one if no cell of it changed.
    """
    found = []
    for value in values:
        was, now = before == value, after == value
        together = find_patches(was | now, connectivity)
        is_same = together.values.copy()
        is_same[together.labels()[was != now]] = False
        found.append(int(together.areas[is_same].sum()))
    return found
