"""Which things are joined to which: all at once in numpy, or one link at a time.

The compiled kernels have their own, in `mosaic/compiled/pieces`, since they cannot call numpy.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray


def followed(pointers: NDArray[Any]) -> NDArray[Any]:
    """Where each chain of pointers ends, at a place that points to itself."""
    while not np.array_equal(further := pointers[pointers], pointers):
        pointers = further
    return pointers


def least_joined(count: int, a: NDArray[np.int32], b: NDArray[np.int32]) -> NDArray[np.int32]:
    """For each node, the least node of its component in the graph with the edges a-b."""
    parent = np.arange(count, dtype=np.int32)
    while len(a):
        np.minimum.at(parent, np.maximum(a, b), np.minimum(a, b))
        parent = followed(parent)
        a, b = parent[a], parent[b]
        apart = a != b
        a, b = a[apart], b[apart]
    return parent


class DisjointSets:
    """Whole numbers, each of which starts as a set of its own."""

    def __init__(self) -> None:
        self._parents: dict[int, int] = {}

    def join(self, one: int, other: int) -> bool:
        """Join the sets of these two, and say whether they were apart."""
        first, second = self._root(one), self._root(other)
        if first != second:
            self._parents[first] = second
        return first != second

    def _root(self, node: int) -> int:
        while (parent := self._parents.get(node, node)) != node:
            self._parents[node] = self._parents.get(parent, parent)
            node = parent
        return node
