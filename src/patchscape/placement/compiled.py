"""The numba kernel's compiled functions. They follow `python_kernel` and `Board` step by step.

numba's cache notices changes to this file alone: touch it after changing a constant it imports.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar, cast

import numba
import numpy as np

from ..streams import GAMMA, MIX_1, MIX_2
from .board import FREE, TAKEN, TOO_SMALL
from .rules import BILLION, MISSES, START_DRAWS

if TYPE_CHECKING:
    from numpy.typing import NDArray

Array: TypeAlias = "NDArray[Any]"
Function = TypeVar("Function", bound=Callable[..., Any])

DONE, STOP = 0, 1  # the signals: cells placed so far, and a request to give up
U = np.uint64  # an unsigned index spares numba its test for a negative one


def _compiled(function: Function) -> Function:
    try:
        return cast(Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # no folder can hold the cache
        return cast(Function, numba.njit(nogil=True)(function))


@_compiled
def _draw(stream: np.uint64, i: int) -> np.uint64:
    z = stream + U(i + 1) * U(GAMMA)
    z = (z ^ (z >> U(30))) * U(MIX_1)
    z = (z ^ (z >> U(27))) * U(MIX_2)
    return z ^ (z >> U(31))


@_compiled
def _below(stream: np.uint64, i: int, n: int) -> int:
    return int((_draw(stream, i) >> U(11)) / 9007199254740992.0 * n)


@_compiled
def _start_cell(state: Array, pool: Array, stream: np.uint64, first_draw: int) -> tuple[int, Array]:
    for i in range(MISSES if len(pool) else 0):
        cell = pool[_below(stream, first_draw + i, len(pool))]
        if state[cell] == FREE:
            return int(cell), pool
    kept, count, free = np.empty_like(pool), 0, 0
    for cell in pool:
        kept[count] = cell
        count += state[cell] != TAKEN
        free += state[cell] == FREE
    left = _below(stream, first_draw + MISSES, free)
    for cell in kept[:count]:
        left -= state[cell] == FREE
        if left < 0:
            return int(cell), kept[:count]
    return -1, kept[:count]


@_compiled
def _count_below(keys: Array, start: int, count: int, key: np.uint64) -> int:
    """Bisection of keys[start:start + count], without a branch that the processor could miss."""
    at = start
    while count > 1:
        half = count >> 1
        at += half * (keys[U(at + half - 1)] < key)
        count -= half
    return int(at - start + (count == 1 and keys[U(at)] < key))


@_compiled
def _grow(
    state: Array, keys: Array, steps: Array, patch: Array, signals: Array,
    store: Array, starts: Array, sizes: Array, limits: Array, room: int,
    cell: int, stream: np.uint64, number_bits: int, keep: int,
) -> int:  # fmt: skip
    """Fill `patch` from a start cell, and say how many cells it reached.

    The frontier is a list of sorted blocks. Block b has `sizes[b]` keys, from `store[starts[b]]`
    on, with room for `room`; `limits[b]` parts it from block b + 1.
    """
    blocks, length, done = 1, 0, signals[DONE]
    starts[0] = sizes[0] = 0
    patch[0], state[cell] = cell, TAKEN
    for grown in range(1, len(patch)):
        for step in steps:
            beside = U(cell + step)
            if state[beside] == TAKEN:
                continue
            state[beside], key = TAKEN, keys[beside]
            b = _count_below(limits, 0, blocks - 1, key)
            start, size = starts[U(b)], sizes[U(b)]
            at = start + _count_below(store, start, size, key)
            for i in range(start + size - at):
                store[U(start + size - i)] = store[U(start + size - i - 1)]
            store[U(at)], sizes[U(b)] = key, size + 1
            length += 1
            if size + 1 == room:
                blocks = _split(store, starts, sizes, limits, room, blocks, b)
        if length == 0:
            return grown
        choices = max(U(length * keep + BILLION // 2) // U(BILLION), U(1))
        rank, b = int(np.int64((_draw(stream, grown) >> U(34)) * choices >> U(30))), blocks - 1
        while rank >= sizes[U(b)]:
            rank -= sizes[U(b)]
            b -= 1
        at = starts[U(b)] + sizes[U(b)] - 1 - rank
        cell = int(np.int64(store[U(at)] & U(number_bits)))
        for i in range(rank):
            store[U(at + i)] = store[U(at + i + 1)]
        patch[U(grown)] = cell
        sizes[U(b)] -= 1
        length -= 1
        if grown & 0xFFFF == 0:
            signals[DONE] = done + grown
            if signals[STOP]:
                return grown
    return len(patch)


@_compiled
def _split(
    store: Array, starts: Array, sizes: Array, limits: Array, room: int, blocks: int, full: int
) -> int:
    """Halve a full block, and say how many blocks there are. Thin neighbours are joined first."""
    half, spare = room // 2, blocks * room
    for b in range(blocks - 1):
        if sizes[b] + sizes[b + 1] <= half:
            spare = starts[b + 1]
            for i in range(sizes[b + 1]):
                store[starts[b] + sizes[b] + i] = store[spare + i]
            sizes[b] += sizes[b + 1]
            blocks, full = blocks - 1, full - (full > b)
            for c in range(b + 1, blocks):
                starts[c], sizes[c], limits[c - 1] = starts[c + 1], sizes[c + 1], limits[c]
            break
    for c in range(blocks, full, -1):
        starts[c], sizes[c], limits[c] = starts[c - 1], sizes[c - 1], limits[c - 1]
    for i in range(half):
        store[spare + i] = store[starts[full] + half + i]
    starts[full + 1], sizes[full], sizes[full + 1] = spare, half, half
    limits[full] = store[starts[full] + half - 1]
    return blocks + 1


@_compiled
def _close_buffer(
    state: Array, widths: Array, seen: Array, queue: Array, steps: Array,
    area: int, least: int, most: int,
) -> None:  # fmt: skip
    """Walk outward, ring by ring, from the patch in `queue[:area]`."""
    for cell in queue[:area]:
        seen[cell] = 1
    start, end = 0, area
    for distance in range(1, most + 1):
        ring, start = queue[start:end], end
        for cell in ring:
            for step in steps:
                beside = U(cell + step)
                if not seen[beside]:
                    seen[beside], queue[U(end)] = 1, beside
                    end += 1
                    if distance <= least or distance <= widths[beside]:
                        state[beside] = TAKEN
    for cell in queue[:end]:
        seen[cell] = 0


@_compiled
def place_class(
    cells: Array, state: Array, keys: Array, pool: Array, widths: Array,
    seen: Array, queue: Array, steps: Array, areas: Array, signals: Array,
    stream: np.uint64, value: int, number_bits: int, keep: int, least: int, most: int, tries: int,
) -> int:  # fmt: skip
    """Place patches, the largest first, and say how many fitted."""
    room = 128 if areas[0] < 500_000 else 512
    # Any two neighbouring blocks hold over half a block's room when a new one is added.
    most_blocks = 4 * min(len(steps) * areas[0], len(pool)) // room + 4
    store, limits = np.empty(most_blocks * room, np.uint64), np.empty(most_blocks, np.uint64)
    starts, sizes = np.empty(most_blocks, np.int64), np.empty(most_blocks, np.int64)
    done = 0
    for rank in range(len(areas)):
        area, own, pockets, grown = areas[rank], _draw(stream, rank), 0, 0
        for attempt in range(tries):
            start, pool = _start_cell(state, pool, own, START_DRAWS + attempt * (MISSES + 1))
            if start < 0 or signals[STOP] or pockets + area > len(queue):
                return rank
            signals[DONE] = done
            grown = _grow(
                state, keys, steps, queue[pockets : pockets + area], signals,
                store, starts, sizes, limits, room, start, own, number_bits, keep,
            )  # fmt: skip
            if grown == area:
                break
            for cell in queue[pockets : pockets + grown]:
                state[cell] = TOO_SMALL
            pockets += grown
        if grown < area:
            return rank
        for cell in queue[:pockets]:
            state[cell] = FREE
        for i in range(area):
            queue[i] = queue[pockets + i]
            cells[queue[i]] = value
        _close_buffer(state, widths, seen, queue, steps, area, least, most)
        done += area
    return len(areas)
