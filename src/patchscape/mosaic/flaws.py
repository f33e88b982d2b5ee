"""What keeps patches from being solid, counted so that a move can be judged by it.

- A *thread* is a cell that lies in no block of 2 x 2 of its patch. It counts once for each cell
  that its fullest block lacks, so that a long thread can be mended one cell at a time.
- A *crack* is a cell of the matrix with the same patch on two opposite sides.
- A *pinhole* is a piece of the matrix of at most 4 cells, joined by their sides.

Stored recipes depend on the weights.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from ..grid.labels import find_patches
from ..growth.solid_rule import LARGEST_PINHOLE
from ..support.loop_types import Bytes, Indices
from .moves import FIRST_PATCH, FREE, WHOLE
from .patches import Array, Mosaic, Moves, parts_table

PINHOLE = 3  # what each of its cells counts
_BLOCKS = ((0, 1, 4), (1, 2, 5), (2, 3, 6), (3, 0, 7))  # as places in `Mosaic.ring`
OPPOSITE = (2, 3, 0, 1, 6, 7, 4, 5)
APART = 2  # moves that are further apart than this do not change each other's flaws


@cache
def _lacking() -> Array:
    """For each set of like neighbours, as bits: how many cells the fullest block lacks."""
    return np.array(
        [min(sum(not bits >> i & 1 for i in block) for block in _BLOCKS) for bits in range(256)],
        np.int8,
    )


def _as_bits(flags: Array) -> Array:
    """Eight rows of flags as one row of bytes."""
    bits = np.zeros(flags.shape[1], np.uint8)
    for i, row in enumerate(flags):
        bits |= row.view(np.uint8) << i
    return bits


class FlawSurvey(NamedTuple):
    """What the compiled loops know of the flaws, and their tables."""

    in_pinhole: Bytes
    piece: Indices  # room for the cells of one pinhole, and one more
    lacking: Bytes
    parts_by_sides: Bytes


def flaws_added_by(mosaic: Mosaic, moves: Moves) -> Array:
    """How many flaws each move would add, were it the only one. It is negative if it mends."""
    if not mosaic.loops:
        return Flaws(mosaic).added_by(moves)
    in_pinhole = np.zeros(len(mosaic.labels), np.uint8)
    piece, added = np.empty(LARGEST_PINHOLE + 1, np.intp), np.empty(len(moves.cells), np.int64)
    survey = FlawSurvey(in_pinhole, piece, _lacking(), parts_table(4))
    mosaic.loops.find_pinholes(mosaic.layout, survey)
    mosaic.loops.add_flaws(mosaic.layout, survey, moves.listed(), added)
    return added


class Flaws:
    """The flaws of a mosaic as it is now."""

    def __init__(self, mosaic: Mosaic) -> None:
        self._mosaic, labels = mosaic, mosaic.labels
        self._alike = np.zeros(len(labels), np.uint8)  # each cell's like neighbours, as bits
        for i, step in enumerate(mosaic.ring.tolist()):
            if step > 0:
                same = (labels[:-step] == labels[step:]).view(np.uint8)
                self._alike[:-step] |= same << i
                self._alike[step:] |= same << OPPOSITE[i]
        pieces = find_patches(mosaic.window(labels) == FREE, 4)
        is_small = pieces.values & (pieces.areas <= LARGEST_PINHOLE)
        self._in_pinhole = mosaic.padded(
            np.repeat(is_small[pieces.run_patches], pieces.run_lengths).reshape(pieces.shape)
        )

    def added_by(self, moves: Moves) -> Array:
        added = self._threads(moves) + self._cracks(moves) + PINHOLE * self._pinholes(moves)
        return np.asarray(added)

    def _threads(self, moves: Moves) -> Array:
        cells, givers, takers, around = moves
        lacking, added = _lacking(), np.zeros(len(cells), np.int32)
        added += lacking[_as_bits(around == takers)] * (takers != FREE)
        added -= lacking[self._alike[cells]] * (givers != FREE)
        for i, beside in enumerate(around):
            before = self._alike[cells + self._mosaic.ring[i]]
            is_changed = ((beside == givers) | (beside == takers)) & (beside != FREE)
            added += (lacking[before ^ np.uint8(1 << OPPOSITE[i])] - lacking[before]) * is_changed
        return added

    def _cracks(self, moves: Moves) -> Array:
        cells, givers, takers, around = moves
        added = np.zeros(len(cells), np.int32)
        for side in range(4):
            beyond = self._mosaic.labels[cells + 2 * self._mosaic.ring[side]]
            across_matrix = (around[side] == FREE) & (beyond >= FIRST_PATCH)
            added += across_matrix & (beyond == takers)
            added -= across_matrix & (beyond == givers)
        for side in range(2):
            between = (around[side] == around[OPPOSITE[side]]) & (around[side] >= FIRST_PATCH)
            added += between & (takers == FREE)
            added -= between & (givers == FREE)
        return added

    def _pinholes(self, moves: Moves) -> Array:
        """1 for a move that may make or enlarge a pinhole, and -1 for one that fills it."""
        cells, givers, takers, around = moves
        is_matrix, fills = around == FREE, self._in_pinhole[cells]
        beside_pinhole = self._in_pinhole[cells + self._mosaic.ring[:4, np.newaxis]]
        is_open = (is_matrix[:4] & ~beside_pinhole).any(axis=0)
        opens = (takers == FREE) & is_open & beside_pinhole.any(axis=0)
        digs = (takers == FREE) & ~is_open
        shuts = (givers == FREE) & ~fills & (parts_table(4)[_as_bits(is_matrix)] != WHOLE)
        return np.asarray((digs | shuts).astype(np.int32) - (fills | opens))


def well_apart(mosaic: Mosaic, here: Array, there: Array) -> Array:
    """For exchanges of these cells, the best first: whether no better one lies near.

    Those that pass change the flaws by just what `flaws_added_by` says.
    """
    if mosaic.loops:
        claimed, kept = np.zeros(len(mosaic.labels), np.uint8), np.empty(len(here), bool)
        mosaic.loops.keep_well_apart(here, there, mosaic.stride, claimed, kept)
        return kept
    cells, ranks = np.stack([here, there]), np.arange(len(here), dtype=np.int32)
    rank_at = np.full(len(mosaic.labels), len(here), np.int32)
    rank_at[cells] = ranks
    is_best, span = np.ones(cells.shape, bool), range(-APART, APART + 1)
    for step in (y * mosaic.stride + x for y in span for x in span if y or x):
        is_best &= rank_at[cells + step] > ranks
    return np.asarray(is_best.all(axis=0))
