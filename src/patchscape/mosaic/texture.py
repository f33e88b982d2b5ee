"""What makes a reshaped patch look natural: the ground that it prefers, and a round outline.

Counting cell sides alone would give rectangles where edge is lowered, and combs where it is raised.
All is in whole numbers, so that every platform agrees. The weights are tuned for looks, and stored
recipes depend on them.
"""

from __future__ import annotations

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ..grid.distances import distances
from ..support.blurring import UNIT as UNIT  # about the spread of the preferences
from ..support.blurring import blurred, scaled
from ..support.loop_types import Indices, Int32s, Int64s
from .moves import FREE, EdgeTally
from .patches import REACH, Array, Mosaic, Moves, chances_of

_RADII = (1, 2, 5)  # of the layers of noise, in cells
_SPAN = range(-REACH, REACH + 1)
_DISC = [(y, x) for y in _SPAN for x in _SPAN if 0 < y * y + x * x <= REACH**2 + 1]
_REFRESH = 8  # rounds for which the distances to another class are kept


def _dislike(mosaic: Mosaic, share: int, streams: list[np.uint64]) -> Array:
    """For each cell. The terrain decides `share` per cent of it, and noise the rest."""
    shape = mosaic.structure.shape
    whites = (chances_of(stream, math.prod(shape)).reshape(shape) - 32768 for stream in streams)
    noise = scaled(next(whites))
    for radius, white in zip(_RADII, whites, strict=True):
        noise += scaled(blurred(white, radius))
    heights = mosaic.window(mosaic.heights)
    relief = scaled(heights - blurred(heights, 5)).clip(-3 * UNIT, 3 * UNIT)  # small valleys
    relief += (heights - 32768) * UNIT // 16384
    dislike = (relief * share + scaled(noise) * (100 - share)) // 100
    return mosaic.padded(dislike.astype(np.int32))


class Tastes(NamedTuple):
    """What decides the costs of a round's moves."""

    dislike: Int32s  # of each cell
    disc: Indices  # steps to the cells around one
    slopes: Int64s  # what one more side costs each label
    pair_slopes: Int64s  # the same for the shared edges, at kind * kinds + kind
    tension: Int64s  # how much each label resists more edge
    rounding: Int64s  # how much it prefers a round outline


class Texture:
    def __init__(self, mosaic: Mosaic, tally: EdgeTally) -> None:
        self._mosaic, self._tally = mosaic, tally
        share = round(60 * mosaic.canvas.options.terrain_dependency)
        streams = [mosaic.next_stream() for _ in range(1 + len(_RADII))]
        self._dislike = mosaic.canvas.terrain.derived(
            "dislike", (share, streams, mosaic.margin), partial(_dislike, mosaic, share, streams)
        )
        self._disc = np.array([y * mosaic.stride + x for y, x in _DISC], np.intp)
        self._grown = tally.values[: len(mosaic.kinds)].copy()  # each patch's first perimeter
        self._lures: dict[int, Array] = {}
        self._lured = np.zeros(len(mosaic.kinds), bool)
        self._rounds = 0

    def costs(self, moves: Moves, slopes: Array, beyond: Array, roundness: int) -> Array:
        """`slopes` is what one more side costs each label. `roundness` is in per cent."""
        mosaic, tally = self._mosaic, self._tally
        if len(tally.pairs) and self._rounds % _REFRESH == 0:
            self._lure(beyond)
        self._rounds += 1
        tastes = self._tastes(slopes, beyond, roundness)
        if mosaic.loops:
            costs, stream = np.empty(len(moves.cells), np.int64), mosaic.next_stream()
            mosaic.loops.score_texture(mosaic.layout, tally, tastes, moves.listed(), costs, stream)
        else:
            costs = self._costs(moves, tastes)
        for kind, lure in self._lures.items():
            is_lured = (mosaic.kinds == kind) & self._lured
            costs += lure[moves.cells] * is_lured[moves.takers]
            costs -= lure[moves.cells] * is_lured[moves.givers]
        return costs

    def _tastes(self, slopes: Array, beyond: Array, roundness: int) -> Tastes:
        # A patch that has no need of more edge resists getting more than it was grown with.
        tally = self._tally
        stretch = (tally.values[: len(slopes)] - self._grown) * 16 * UNIT // (self._grown + 1)
        pressed = np.minimum(np.maximum(slopes, 0), 8 * UNIT)
        tension = np.maximum(pressed, np.minimum(stretch, UNIT)) * (slopes >= 0)
        tension[self._lured] = np.maximum(tension[self._lured], 2 * UNIT)
        tension[FREE] = 0
        rounding = tension * np.where(pressed, roundness, 100) // 133
        pair_slopes = (beyond * tally.prices)[tally.pairs]
        return Tastes(self._dislike, self._disc, slopes, pair_slopes, tension, rounding)

    def _costs(self, moves: Moves, tastes: Tastes) -> Array:
        mosaic, tally, (cells, givers, takers, around) = self._mosaic, self._tally, moves
        old, new, slopes = mosaic.kinds[givers], mosaic.kinds[takers], tastes.slopes
        rewards = np.maximum(-slopes[givers], -slopes[takers])
        if len(tally.pairs):
            rewards = np.maximum(rewards, -tastes.pair_slopes[old * tally.kinds + new])
        fraying = rewards > 0

        # Of two classes the earlier has the low ground, as in growth, and the matrix comes last.
        costs = np.sign(old - new) * self._dislike[cells].astype(np.int64)
        costs //= np.where(fraying, 1, 4)

        both = (tastes.tension[givers] + tastes.tension[takers]) * ~fraying
        both += np.maximum(slopes[givers], slopes[takers]).clip(0, 8 * UNIT) * fraying
        costs += (mosaic.chances(len(cells)) - 32768) * (UNIT * 3 // 4 + both) // 32768
        if len(at := np.flatnonzero(both)):
            costs[at] += self._curvature(moves.only(at), tastes.rounding)

        # Cells that touch by a corner too make an outline wander, instead of running straight.
        bond = (np.minimum(rewards, 8 * UNIT) * 5 // 8 + UNIT // 8) * fraying
        bond //= np.where((givers == FREE) | (takers == FREE), 1, 2)
        for own, sign in ((givers, 1), (takers, -1)):
            corners = (around[4:] == own).sum(axis=0, dtype=np.int8) - 2
            costs += sign * corners * bond * (own != FREE)
        return np.asarray(costs)

    def _curvature(self, moves: Moves, tension: Array) -> Array:
        """A patch loses cells where it holds little of the disc around, and gains where much."""
        lost, won = np.full((2, len(moves.cells)), -len(_DISC) // 2, np.int8)
        for step in self._disc.tolist():
            beside = self._mosaic.labels[moves.cells + step]
            lost += beside == moves.givers
            won += beside == moves.takers
        return np.asarray(tension[moves.givers] * lost - tension[moves.takers] * won)

    def _lure(self, beyond: Array) -> None:
        """Where two classes go on sharing too little edge, draw in the patches that have none."""
        mosaic, tally, self._lures = self._mosaic, self._tally, {}
        self._lured[:] = False
        labels = mosaic.window(mosaic.labels)
        lacking = (beyond < 0) & (tally.prices > UNIT // 4)
        for pair in np.flatnonzero(lacking[tally.pairs]).tolist():
            own, other = divmod(pair, tally.kinds)
            far, apart = distances(mosaic.kinds[labels] == other), mosaic.kinds == own
            apart[labels[far == 1]] = False
            self._lured |= apart
            lure = mosaic.padded((far * (UNIT // 4)).astype(np.int64))
            self._lures[own] = self._lures.get(own, 0) + lure
