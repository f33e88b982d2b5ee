"""Clusters of patches that bridges could join, and the best part of one for each budget."""

from __future__ import annotations

import math
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from .bridges import Bridges
from .land import Array

_MOST_LINKS = 6  # in one chain
_STEPS_OF_BUDGET = 500  # a larger budget is counted in coarser steps


class Link(NamedTuple):
    """A bridge to a patch. Its cost is counted in cells of the usual price."""

    patch: int
    length: int
    cost: float
    bridge: int


Chain = tuple[Link, ...]
Tree = dict[int, tuple[int, Link]]
"""Each patch of a cluster but its root, with its parent. A parent comes before its children."""


class BridgeGraph:
    def __init__(self, bridges: Bridges, usual_price: float) -> None:
        self.areas: list[int] = bridges.areas.tolist()
        self._links: list[list[Link]] = [[] for _ in self.areas]
        columns = bridges.ones, bridges.others, bridges.lengths, bridges.costs / usual_price
        rows = zip(*(column.tolist() for column in columns), strict=True)
        for bridge, (one, other, length, cost) in enumerate(rows):
            self._links[one].append(Link(other, length, cost, bridge))
            self._links[other].append(Link(one, length, cost, bridge))

    def roots(self, budget: int) -> list[int]:
        """The patches that a bridge within the budget starts from, the most promising first."""

        def promise(patch: int) -> float:
            links = (link for link in self._links[patch] if link.length <= budget)
            gains = ((self.areas[patch] + self.areas[k.patch]) * k.length / k.cost for k in links)
            return max(gains, default=0)

        return sorted(filter(promise, range(len(self.areas))), key=promise, reverse=True)

    def tree_from(self, root: int, budget: int, size: float, barred: set[int]) -> Tree:
        """Add the chain that brings the most area for its cost, up to this size of bridges."""
        tree: Tree = {}
        offers: list[tuple[float, int, int, Chain]] = []
        least_costs = dict.fromkeys((*barred, root), 0.0)

        def look_from(start: int) -> None:
            chains: list[tuple[float, int, int, int, Chain]] = [(0, 0, 0, start, ())]
            while chains:
                cost, minus_area, length, patch, chain = heappop(chains)
                if chain:
                    heappush(offers, (minus_area / cost, patch, start, chain))
                for link in self._links[patch] if len(chain) < _MOST_LINKS else ():
                    dearer, longer = cost + link.cost, length + link.length
                    if longer <= budget and dearer < least_costs.get(link.patch, math.inf):
                        least_costs[link.patch] = dearer
                        larger = minus_area - self.areas[link.patch] - link.length
                        heappush(chains, (dearer, larger, longer, link.patch, (*chain, link)))

        look_from(root)
        while offers and size > 0:
            _, _, parent, chain = heappop(offers)
            if any(link.patch in tree for link in chain):
                continue
            for link in chain:
                tree[link.patch], least_costs[link.patch] = (parent, link), 0
                parent, size = link.patch, size - link.length
            for link in chain:
                look_from(link.patch)
        return tree


def steps_in(budget: int) -> int:
    return min(budget, _STEPS_OF_BUDGET)


class Cluster:
    """`areas` has the largest connected part of a tree for each budget, which is found exactly."""

    def __init__(self, graph: BridgeGraph, root: int, tree: Tree, budget: int) -> None:
        room, owed = steps_in(budget) + 1, 0
        self._tree, self.patches = tree, {root, *tree}
        self._splits: dict[int, list[tuple[int, int, Array]]] = {
            patch: [] for patch in self.patches
        }
        self.areas, self._tops = np.zeros(room, np.int64), np.zeros((room, 2), np.intp)
        best = {patch: np.array([graph.areas[patch]], np.int64) for patch in self.patches}
        for patch in (*reversed(tree), root):
            own = best.pop(patch)
            spent = np.minimum(np.arange(room), len(own) - 1)
            is_better = own[spent] > self.areas
            self.areas[is_better] = own[spent[is_better]]
            self._tops[is_better, 0], self._tops[is_better, 1] = patch, spent[is_better]
            if patch != root:
                parent, link = tree[patch]
                price, owed = divmod(owed + link.length * steps_in(budget), budget)
                best[parent], given = combined(best[parent], own, price, room)
                self._splits[parent].append((patch, price, given))

    def bridges(self, steps: int) -> list[int]:
        """Those of the best part for so many steps of the budget, each beside an earlier one."""
        chosen, waiting = [], [self._tops[steps].tolist()]
        for patch, spent in waiting:
            for child, price, given in reversed(self._splits[patch]):
                spent = min(spent, len(given) - 1)
                if (share := int(given[spent])) >= 0:
                    chosen.append(self._tree[child][1].bridge)
                    waiting.append([child, share])
                    spent -= share + price
        return chosen


def combined(own: Array, other: Array, price: int, room: int) -> tuple[Array, Array]:
    """Two lists of the most value for each budget, as one. To use the other at all has a price.

    It also gives what the other gets of each budget, or -1 if it is left out.
    """
    size = min(len(own) + len(other) + price - 1, room)
    alone = own[np.minimum(np.arange(size), len(own) - 1)]
    best, given = alone.copy(), np.full(size, -1, np.int32)
    for share in np.flatnonzero(np.diff(other, prepend=-1) > 0).tolist():
        if (start := share + price) < size:
            offers = alone[: size - start] + other[share]
            is_better = offers > best[start:]
            best[start:][is_better], given[start:][is_better] = offers[is_better], share
    return best, given
