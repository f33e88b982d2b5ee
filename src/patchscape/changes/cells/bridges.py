"""The shortest ways between neighbouring patches, and the patches that those join."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...grid.fronts import NEVER, Front, advance
from ...grid.union_find import followed
from .land import Array, Land, Pieces, best_of_each


class Bridges:
    """It changes `habitat`. Bridge i joins the patches `ones[i]` and `others[i]`.

    It takes `lengths[i]` cells, which cost `costs[i]`. Patches that are joined form a *group*.
    `groups` names that of each patch, and `areas` has the area of each group.
    """

    def __init__(self, land: Land, habitat: Array, pieces: Pieces, prices: Array) -> None:
        self._steps, self._habitat = land.steps, habitat
        self._find(land, pieces, prices)
        self._labels = pieces.labels.copy()
        self.groups, self.areas = np.arange(len(pieces.areas)), pieces.areas.copy()
        self.count = pieces.count

    def _find(self, land: Land, pieces: Pieces, prices: Array) -> None:
        open_land = land.may_change & ~self._habitat
        front = advance(self._habitat & land.beside(open_land), open_land, prices, land.steps)
        self._meet(front, pieces.labels, land.steps, np.ones(len(open_land), np.int8))

    def _meet(self, front: Front, labels: Array, steps: Sequence[int], sizes: Array) -> None:
        """A bridge lies where the fronts of two patches meet. A place on it has so many cells."""
        self._front = front
        owners = np.where(front.times < NEVER, labels[front.origins()], 0)
        firsts, seconds = [], []
        for step in (step for step in steps if step > 0):
            one, other = owners[:-step], owners[step:]
            firsts.append(cells := np.flatnonzero((one != other) & (one > 0) & (other > 0)))
            seconds.append(cells + step)
        here, there = np.concatenate(firsts), np.concatenate(seconds)
        ends = np.sort(np.stack([owners[here], owners[there]]), axis=0).astype(np.int64)
        costs = front.times[here] + front.times[there]
        best = best_of_each(ends[0] * (int(labels.max()) + 1) + ends[1], -costs)
        self._here, self._there, self.costs = here[best], there[best], costs[best]
        self.ones, self.others = ends[:, best].astype(np.intp)
        self.lengths = self._behind(self._here, sizes) + self._behind(self._there, sizes)

    def _behind(self, cells: Array, sizes: Array) -> Array:
        counts, before = np.zeros(len(cells), np.int64), self._front.before
        active = np.arange(len(cells))
        while len(active):
            is_on_the_way = before[cells] != cells
            active, cells = active[is_on_the_way], cells[is_on_the_way]
            counts[active] += sizes[cells]
            cells = before[cells]
        return counts

    def cells_of(self, bridge: int) -> list[int]:
        """From one patch to the other."""
        way_to = self._front.way_to
        return way_to(int(self._here[bridge]))[::-1] + way_to(int(self._there[bridge]))

    def reach(self, bridge: int) -> tuple[list[int], list[int]]:
        """The cells that the bridge still lacks, and all the groups that those would join."""
        labels, whole = self._labels.data, self.cells_of(bridge)
        patches = {labels[cell + step] for cell in whole for step in self._steps} - {0}
        return [cell for cell in whole if not labels[cell]], sorted(
            {self._group_of(p) for p in patches}
        )

    def _group_of(self, patch: int) -> int:
        groups = self.groups.data
        while groups[patch] != patch:
            groups[patch] = groups[groups[patch]]
            patch = groups[patch]
        return patch

    def build(self, cells: list[int], groups: list[int]) -> None:
        """As `reach` gave them."""
        area = int(self.areas[groups].sum()) + len(cells)
        self._habitat[cells], self._labels[cells] = True, groups[0]
        self.groups[groups], self.areas[groups] = groups[0], 0
        self.areas[groups[0]] = area
        self.count -= len(groups) - 1

    def choices(self) -> tuple[Array, Array, Array]:
        """The bridges between unlike groups, with the areas at their two ends."""
        self.groups = followed(self.groups)
        ones, others = self.groups[self.ones], self.groups[self.others]
        bridges = np.flatnonzero(ones != others)
        return bridges, self.areas[ones[bridges]], self.areas[others[bridges]]
