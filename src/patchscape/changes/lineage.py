"""Patch IDs that persist from map to map, and the table of which patch became which."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..landscape import Landscape
from .cells.land import best_of_each

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Generation(NamedTuple):
    """One map's IDs, and the columns of its links to the patches of the map before."""

    ids: NDArray[np.int32]
    links: dict[str, NDArray[Any]]


def generations(maps: Sequence[Landscape], values: Sequence[int]) -> Iterator[Generation]:
    """For the classes with these values. The first map has no links."""
    names = list(map(maps[0].names.__getitem__, values))
    ids = maps[0].patch_ids(names)
    yield Generation(ids, {})
    highest = int(ids.max(initial=0))
    for before, after in pairwise(maps):
        generation = _next(before, ids, after, after.patch_ids(names), highest)
        ids = generation.ids
        highest = max(highest, int(ids.max(initial=0)))
        yield generation


def _areas_and_classes(
    ids: NDArray[Any], landscape: Landscape
) -> tuple[NDArray[Any], NDArray[Any]]:
    is_patch = ids > 0
    areas = np.bincount(ids[is_patch], minlength=1)
    classes = np.zeros(len(areas), np.intp)
    classes[ids[is_patch]] = landscape.array[is_patch]
    return areas, classes


def _next(
    before: Landscape, old: NDArray[Any], after: Landscape, new: NDArray[Any], highest: int
) -> Generation:
    """`new` has the later map's own numbers. An ID passes on where the overlap is largest.

    In one step a class only loses cells or only gains some. So the overlap of two patches is the
    smaller of them, and a patch cannot both split and merge.
    """
    old_areas, old_classes = _areas_and_classes(old, before)
    new_areas, new_classes = _areas_and_classes(new, after)
    is_shared = (old > 0) & (before.array == after.array)
    pairs = old[is_shared].astype(np.int64) * len(new_areas) + new[is_shared]
    pairs, overlaps = np.unique(pairs, return_counts=True)
    parents, children = np.divmod(pairs, len(new_areas))

    heirs = np.intersect1d(best_of_each(parents, overlaps), best_of_each(children, overlaps))
    numbers = np.zeros(len(new_areas), np.int32)
    numbers[children[heirs]] = parents[heirs]
    unnumbered = np.flatnonzero((numbers == 0) & (new_areas > 0))
    numbers[unnumbered] = highest + 1 + np.arange(len(unnumbered))

    events = np.full(len(pairs), "continued")
    events[np.bincount(parents)[parents] > 1] = "split"
    events[np.bincount(children)[children] > 1] = "merged"
    gone = np.setdiff1d(np.flatnonzero(old_areas), parents)
    come = np.setdiff1d(np.flatnonzero(new_areas), children)
    parents = np.concatenate([parents, gone, np.zeros_like(come)])
    children = np.concatenate([children, np.zeros_like(gone), come])
    links = {
        "class": np.array(after.names)[
            np.where(parents, old_classes[parents], new_classes[children])
        ],
        "event": np.concatenate(
            [events, np.repeat(["vanished", "appeared"], [len(gone), len(come)])]
        ),
        "id_before": parents,
        "id_after": numbers[children],
        "area_before": old_areas[parents],
        "area_after": new_areas[children],
    }
    return Generation(np.where(new > 0, numbers[np.maximum(new, 0)], new), links)
