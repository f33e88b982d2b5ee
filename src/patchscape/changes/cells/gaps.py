"""The distances between patches for animals that cross from edge to edge, and through patches.

Only neighbouring patches are linked, and paths start only from the largest. So this is an estimate,
but one that is quick enough to compare many maps by.
"""

from __future__ import annotations

import numpy as np

from ...grid.distances import nearest
from .land import Array, Land, Pieces, best_of_each

_FEWEST_SOURCES, _MOST_PAIRS = 24, 200_000  # of a source and a link


def path_lengths(land: Land, pieces: Pieces, step: float, longest: int) -> tuple[Array, Array]:
    """The largest patches, and a row of distances from each to all, in steps up to the longest."""
    ones, others, gaps = _links(land, pieces)
    lengths = np.minimum(gaps / step + 0.5, longest).astype(np.int32)
    count = max(_MOST_PAIRS // max(len(ones), 1), _FEWEST_SOURCES)
    sources = 1 + np.argsort(-pieces.areas[1:], kind="stable")[:count]
    paths = np.full((len(pieces.areas), len(sources)), longest, np.int32)
    paths[sources, np.arange(len(sources))] = 0
    is_news = np.isin(np.arange(len(paths)), sources)
    # Bellman and Ford's method, along only those links whose start has come nearer.
    while len(active := np.flatnonzero(is_news[others])):
        ends, firsts = np.unique(ones[active], return_index=True)
        offers = np.minimum.reduceat(paths[others[active]] + lengths[active, np.newaxis], firsts)
        is_news[:] = False
        is_news[ends] = (offers < paths[ends]).any(axis=1)
        paths[ends] = np.minimum(paths[ends], offers)
    return sources, paths.T


def _links(land: Land, pieces: Pieces) -> tuple[Array, Array, Array]:
    """Each two neighbouring patches, both ways round and in order, with the gap between them."""
    labels = land.grid(pieces.labels)
    rows, cols = nearest(labels > 0)
    owners, parts = labels[rows, cols].astype(np.int64), []
    for here, there in ((np.s_[:-1], np.s_[1:]), (np.s_[:, :-1], np.s_[:, 1:])):
        differs = owners[here] != owners[there]
        down, across = ((a[here] - a[there])[differs].astype(np.int64) for a in (rows, cols))
        pair, squares = (
            (owners[here][differs], owners[there][differs]),
            down * down + across * across,
        )
        parts += [(*pair, squares), (*pair[::-1], squares)]
    ones, others, squares = map(np.concatenate, zip(*parts, strict=True))
    best = best_of_each(ones * len(pieces.areas) + others, -squares)
    return ones[best].astype(np.intp), others[best].astype(np.intp), np.sqrt(squares[best])
