"""What a repair does where harmless moves are not enough: start a patch, or take cells by force."""

from __future__ import annotations

import heapq

import numpy as np

from ..grid.labels import find_patches
from ..growth.canvas import dilated
from .moves import FIRST_PATCH, FREE
from .patches import Array, Mosaic, Moves


def _buffer(mosaic: Mosaic, cells: Array) -> Array:
    for _ in range(mosaic.canvas.least):
        cells = dilated(cells, mosaic.connectivity)
    return cells


def sow(mosaic: Mosaic, absent: Array) -> None:
    """Start each patch, the largest first, in the roomiest free pocket or else inside another."""
    labels = mosaic.labels
    grid = mosaic.window(labels)
    for kind in np.unique(mosaic.kinds[absent]).tolist():
        clear = ~_buffer(mosaic, mosaic.kinds[grid] == kind) & ~mosaic.fixed[grid]
        pockets = find_patches(clear & (grid == FREE), mosaic.connectivity)
        cells = np.flatnonzero(mosaic.padded(clear))
        owners = pockets.labels()[clear]
        owners[labels[cells] != FREE] = len(pockets.areas)  # one more pocket: the other patches
        order = np.argsort(mosaic.chances(len(cells)).astype(np.uint16), kind="stable")
        order = order[np.argsort(owners[order], kind="stable")]  # sooner than a lexsort
        cells, starts = cells[order], np.searchsorted(owners[order], range(len(pockets.areas) + 2))
        rooms = [(-int(pockets.areas[p]), int(p)) for p in np.flatnonzero(pockets.values)]
        heapq.heapify(rooms)
        nexts, spare = starts.tolist(), len(pockets.areas)
        for patch in absent[mosaic.kinds[absent] == kind].tolist():
            area = int(mosaic.wanted[patch])
            while True:
                roomy = rooms and (-8 * rooms[0][0] >= area or nexts[spare] == starts[-1])
                room, pocket = heapq.heappop(rooms) if roomy else (0, spare)
                places = range(nexts[pocket], starts[pocket + 1])
                at = next((i for i in places if mosaic.may_sow(cells[i], patch)), None)
                nexts[pocket] = places.stop if at is None else at + 1
                if at is not None:
                    labels[cells[at]] = patch
                    if roomy:
                        heapq.heappush(rooms, (room + area, pocket))
                if at is not None or not rooms:
                    break


def _rivals(mosaic: Mosaic, cell: int, taker: int) -> Array:
    """The cells too near this one that belong to other patches of the taker's class."""
    others = mosaic.labels[near := cell + mosaic.near]
    return np.asarray(near[(others != taker) & (mosaic.kinds[others] == mosaic.kinds[taker])])


def seize(mosaic: Mosaic, moves: Moves, quotas: Array) -> None:
    """Let each taker have some of these cells. Its class's other patches lose what is too near."""
    labels, beside = mosaic.labels, mosaic.ring[: mosaic.connectivity]
    moves = moves.only(np.lexsort((mosaic.chances(len(moves.cells)), moves.takers)))
    ranks = np.arange(len(moves.cells)) - np.searchsorted(moves.takers, moves.takers)
    moves = moves.only((ranks < quotas[moves.takers]) & (moves.takers != FREE))
    for cell, taker in zip(moves.cells.tolist(), moves.takers.tolist(), strict=True):
        if taker in labels[cell + beside]:
            labels[cell] = taker
            labels[_rivals(mosaic, cell, taker)] = FREE


def tunnel(mosaic: Mosaic, moves: Moves, quotas: list[int]) -> None:
    """Send other classes along the gaps within a class, widening those that are too narrow.

    A patch must give back from its body what it takes here, so it may take only its quota.
    """
    labels, beside = mosaic.labels, mosaic.ring[: mosaic.connectivity]
    along = mosaic.padded(dilated(mosaic.window(labels) == FREE, 8)) & ~mosaic.fixed[labels]
    moves = moves.only(along[moves.cells] & (moves.takers != FREE))
    moves = moves.only(~mosaic.crowded(moves.cells, moves.takers))
    moves = moves.only(np.argsort(mosaic.chances(len(moves.cells)), kind="stable"))
    queue = list(zip(moves.cells.tolist(), moves.takers.tolist(), strict=True))
    for cell, taker in queue:
        if along[cell] and quotas[taker] > 0 and not len(_rivals(mosaic, cell, taker)):
            labels[cell], along[cell] = taker, False
            quotas[taker] -= 1
            queue += [(next_, taker) for next_ in (cell + beside).tolist() if along[next_]]


def keep_largest_pieces(mosaic: Mosaic) -> None:
    """Where force has cut a patch in pieces, all but the largest go to the matrix."""
    if mosaic.loops:
        starts = np.empty(len(mosaic.labels) + 1, np.intp)
        roots, areas = np.empty((2, len(starts)), np.int32)
        largest = np.zeros(len(mosaic.kinds), np.int32)
        mosaic.loops.free_lesser_pieces(mosaic.layout, starts, roots, areas, largest)
        return
    grid = mosaic.window(mosaic.labels)
    pieces = find_patches(grid, mosaic.connectivity)
    order = np.lexsort((-pieces.areas, pieces.values))
    values = pieces.values[order]
    cut_off = order[1:][(values[1:] == values[:-1]) & (values[1:] >= FIRST_PATCH)]
    if len(cut_off):
        grid[np.isin(pieces.labels(), cut_off)] = FREE
