"""The null model "shapes": each patch is moved whole, and may be turned or mirrored.

The patches are put down on the cleared map, the largest first. Each gets one of all the places and
turns in which it fits, with equal chances. One that fits nowhere goes home for good, and those that
lie in its way there are lifted and put down again. So the work always ends, at worst with the real
map.
"""

from __future__ import annotations

import heapq
from collections.abc import Generator
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...grid.padding import Padding
from ...growth.canvas import dilated
from ...support.streams import derive, draw, draws
from .ground import NO_PATCH, Ground

if TYPE_CHECKING:
    from numpy.typing import NDArray

# A place is looked for in three ways, each more thorough and slower than the last.
_BLIND_TRIES = 48  # one by one
_SAMPLE = 1024  # for each turn, at once; after that, all the places are tried
_PROBES, _MORE_PROBES = 12, 100  # cells of a patch that are looked at before the rest
_SCATTER = 2654435761  # it spreads those over the patch


class Pose(NamedTuple):
    """A patch in one turn. Cells are steps from its first, its *anchor*, on the grid with a rim.

    A patch is connected, so one that would reach over the side of the map covers some of the rim.
    """

    cells: NDArray[np.intp]
    with_gap: NDArray[np.intp]  # and those beside it, which its class must leave free
    probes: list[int]
    last: int


Place = tuple[Pose, int]
"""A pose, and the cell on which its anchor lies."""


class PatchShape:
    """A patch's shape. Its poses are worked out when they are first needed."""

    def __init__(self, mask: NDArray[np.bool_], stride: int, connectivity: int) -> None:
        self._mask, self._stride, self._connectivity = mask, stride, connectivity
        self._poses: dict[int, Pose] = {}
        self.shape = mask.shape

    def pose(self, turn: int) -> Pose:
        """Bits 0 and 1 of the turn mirror the patch, and bit 2 swaps its rows and columns."""
        if turn not in self._poses:
            mask = self._mask[:: -1 if turn & 1 else 1, :: -1 if turn & 2 else 1]
            self._poses[turn] = self._posed(mask.T if turn & 4 else mask)
        return self._poses[turn]

    def _posed(self, mask: NDArray[np.bool_]) -> Pose:
        wide = np.zeros((mask.shape[0] + 2, mask.shape[1] + 2), bool)
        wide[1:-1, 1:-1] = mask
        places = (np.nonzero(each) for each in (wide, dilated(wide, self._connectivity)))
        cells, with_gap = (rows * self._stride + cols for rows, cols in places)
        cells, with_gap = cells - cells[0], with_gap - cells[0]
        order = np.argsort(np.arange(1, len(cells) + 1, dtype=np.int64) * _SCATTER % 2**32)
        return Pose(cells[order], with_gap, cells[order[:_PROBES]].tolist(), int(cells.max()))


@lru_cache(maxsize=1)
def _outlines(ground: Ground) -> tuple[list[PatchShape], list[int]]:
    """For each patch, its outline, which equal ones share, and its anchor on the real map."""
    rows, cols = np.nonzero(ground.labels != NO_PATCH)
    order = np.argsort(ground.labels[rows, cols], kind="stable")
    starts = (np.cumsum(ground.areas) - ground.areas).astype(np.intp)
    ends = [
        reduce.reduceat(axis[order], starts).tolist()
        for axis in (rows, cols)
        for reduce in (np.minimum, np.maximum)
    ]
    stride, known, outlines, homes = ground.real.shape[1] + 2, dict[Any, PatchShape](), [], []
    for patch, (top, bottom, left, right) in enumerate(zip(*ends, strict=True)):
        mask = ground.labels[top : bottom + 1, left : right + 1] == patch
        outline = PatchShape(mask, stride, ground.connectivity)
        outlines.append(known.setdefault((mask.shape, mask.tobytes()), outline))
        homes.append((top + 1) * stride + left + 1 + int(mask[0].argmax()))
    return outlines, homes


class _Board:
    """The grid with a rim of one cell, flat. It knows which cells each class may still take."""

    def __init__(self, ground: Ground) -> None:
        self._ground = ground
        padding = Padding(ground.real.shape)
        self._stride, self._turns = padding.stride, 8 if ground.can_turn else 4
        closed = ~padding.flat(ground.is_open)
        # For each class and each cell, how many things keep the class off it.
        self._blocks = np.tile(closed.view(np.uint8), (len(ground.moving), 1))
        self._open = np.flatnonzero(~closed)
        self._pools = [self._open] * len(ground.moving)  # at least the free cells of each class
        self._owners = np.full(len(closed), NO_PATCH, np.int32)
        self._placed: dict[int, Place] = {}

    def put(self, patch: int, place: Place) -> None:
        self._placed[patch] = place
        self._mark(patch, patch, 1)

    def lift(self, patch: int) -> None:
        self._mark(patch, NO_PATCH, 255)  # which takes 1 from a byte
        self._pools = [self._open] * len(self._pools)

    def _mark(self, patch: int, owner: int, change: int) -> None:
        (pose, anchor), own = self._placed[patch], self._ground.kinds[patch]
        self._owners[cells := pose.cells + anchor] = owner
        for kind, blocks in enumerate(self._blocks):
            blocks[pose.with_gap + anchor if kind == own else cells] += np.uint8(change)

    def in_the_way(self, patch: int, place: Place) -> list[int]:
        pose, anchor = place
        under, beside = (self._owners[cells + anchor] for cells in (pose.cells, pose.with_gap))
        beside = beside[self._ground.kinds[beside] == self._ground.kinds[patch]]
        return sorted({*under.tolist(), *beside.tolist()} - {NO_PATCH})

    def find_place(self, outline: PatchShape, kind: int, stream: int) -> Place | None:
        """One that is drawn evenly from all in which the patch fits."""
        blocks, pool, turns = self._blocks[kind], self._pools[kind], self._turns
        # To mirror a patch that spans the whole map would only be to mirror the map.
        if outline.shape == self._ground.real.shape or not len(pool):
            return None
        blocked = blocks.data
        for attempt in range(_BLIND_TRIES):
            bits = draw(stream, attempt)
            anchor = int(pool[(bits >> 3) % len(pool)])
            if blocked[anchor] or anchor + (pose := outline.pose(bits % turns)).last >= len(blocks):
                continue
            if any(blocked[anchor + at] for at in pose.probes):
                continue
            if len(pose.cells) <= _PROBES or not blocks[pose.cells + anchor].any():
                return pose, anchor
        if len(pool) > 4 * _SAMPLE:
            drawn = draws(derive(stream, 0), 0, turns * _SAMPLE) % np.uint64(len(pool))
            samples = pool[drawn.astype(np.intp)].reshape(turns, _SAMPLE)
            if place := _any_that_fits(outline, list(samples), blocks, derive(stream, 1)):
                return place
        pool = self._pools[kind] = pool[blocks[pool] == 0]
        return _any_that_fits(outline, [pool] * turns, blocks, derive(stream, 2))

    def cells(self) -> NDArray[np.int16]:
        ground = self._ground
        owners = self._owners.reshape(-1, self._stride)[1:-1, 1:-1]
        cells, taken = ground.cleared(), owners != NO_PATCH
        cells[taken] = np.array(ground.moving, np.int16)[ground.kinds[owners[taken]]]
        return cells


def _any_that_fits(
    outline: PatchShape, anchors: list[NDArray[np.intp]], blocks: NDArray[np.uint8], stream: int
) -> Place | None:
    """Among these anchors for each turn. They are tried in a random order."""
    likely = [_likely(outline.pose(turn), each, blocks) for turn, each in enumerate(anchors)]
    turns, left = np.repeat(range(len(likely)), list(map(len, likely))), np.concatenate(likely)
    for at in np.argsort(draws(stream, 0, len(left)), kind="stable").tolist():
        pose, anchor = outline.pose(int(turns[at])), int(left[at])
        if not blocks.take(pose.cells + anchor, mode="clip").any():
            return pose, anchor
    return None


def _likely(pose: Pose, anchors: NDArray[np.intp], blocks: NDArray[np.uint8]) -> NDArray[np.intp]:
    """Those at which the first cells of the patch are free."""
    for at in pose.cells[:_MORE_PROBES].tolist():
        if len(anchors) < 3:
            break
        anchors = anchors[blocks.take(anchors + at, mode="clip") == 0]
    return anchors


def moved_whole(ground: Ground, stream: int) -> Generator[float, None, NDArray[np.int16]]:
    """Yield the share of the patches that lie on the map."""
    if not len(ground.areas):
        return ground.real.copy()
    outlines, homes = _outlines(ground)
    board, waiting, step = _Board(ground), list(range(len(outlines))), 0
    while waiting:
        patch, step = heapq.heappop(waiting), step + 1
        place = board.find_place(outlines[patch], int(ground.kinds[patch]), derive(stream, step))
        if place is None:
            place = outlines[patch].pose(0), homes[patch]
            for other in board.in_the_way(patch, place):
                board.lift(other)
                heapq.heappush(waiting, other)
        board.put(patch, place)
        if step % 16 == 0:
            yield 1 - len(waiting) / len(outlines)
    return board.cells()
