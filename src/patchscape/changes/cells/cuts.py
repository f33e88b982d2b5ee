"""The places at which patches are most easily cut in two.

Habitat is first parted into *basins*, each around a cell that lies deep inside. Neighbouring basins
are then joined into ever larger *parts*, those with the longest boundary for their size first. The
last to join are therefore held together by necks. A cut takes one part out of its patch.
"""

from __future__ import annotations

from heapq import heapify, heappop, heappush

import numpy as np

from ...grid.fronts import advance
from ...grid.union_find import followed
from ...support.blurring import blurred
from ...support.streams import shorts
from .land import Array, Land, Pieces, best_of_each

_DEPTH = 64  # of one cell. Its noise is below that.


def _basins(land: Land, habitat: Array, grain: int, stream: int) -> tuple[Array, int]:
    """Each cell's basin, or -1. Grain is the radius of smoothing, and -1 keeps every cell apart."""
    uphill = np.arange(len(habitat), dtype=np.int32)
    cells = np.flatnonzero(habitat)
    if grain >= 0:
        shore = land.beside(habitat) & ~habitat
        rim = habitat & land.beside(shore)
        depth = advance(rim, habitat, np.ones(len(habitat), np.int32), land.steps).times
        depth = np.where(habitat, np.minimum(depth, 12) + 1, 0) * _DEPTH
        depth += shorts(stream, len(depth)) >> (10 - min(2 * grain, 4))
        if grain:
            depth = blurred(depth.reshape(-1, land.stride) * 16, grain).ravel()
        best = depth[cells]
        for step in land.steps:
            is_higher = habitat[cells + step] & (depth[cells + step] > best)
            best[is_higher] = depth[cells[is_higher] + step]
            uphill[cells[is_higher]] = cells[is_higher] + step
    is_peak = habitat & (uphill == np.arange(len(habitat), dtype=np.int32))
    numbers = np.cumsum(is_peak, dtype=np.int32) - 1
    return np.where(habitat, numbers[followed(uphill)], -1), int(is_peak.sum())


def _joined(sizes: list[int], pairs: Array, lengths: Array) -> tuple[list[int], list[int]]:
    """The parent and the boundary of each part. The basins come first, and `sizes` is extended."""
    beside: list[dict[int, int]] = [{} for _ in sizes]
    for one, other, length in zip(*pairs.tolist(), lengths.tolist(), strict=True):
        beside[one][other] = beside[other][one] = length
    boundaries, parents = [sum(each.values()) for each in beside], [-1] * len(sizes)
    parts = list(range(len(sizes)))  # the part that each basin now stands for

    def entry(one: int, other: int) -> tuple[float, int, int]:
        return -beside[one][other] / min(sizes[parts[one]], sizes[parts[other]]), one, other

    heapify(heap := [entry(one, other) for one, other in zip(*pairs.tolist(), strict=True)])
    while heap:
        _, one, other = listed = heappop(heap)
        if other not in beside[one]:
            continue
        if (current := entry(one, other)) > listed:
            heappush(heap, current)
            continue
        if len(beside[one]) < len(beside[other]):
            one, other = other, one
        first, second, shared = parts[one], parts[other], beside[one].pop(other)
        parents[first] = parents[second] = parts[one] = len(sizes)
        parents.append(-1)
        sizes.append(sizes[first] + sizes[second])
        boundaries.append(boundaries[first] + boundaries[second] - 2 * shared)
        del beside[other][one]
        for third, length in beside[other].items():
            del beside[third][other]
            beside[one][third] = beside[third][one] = beside[one].get(third, 0) + length
            heappush(heap, entry(one, third))
        beside[other] = {}
    return parents, boundaries


class Cuts:
    """It changes `habitat`. The parts are listed so that each comes just before all of its own.

    `areas` has those of the patches, as the cuts leave them. A cut may also break off crumbs, which
    it does not know of.
    """

    def __init__(self, land: Land, habitat: Array, pieces: Pieces, grain: int, stream: int) -> None:
        self._habitat, self._may_change = habitat, land.may_change
        self._pairs_per_cell = 1.4 if land.connectivity == 4 else 2.4
        basins, count = _basins(land, habitat, grain, stream)
        here, there = _boundary_pairs(land, basins)
        one, other = basins[here].astype(np.int64), basins[there].astype(np.int64)
        keys, lengths = np.unique((one * count + other)[one < other], return_counts=True)
        sizes = np.bincount(basins[habitat], minlength=count).tolist()
        parents, boundaries = _joined(sizes, np.stack(np.divmod(keys, max(count, 1))), lengths)
        places, self._ends = _listed_by_descent(parents)
        order = np.argsort(places)
        self.sizes, self._boundaries = (np.array(x, np.int64)[order] for x in (sizes, boundaries))
        self._parents = np.append(places, -1)[np.array(parents, np.intp)[order]]
        self.owners = np.zeros(len(sizes), np.int32)
        self.owners[places[basins[habitat]]] = pieces.labels[habitat]
        for part in np.flatnonzero(self._parents < 0).tolist():  # it ends with a basin
            self.owners[part : self._ends[part]] = self.owners[self._ends[part] - 1]
        self._is_whole, self.areas = self._parents >= 0, pieces.areas.copy()
        by_part = np.argsort(places[one], kind="stable")
        self._here, self._there = here[by_part], there[by_part]
        self._own_parts, self._other_parts = places[one][by_part], places[other][by_part]

    def choices(self) -> tuple[Array, Array, Array, Array]:
        """The parts that can be cut off, their areas, those of the rest, and rough costs."""
        rests = self.areas[self.owners] - self.sizes
        costs = np.maximum(self._boundaries / self._pairs_per_cell, 1)
        parts = np.flatnonzero(
            self._is_whole & (rests > 0) & (np.maximum(rests, self.sizes) > costs)
        )
        return parts, self.sizes[parts], rests[parts], costs[parts]

    def best(self, parts: Array, scores: Array) -> list[int]:
        """The places among these parts of the best cut of each patch, where that is any good."""
        tops = best_of_each(self.owners[parts], scores)
        tops = tops[(scores[tops] > 0) & (scores[tops] >= scores.max(initial=0) / 2)]
        return list(tops[np.argsort(-scores[tops], kind="stable")].tolist())

    def cut(self, part: int, most: int) -> int | None:
        """Remove the cells between a part and the rest, and count them. None if that cannot be."""
        self._is_whole[part], end = False, self._ends[part]
        span = slice(*np.searchsorted(self._own_parts, [part, end]))
        here, there, others = self._here[span], self._there[span], self._other_parts[span]
        is_link = ((others < part) | (others >= end)) & self._habitat[here] & self._habitat[there]
        here, there = here[is_link], there[is_link]
        owner, size = self.owners[part], int(self.sizes[part])
        is_larger = 2 * size > self.areas[owner]
        giver, other = (here, there) if is_larger else (there, here)
        cells = np.unique(np.where(self._may_change[giver], giver, other))
        if not len(cells) or len(cells) > most or not self._may_change[cells].all():
            return None
        self._habitat[cells] = False
        self.owners[part:end] = len(self.areas)
        self.areas = np.append(self.areas, size)
        self.areas[owner] -= size
        self.areas[-1 if is_larger else owner] -= len(cells)
        while (part := self._parents[part]) >= 0 and self.owners[part] == owner:
            self._is_whole[part] = False
        return len(cells)


def _boundary_pairs(land: Land, basins: Array) -> tuple[Array, Array]:
    """Each two neighbours in unlike basins, both ways round."""
    firsts, seconds = [], []
    for step in (step for step in land.steps if step > 0):
        one, other = basins[:-step], basins[step:]
        firsts.append(cells := np.flatnonzero((one != other) & (one >= 0) & (other >= 0)))
        seconds.append(cells + step)
    return np.concatenate(firsts + seconds), np.concatenate(seconds + firsts)


def _listed_by_descent(parents: list[int]) -> tuple[Array, Array]:
    """Each part's place in that list, and for each place, where the part's own ones end."""
    counts = [1] * len(parents)
    for part, parent in enumerate(parents):
        if parent >= 0:
            counts[parent] += counts[part]
    places, free, roots = [0] * len(parents), [0] * len(parents), 0
    for part in reversed(range(len(parents))):
        if (parent := parents[part]) < 0:
            places[part], roots = roots, roots + counts[part]
        else:
            places[part] = free[parent]
            free[parent] += counts[part]
        free[part] = places[part] + 1
    listed, ends = np.array(places, np.intp), np.empty(len(parents), np.intp)
    ends[listed] = listed + np.array(counts, np.intp)
    return listed, ends
