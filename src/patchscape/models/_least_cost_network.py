"""Networks of least-cost paths."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..grid.distances import distances
from ..grid.fronts import travel
from ..grid.neighbours import CORNERS, SIDES
from ..grid.union_find import DisjointSets, followed
from ..support.parameters import Number
from ..support.streams import Rng
from ..surfaces.declaration import declared
from ..surfaces.scaling import Surface
from ._chance import distinct_cells, stream_of
from ._diamond_square import diamond_square


@declared(
    "Least-cost network",
    source="After {Etherington2024}, whose model is related but not the same. It picks sites by "
    "their least-cost catchments and joins them by a Gabriel graph, where this joins "
    "random nodes by a minimum spanning tree.",
    nodes=Number("Nodes", 2, 100_000, 1, end=100),
    roughness=Number("Roughness", 0, 1),
    contrast=Number("Cost contrast", 0, 10, 0.1),
)
def least_cost_network(
    shape: Sequence[int],
    nodes: int = 15,
    roughness: float = 0.2,
    contrast: float = 6,
    *,
    mask: Any = None,
    rng: Rng = None,
) -> Surface:
    """The distance to a network of paths that joins random places at the least cost.

    A cell costs exp(contrast * height) on a diamond-square terrain. The network, where the value
    is 0, is the minimum spanning tree of the least-cost paths between the nodes.

    Parameters
    ----------
    nodes
        The number of places to join. It cannot be above the number of cells.
    roughness
        How smooth the terrain is, as in `diamond_square`: lower values are rougher.
    contrast
        How strongly paths avoid high ground. The highest cell costs exp(contrast) times as much
        as the lowest.

    Examples
    --------
    >>> from patchscape import models
    >>> surface = models.least_cost_network((30, 40), nodes=5, rng=1)
    >>> int((surface == 0).sum())  # the cells of the network
    42
    """
    costs = np.exp(contrast * diamond_square(shape, roughness, rng=rng).astype(np.float64))
    starts = np.full(shape, np.inf)
    starts.flat[distinct_cells(stream_of(rng, 0), starts.shape, nodes, "nodes")] = 0
    times, before = travel(starts, costs, connectivity=8, by_length=True)
    back = before.ravel()
    network = np.zeros(starts.size, bool)
    for cell in _bridges(times, back):
        while not network[cell]:
            network[cell] = True
            cell = back[cell]
    return distances(network.reshape(shape))


def _bridges(times: Any, back: Any) -> list[int]:
    """The cells where the tree's paths cross from one node's catchment to another's (Kruskal)."""
    owners = followed(back)
    cells = np.pad(np.arange(times.size).reshape(times.shape), 1, "edge")
    pairs = []
    for dy, dx in (*SIDES[:2], *CORNERS[:2]):
        a = cells[1:-1, 1:-1].ravel()
        b = np.roll(cells, (-dy, -dx), (0, 1))[1:-1, 1:-1].ravel()
        pairs.append(np.stack([a, b], 1)[owners[a] != owners[b]])
    crossings = np.concatenate(pairs)
    path_costs = times.ravel()[crossings].sum(1).astype(np.float32)
    crossings = crossings[path_costs.argsort(kind="stable")]
    joined, bridges = DisjointSets(), []
    for pair, ends in zip(crossings.tolist(), owners[crossings].tolist(), strict=True):
        if joined.join(*ends):
            bridges += pair
    return bridges
