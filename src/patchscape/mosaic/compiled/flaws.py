"""The flaws of solid patches, as `flaws` counts them."""

from __future__ import annotations

import numpy as np

from ...growth.compiled_tools import U, inlined, lean
from ...growth.solid_rule import LARGEST_PINHOLE
from ...support.loop_types import Bytes, Indices, Int64s
from ..flaws import APART, OPPOSITE, PINHOLE, FlawSurvey
from ..moves import FIRST_PATCH, FREE, WHOLE, Layout, MoveList
from .finding import neighbours_with

_SIDES = 15  # the bits of the four neighbours by a side


@inlined
def _is_in_pinhole(layout: Layout, survey: FlawSurvey, cell: int) -> bool:
    """For a cell of the matrix: walk through its piece, until that proves too large."""
    piece, at, end = survey.piece, 0, 1
    piece[0] = cell
    while at < end:
        sides = layout.alike[U(piece[U(at)])] & _SIDES
        if sides == _SIDES:
            return False
        for side in range(4):
            if sides >> side & 1:
                beside, is_new = piece[U(at)] + layout.ring[side], True
                for known in piece[:end]:
                    is_new &= known != beside
                if is_new and end == LARGEST_PINHOLE:
                    return False
                piece[U(end)] = beside
                end += is_new
        at += 1
    return True


@lean
def find_pinholes(layout: Layout, survey: FlawSurvey) -> None:
    """`Flaws.__init__`. The survey's grid starts as zeros."""
    labels, alike = layout.labels, layout.alike
    for cell in range(len(labels)):
        if alike[U(cell)] & _SIDES != _SIDES and labels[U(cell)] == FREE:
            survey.in_pinhole[U(cell)] = _is_in_pinhole(layout, survey, cell)


@inlined
def _threads(layout: Layout, survey: FlawSurvey, cell: int, giver: int, taker: int) -> int:
    lacking, own = survey.lacking, np.int64(layout.alike[U(cell)])
    theirs = neighbours_with(layout, cell, taker)
    added = np.int64(lacking[U(theirs)]) * (taker != FREE)
    added -= np.int64(lacking[U(own)]) * (giver != FREE)
    changed = own * (giver != FREE) | theirs * (taker != FREE)
    for i in range(8):
        before = np.int64(layout.alike[U(cell + layout.ring[i])])
        after = before ^ 1 << OPPOSITE[i]
        added += (np.int64(lacking[U(after)]) - np.int64(lacking[U(before)])) * (changed >> i & 1)
    return int(added)


@inlined
def _cracks(layout: Layout, cell: int, giver: int, taker: int) -> int:
    labels, ring, added = layout.labels, layout.ring, 0
    for side in range(4):
        beyond = labels[U(cell + 2 * ring[side])]
        across_matrix = (labels[U(cell + ring[side])] == FREE) & (beyond >= FIRST_PATCH)
        added += across_matrix * (int(beyond == taker) - int(beyond == giver))
    for side in range(2):
        beside = labels[U(cell + ring[side])]
        between = (beside == labels[U(cell - ring[side])]) & (beside >= FIRST_PATCH)
        added += between * (int(taker == FREE) - int(giver == FREE))
    return added


@inlined
def _pinholes(layout: Layout, survey: FlawSurvey, cell: int, giver: int, taker: int) -> int:
    if giver == FREE:
        if survey.in_pinhole[U(cell)]:
            return -1
        return int(survey.parts_by_sides[U(layout.alike[U(cell)])] != WHOLE)
    if taker != FREE:
        return 0
    is_open, is_beside_pinhole = False, False
    for side in range(4):
        beside = U(cell + layout.ring[side])
        is_open |= (layout.labels[beside] == FREE) & (survey.in_pinhole[beside] == 0)
        is_beside_pinhole |= survey.in_pinhole[beside] != 0
    return -int(is_beside_pinhole) if is_open else 1


@lean
def add_flaws(layout: Layout, survey: FlawSurvey, moves: MoveList, added: Int64s) -> None:
    """`Flaws.added_by`."""
    for at in range(len(moves.cells)):
        cell, giver, taker = moves.cells[U(at)], moves.givers[U(at)], moves.takers[U(at)]
        flaws = _threads(layout, survey, cell, giver, taker) + _cracks(layout, cell, giver, taker)
        added[U(at)] = flaws + PINHOLE * _pinholes(layout, survey, cell, giver, taker)


@inlined
def _claim_surroundings(claimed: Bytes, cell: int, stride: int) -> None:
    for y in range(-APART, APART + 1):
        for x in range(-APART, APART + 1):
            claimed[U(cell + y * stride + x)] = 1


@lean
def keep_well_apart(
    here: Indices, there: Indices, stride: int, claimed: Bytes, kept: Bytes
) -> None:
    """`flaws.well_apart`. `claimed` is a grid that starts as zeros."""
    for rank in range(len(here)):
        ours, theirs = here[U(rank)], there[U(rank)]
        is_clear = claimed[U(ours)] == 0
        _claim_surroundings(claimed, ours, stride)
        kept[U(rank)] = is_clear & (claimed[U(theirs)] == 0)
        _claim_surroundings(claimed, theirs, stride)
