"""A gain that meets targets: patches are joined or founded where need be, and then all grow."""

from __future__ import annotations

import numpy as np

from ...support.streams import derive
from .bridges import Bridges
from .fronts import from_the_edge
from .land import Array, Land, Pieces, in_order
from .patch_areas import Goal, most_even, planned, product_of
from .separate_growth import Spreading, ranks_of
from .start_cells import new_seeds

_ROUNDS_OF_JOINING = 3
_SHARES = (3, 2, 2)  # in its first rounds, a patch takes one in so many of the cells that it lacks
_MOST_ROUNDS = 30


def is_too_far(land: Land, pieces: Pieces, goal: Goal) -> bool:
    """Whether habitat has already run further together than the goal allows."""
    areas = np.append(pieces.areas[1:], np.ones(max(goal.count[0] - pieces.count, 0), np.int64))
    if areas.sum() > goal.total or areas.max(initial=0) > goal.largest[1]:
        return True
    even = most_even(goal.total, areas, np.full(len(areas), goal.total, np.int64))
    return product_of(even) > goal.product[1]


def steered_gain(
    land: Land, habitat: Array, goal: Goal, paces: Array, strain: float, stream: int
) -> Array | None:
    """Gain more of this habitat, up to the goal's total, or give None if that cannot be done.

    A `strain` above 1 makes it join less than seems to be needed.
    """
    habitat = habitat.copy()
    pieces = land.pieces(habitat)
    for _ in range(_ROUNDS_OF_JOINING):
        if not _Needs(pieces.areas, pieces.count, goal, strain).are_open() or pieces.count < 2:
            break
        bridges = Bridges(land, habitat, pieces, np.ones(len(habitat), np.int32))
        _join(bridges, goal, strain)
        if bridges.count == pieces.count:
            break
        pieces = land.pieces(habitat)

    spare = goal.total - int(pieces.areas.sum())
    founded = min(max(goal.count[0] - pieces.count, _more_for_evenness(pieces, goal)), spare)
    area = max(spare // (4 * max(founded, 1)), 1)
    seeds = new_seeds(land, habitat, founded, area, paces, stream)
    habitat[seeds] = True
    pieces = land.pieces(habitat)
    liking = pieces.areas.copy()
    liking[pieces.labels[seeds]] = area
    return grown(land, pieces, liking[1:], goal, paces, derive(stream, 1))


def _more_for_evenness(pieces: Pieces, goal: Goal) -> int:
    """How many new patches must share the gain, for the old ones to stay small enough."""
    more, most = 0, goal.count[1] - pieces.count
    while more < min(most, goal.total - pieces.areas.sum()):
        floors = np.append(pieces.areas[1:], np.ones(more, np.int64))
        even = most_even(goal.total, floors, np.full(len(floors), goal.total, np.int64))
        fits = (
            product_of(even) <= goal.aim(goal.product[1] + 1)
            and even.max(initial=0) <= goal.largest[1]
        )
        if len(floors) and fits and even.min() <= goal.smallest[1]:
            break
        more = min(2 * more + 1, most)
    return max(more, 0)


class _Needs:
    """What bridges must still bring about, if the patches of these areas then all grow alike."""

    def __init__(self, areas: Array, count: int, goal: Goal, strain: float) -> None:
        growth = goal.total / max(int(areas.sum()), 1)
        scale, product = growth * growth * strain, product_of(areas)
        least = max(goal.product[0], goal.largest[0] ** 2)
        self.product = goal.aim(least - 1) / scale - product if product * scale < least else 0
        self.leeway = goal.aim(goal.product[1] + 1) / scale - product
        self.patches = count - min(goal.count[1], goal.total // goal.smallest[0])
        self.least = goal.smallest[0]
        self.small = int(((areas > 0) & (areas < self.least)).sum()) * (count > goal.count[0])

    def are_open(self) -> bool:
        return self.product > 0 or self.patches > 0 or self.small > 0

    def scores(self, ones: Array, others: Array, lengths: Array, allowance: float) -> Array:
        """How much each bridge helps, for its length. Surplus patches come first."""
        rises, dear = 2.0 * ones * others, np.maximum(lengths / allowance, 1)
        if self.small > 0 and (is_small := np.minimum(ones, others) < self.least).any():
            return np.asarray(is_small / lengths / (1 + rises / max(self.leeway, 1)))
        if self.patches > 0:
            harm = rises * self.patches / max(self.leeway, 1)
            return np.asarray(
                1 / lengths / dear / (1 + harm * harm / 16) / (1 + 99 * (rises > self.leeway))
            )
        too_much = np.maximum(rises - max(self.leeway, self.product), 0)
        return np.asarray((np.minimum(rises, self.product) - 2 * too_much) / lengths)


def _join(bridges: Bridges, goal: Goal, strain: float) -> None:
    is_ruled_out = np.zeros(len(bridges.lengths), bool)
    while (needs := _Needs(bridges.areas, bridges.count, goal, strain)).are_open():
        spare = goal.total - int(bridges.areas.sum()) - max(goal.count[0] - bridges.count + 1, 0)
        numbers, ones, others = bridges.choices()
        lengths = bridges.lengths[numbers]
        scores = needs.scores(ones, others, lengths, max(spare / max(needs.patches, 1), 1))
        scores *= (lengths <= spare) & (ones + others + lengths <= goal.largest[1])
        scores *= ~is_ruled_out[numbers]
        order = np.argsort(-scores, kind="stable")[: max(max(needs.patches, needs.small) // 8, 1)]
        if not len(order := order[scores[order] > 0]):
            return
        for at in order.tolist():
            cells, groups = bridges.reach(number := int(numbers[at]))
            area = int(bridges.areas[groups].sum()) + len(cells)
            is_as_planned = area <= 2 * lengths[at] + (ones[at] + others[at]) * 1.05
            is_ruled_out[number] = is_as_planned or at == order[0]
            is_harmless = area * area - product_of(bridges.areas[groups]) < needs.leeway / 4
            if (
                len(groups) > 1
                and (is_as_planned or is_harmless)
                and len(cells) <= spare
                and area <= goal.largest[1]
            ):
                bridges.build(cells, groups)
                spare -= len(cells)


def grown(
    land: Land, pieces: Pieces, liking: Array, goal: Goal, paces: Array, stream: int
) -> Array | None:
    """Patches grow in rounds, in proportion to `liking` as far as the goal allows.

    After each round the rest is shared out again, since some patches may have been walled in.
    """
    labels, areas = pieces.labels.copy(), pieces.areas[1:].copy()
    open_land = land.may_change & (labels == 0)
    times = from_the_edge(land, labels > 0, False, paces, stream)
    ranks = ranks_of(in_order(np.flatnonzero(open_land), times), len(times))
    spreading, caps = (
        Spreading(land, labels, open_land, ranks),
        np.full(len(areas), goal.total, np.int64),
    )
    for turn in range(_MOST_ROUNDS):
        if areas.sum() == goal.total:
            return np.asarray(labels > 0)
        if (wanted := planned(goal, liking, areas, caps)) is None:
            return None
        lacks = -((areas - wanted) // (_SHARES[turn] if turn < len(_SHARES) else 1))
        for patch in in_order(np.flatnonzero(lacks), areas).tolist():
            short = spreading.grow(patch + 1, int(lacks[patch]))
            areas[patch] += lacks[patch] - short
            if short:
                caps[patch] = areas[patch]
    return None
