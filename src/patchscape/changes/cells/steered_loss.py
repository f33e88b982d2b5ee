"""A loss that meets targets: patches are cut where need be, some go, and the rest shrink."""

from __future__ import annotations

import numpy as np

from ...grid.fronts import advance
from ...support.streams import derive
from .cuts import Cuts
from .fronts import from_the_edge
from .land import Array, Land, Pieces, best_of_each, in_order
from .patch_areas import Goal, limits_for, most_uneven, planned, product_of
from .separate_growth import Spreading, ranks_of

_GRAINS = (2, 2, 1, 1, 0, 0, 0)  # of the basins, in each round of cutting
_TINY = 400  # cells of habitat, below which every cell is a basin


def is_too_far(land: Land, pieces: Pieces, goal: Goal) -> bool:
    """Whether habitat has already fallen further apart than the goal allows."""
    caps = pieces.areas[_survivors(land, pieces, goal)]
    if (
        caps.sum() < goal.total
        or len(caps) > goal.count[1]
        or caps.max(initial=0) < goal.largest[0]
    ):
        return True
    floors, caps = limits_for(goal, caps, np.ones_like(caps), caps)
    return (
        caps.sum() >= goal.total
        and product_of(most_uneven(goal.total, floors, caps)) < goal.product[0]
    )


def _survivors(land: Land, pieces: Pieces, goal: Goal) -> Array:
    """The patches that stay: those with protected cells, and then the largest."""
    is_held = np.zeros(len(pieces.areas), bool)
    is_held[pieces.labels[~land.may_change]] = True
    patches = np.flatnonzero(is_held | (pieces.areas >= goal.smallest[0]))
    patches = patches[patches > 0]
    patches = patches[np.lexsort((-pieces.areas[patches], ~is_held[patches]))]
    most = min(goal.count[1], goal.total // goal.smallest[0])
    return patches[: max(most, int(is_held[1:].sum()))]


def steered_loss(
    land: Land, habitat: Array, goal: Goal, paces: Array, strain: float, stream: int
) -> Array | None:
    """Lose more of this habitat, down to the goal's total, or give None if that cannot be done.

    A `strain` above 1 makes it cut more than seems to be needed.
    """
    habitat = habitat.copy()
    pieces = land.pieces(habitat)
    coarsest = _GRAINS[0]
    for turn, grain in enumerate(_GRAINS):
        needs = _Needs(pieces.areas[_survivors(land, pieces, goal)], goal, strain)
        if not needs.are_open():
            break
        if grain > coarsest:
            continue
        cells = int(pieces.areas.sum())
        grain = grain if cells > _TINY else -1 if turn else 0
        cuts = Cuts(land, habitat, pieces, grain, derive(stream, turn))
        _cut(cuts, goal, strain, is_finest=grain <= 0)
        pieces = land.pieces(habitat)
        if pieces.areas.sum() == cells:  # these basins are too coarse for what is left to do
            coarsest = max(grain - 1, 0) if needs.area > 0 or needs.product > 0 else 0

    patches = _survivors(land, pieces, goal)
    spines = _spines(land, pieces, paces)
    floors = np.maximum(np.bincount(pieces.labels[spines], minlength=len(pieces.areas)), 1)
    caps = pieces.areas[patches]
    areas = planned(goal, caps, floors[patches].astype(np.int64), caps)
    if areas is None:
        return None
    wanted = np.zeros_like(pieces.areas)
    wanted[patches] = areas
    habitat &= wanted[pieces.labels] > 0
    times = from_the_edge(land, habitat, True, paces, stream)
    return _shrunk(land, pieces, wanted, spines, times)


class _Needs:
    """What cuts must still bring about, if the patches of these areas then all shrink alike."""

    def __init__(self, areas: Array, goal: Goal, strain: float) -> None:
        areas = np.sort(areas[areas >= goal.smallest[0]])[::-1][: goal.count[1]]
        usable, self.cap = np.minimum(areas, goal.largest[1]), goal.largest[1]
        self.area = goal.total - int(usable.sum())
        self.patches = goal.count[0] - len(areas)
        shrinking = min(goal.total / max(int(usable.sum()), 1), 1)
        scale, product = shrinking * shrinking, product_of(usable)
        self.product = product - goal.aim(goal.product[1] + 1) / scale / strain
        if product * scale <= goal.product[1] / strain:
            self.product = 0
        self.leeway = product - max(goal.product[0], goal.largest[0] ** 2) / scale / strain

    def are_open(self) -> bool:
        return self.area > 0 or self.product > 0 or self.patches > 0

    def scores(self, sizes: Array, rests: Array, costs: Array) -> Array:
        """How much each cut helps with the first need, for its cost."""
        whole, drops = sizes + rests, 2.0 * sizes * rests
        if self.area > 0:
            gains = sum(np.minimum(each, self.cap) for each in (sizes, rests)) - np.minimum(
                whole, self.cap
            )
            return np.asarray(np.minimum(gains - costs, self.area) / costs)
        if self.product > 0:
            too_much = np.maximum(drops - max(self.leeway, self.product), 0)
            return np.asarray((np.minimum(drops, self.product) - 2 * too_much) / costs)
        # Where it does no harm, a sizable patch is a better one than a crumb.
        harm = drops * self.patches / max(self.leeway, 1)
        return np.asarray(np.sqrt(np.minimum(sizes, rests)) / costs / (1 + harm * harm))


def _cut(cuts: Cuts, goal: Goal, strain: float, is_finest: bool) -> None:
    while (needs := _Needs(cuts.areas, goal, strain)).are_open():
        spare = int(cuts.areas.sum()) - goal.total
        parts, sizes, rests, costs = cuts.choices()
        allowance = spare / max(needs.patches, 1)  # so that the later cuts can be paid for too
        scores = needs.scores(sizes, rests, costs) * (costs <= spare)
        scores *= np.minimum(sizes, rests) >= goal.smallest[0]
        if needs.area <= 0 and needs.product <= 0:
            dear = np.maximum(costs / max(allowance, 1), 1)
            scores /= dear * dear
            if not is_finest:  # smaller parts are still to come
                scores *= (dear < 1.5) & (2.0 * sizes * rests * needs.patches <= 3 * needs.leeway)
        if not (chosen := cuts.best(parts, scores)):
            return
        for at in chosen[: max(needs.patches // 2, 1)]:
            spare -= cuts.cut(int(parts[at]), spare) or 0


def _spines(land: Land, pieces: Pieces, paces: Array) -> Array:
    """The protected cells of each patch, with the ways that keep them joined."""
    habitat = pieces.labels > 0
    spines: Array = habitat & ~land.may_change
    if not spines.any():
        return spines
    blocks, cells = land.pieces(spines), np.flatnonzero(spines)
    sources = np.zeros_like(spines)
    sources[cells[best_of_each(pieces.labels[cells], blocks.areas[blocks.labels[cells]])]] = True
    front = advance(sources, habitat, np.where(spines, 1, 64).astype(np.int32), land.steps)
    cells = cells[best_of_each(blocks.labels[cells], -front.times[cells])]
    is_linked = sources
    while len(cells := cells[~is_linked[cells]]):
        is_linked[cells] = True
        cells = np.unique(front.before[cells])
    return np.asarray(spines | is_linked)


def _shrunk(land: Land, pieces: Pieces, wanted: Array, spines: Array, times: Array) -> Array:
    """Each patch keeps the cells that are reached last, as far as those hang together.

    Where they do not, it keeps their largest group, and grows back from that to its area.
    """
    cells = np.flatnonzero(wanted[pieces.labels] > 0)
    cells = in_order(cells, np.where(spines, -(1 << 62) - 1, -times))
    by_patch = in_order(cells, pieces.labels)
    owners = pieces.labels[by_patch]
    is_kept = np.zeros(len(times), bool)
    is_kept[by_patch] = np.arange(len(owners)) - np.searchsorted(owners, owners) < wanted[owners]

    groups, kept = land.pieces(is_kept), np.flatnonzero(is_kept)
    homes, merits = np.zeros(len(groups.areas), np.int32), groups.areas.copy()
    homes[groups.labels[kept]] = pieces.labels[kept]
    merits[groups.labels[spines]] = len(times)
    chosen = best_of_each(homes, merits)
    numbers = np.zeros_like(homes)
    numbers[chosen] = homes[chosen]
    labels = numbers[groups.labels]
    spreading = Spreading(land, labels, wanted[pieces.labels] > 0, ranks_of(cells, len(times)))
    lacks = wanted[homes[chosen]] - groups.areas[chosen]
    for patch, lack in zip(
        homes[chosen][lacks > 0].tolist(), lacks[lacks > 0].tolist(), strict=True
    ):
        spreading.grow(patch, lack)
    return np.asarray(labels > 0)
