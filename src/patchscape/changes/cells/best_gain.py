"""Restoration that joins as much habitat as it can. This is a heuristic.

Patches and the bridges between them form a graph. From each of several patches, a cluster is grown
past the budget, and then pruned to its best part. The budget goes to one such cluster, or is shared
among several. What is left is spent in the same way, and at last on the largest patch.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...grid.fronts import advance
from .bridges import Bridges
from .clusters import BridgeGraph, Cluster, combined, steps_in
from .land import Array, Land, in_order
from .wide_links import Brush, WideBridges

_OVERGROWTH = 2.5  # times the budget
_RIVALS = 5  # clusters that each get the whole budget
_MOST_CLUSTERS = 24  # that share it
_MOST_PASSES = 8


class Linking:
    """`prices` are whole numbers above 0. Where they differ, cheap bridges are preferred.

    No part of the gain is narrower than `width`.
    """

    def __init__(self, land: Land, prices: Array, width: int) -> None:
        self._land, self._prices = land, prices
        self._brush = Brush(land, width) if width > 1 else None
        own = prices[land.may_change]
        self._usual_price = float(np.median(own))
        # Pruning counts only cells, so it must not be offered the dear bridges.
        self._overgrowth = _OVERGROWTH if own.min() == own.max() else 1

    def candidates(self, amount: int) -> Iterator[Array]:
        """Habitat with so many more cells, in several ways."""
        land = self._land
        yield self.expanded(land.habitat, amount)
        graph = BridgeGraph(self._bridges(land.habitat.copy()), self._usual_price)
        plans = [self._shared(graph, amount)]
        for root in graph.roots(amount)[:_RIVALS]:
            plans.append(self._cluster(graph, root, amount, set()).bridges(steps_in(amount)))
        for plan in {frozenset(plan): plan for plan in plans}.values():
            habitat = land.habitat.copy()
            left = _built(self._bridges(habitat), plan, amount)
            for _ in range(_MOST_PASSES):
                if not left:
                    break
                yield self.expanded(habitat, left)
                bridges = self._bridges(habitat)
                more = self._shared(BridgeGraph(bridges, self._usual_price), left)
                if left == (left := _built(bridges, more, left)):
                    break
            yield self.expanded(habitat, left)

    def _bridges(self, habitat: Array) -> Bridges:
        pieces = self._land.pieces(habitat)
        if self._brush is not None:
            return WideBridges(self._brush, habitat, pieces, self._prices)
        return Bridges(self._land, habitat, pieces, self._prices)

    def _cluster(self, graph: BridgeGraph, root: int, budget: int, barred: set[int]) -> Cluster:
        tree = graph.tree_from(root, budget, self._overgrowth * budget, barred)
        return Cluster(graph, root, tree, budget)

    def _shared(self, graph: BridgeGraph, budget: int) -> list[int]:
        """The bridges of several clusters, with the budget shared out as well as it can be."""
        taken, shares = set[int](), list[tuple[Cluster, Array]]()
        best, steps = np.zeros(1, np.int64), steps_in(budget)
        for root in graph.roots(budget):
            if root not in taken and len(shares) < _MOST_CLUSTERS:
                cluster = self._cluster(graph, root, budget, taken)
                taken |= cluster.patches
                gains = cluster.areas * cluster.areas - cluster.areas[0] ** 2
                best, given = combined(best, gains, 0, steps + 1)
                shares.append((cluster, given))
        plans = []
        for cluster, given in reversed(shares):
            if (share := int(given[steps])) >= 0:
                plans.append(cluster.bridges(share))
                steps -= share
        return [bridge for plan in reversed(plans) for bridge in plan]

    def expanded(self, habitat: Array, more: int, merits: Array | None = None) -> Array:
        """The cells go to the cheapest land near one patch: that of most merit for its price.

        A patch's merit is its area, unless it is given.
        """
        land, prices = self._land, self._prices
        if not more:
            return habitat.copy()
        pieces, open_land = land.pieces(habitat), land.may_change & ~habitat
        cells, least = np.flatnonzero(open_land), np.full(len(pieces.areas), np.inf)
        for step in land.steps:
            np.minimum.at(least, pieces.labels[cells + step], prices[cells])
        if patch := int(np.argmax((pieces.areas if merits is None else merits) / least)):
            sources = pieces.labels == patch
        else:  # no patch can grow, so a new one starts on the largest piece of open land
            fields = land.pieces(open_land)
            sources = np.zeros_like(habitat)
            sources[in_order(np.flatnonzero(fields.labels == fields.areas.argmax()), prices)[0]] = (
                True
            )
        if self._brush is not None:
            return self._widened(self._brush, habitat, more, sources)
        paces = np.where(habitat, 1, 64 * prices)
        times = advance(sources, open_land | habitat, paces, land.steps).times
        order = in_order(in_order(cells, ~land.beside(habitat)), times)
        return land.changed(order[:more], habitat)

    def _widened(self, brush: Brush, habitat: Array, more: int, patch: Array) -> Array:
        """The links get wider. Without any, the patch gets one block, where that is cheapest."""
        starts = np.flatnonzero(brush.fits & (brush.sums(habitat & ~self._land.habitat) > 0))
        paces = np.where(habitat, int(self._usual_price), self._prices)
        if not len(starts):
            is_on_edge = (brush.sums(patch) > 0) & (brush.sums(~habitat) > 0)
            starts = in_order(np.flatnonzero(brush.fits & is_on_edge), brush.sums(paces))[:1]
        return brush.widened(habitat, more, starts, paces)


def _built(bridges: Bridges, plan: list[int], budget: int) -> int:
    """Build these bridges as far as the budget goes, and give what is left of it."""
    for bridge in plan:
        cells, groups = bridges.reach(bridge)
        if len(groups) > 1 and len(cells) <= budget:
            bridges.build(cells, groups)
            budget -= len(cells)
    return budget
