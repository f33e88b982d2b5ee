"""Patches that take more cells one by one, without ever touching each other."""

from __future__ import annotations

from heapq import heapify, heappop, heappush

import numpy as np

from .land import Array, Land

_BITS = 30  # of a cell's number, below its rank


class Spreading:
    """It changes `labels`. Of the open cells beside it, a patch takes that of the lowest rank."""

    def __init__(self, land: Land, labels: Array, open_land: Array, ranks: Array) -> None:
        self._steps, self._labels = land.steps, labels
        self._is_open = open_land & (labels == 0)
        self._keys = ranks.astype(np.int64) << _BITS | np.arange(len(labels), dtype=np.int64)
        cells = np.flatnonzero(self._is_open & land.beside(labels > 0))
        owners = labels[cells + np.array(land.steps)[:, np.newaxis]].max(axis=0, initial=0)
        order = np.argsort(owners, kind="stable")
        self._first_keys = self._keys[cells[order]]
        self._starts = np.searchsorted(owners[order], np.arange(labels.max() + 2))
        self._heaps: dict[int, list[int]] = {}

    def grow(self, patch: int, more: int) -> int:
        """Take so many cells, and say how many of them were not to be had."""
        if patch not in self._heaps:
            own = self._first_keys[self._starts[patch] : self._starts[patch + 1]]
            heapify(self._heaps.setdefault(patch, own.tolist()))
        heap, steps, mask = self._heaps[patch], self._steps, (1 << _BITS) - 1
        labels, is_open, keys = self._labels.data, self._is_open.data, self._keys.data
        while more and heap:
            cell = heappop(heap) & mask
            for step in steps:
                if (other := labels[cell + step]) and other != patch:
                    break
            else:
                if labels[cell]:
                    continue
                labels[cell], is_open[cell] = patch, False
                more -= 1
                for step in steps:
                    if is_open[cell + step]:
                        is_open[cell + step] = False  # whoever else it is beside could not take it
                        heappush(heap, keys[cell + step])
        return more


def ranks_of(order: Array, size: int) -> Array:
    """Each cell's place in this order. Any other cell comes after them all."""
    ranks = np.full(size, len(order), np.int32)
    ranks[order] = np.arange(len(order), dtype=np.int32)
    return ranks
