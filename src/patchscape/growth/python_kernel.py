"""Placement in plain Python: the reference, and the fallback where no compiled kernel loads."""

from __future__ import annotations

from array import array
from collections.abc import Generator, Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from ..support.streams import draws, draws_at
from .canvas import FREE, TAKEN, TOO_SMALL, Canvas, Placing
from .draws import MISSES, START_DRAWS, as_picks
from .frontier import Grower
from .ranked_terrain import MARGIN
from .solid_grower import SolidGrower

if TYPE_CHECKING:
    from numpy.typing import NDArray

_CHUNK = 1 << 14  # random numbers are drawn in bulk, for about this many cells
_GIANT = 100_000  # a patch that takes long enough to need pauses of its own
_FIRST_STARTS = 8
_FEW_STAMPS, _MANY_STAMPS = 50, 30_000  # the quickest way to close a buffer changes at these


class _LongPicks:
    """The picks of a large patch, drawn as they are needed."""

    def __init__(self, stream: int, area: int) -> None:
        self._stream, self._area = stream, area

    def __iter__(self) -> Iterator[float]:
        return chain.from_iterable(
            as_picks(draws(self._stream, at, min(at + _CHUNK, self._area)))
            for at in range(1, self._area, _CHUNK)
        )


def _randomness(
    areas: Sequence[int], stream: int
) -> Iterator[tuple[int, Sequence[float], Iterable[float]]]:
    """For each patch, the largest first: its stream, its first draws of a start, and its picks."""
    sizes, streams = np.array(areas, np.int64), draws(stream, 0, len(areas))
    before = np.cumsum(sizes) - sizes
    start_numbers = np.arange(START_DRAWS, START_DRAWS + _FIRST_STARTS, dtype=np.uint64)
    first = 0
    while first < len(areas):
        batch = np.s_[first : first + max(_CHUNK // areas[first], 1)]
        own, offsets = streams[batch], before[batch] - before[first]
        bits = draws_at(own, start_numbers[:, np.newaxis]) >> np.uint64(11)
        starts = zip(*(bits / 2.0**53).tolist(), strict=True)
        picks: Iterable[Iterable[float]]
        if areas[first] > _CHUNK:
            picks = [_LongPicks(int(own[0]), areas[first])]
        else:
            counts = sizes[batch].astype(np.intp)
            numbers = np.arange(counts.sum(), dtype=np.int64) - offsets.repeat(counts)
            drawn = as_picks(draws_at(own.repeat(counts), numbers.view(np.uint64)))
            spans = zip(offsets.tolist(), areas[batch], strict=True)
            picks = (drawn[at + 1 : at + area] for at, area in spans)
        yield from zip(own.tolist(), starts, picks, strict=True)
        first = batch.stop


class PythonKernel:
    name = "python"

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._grower = SolidGrower(canvas) if canvas.options.solid else Grower(canvas)
        self._buffer: set[int] = set()  # as steps from a cell, where the margin is wide enough
        if canvas.least == canvas.most <= MARGIN:
            self._buffer, steps = {0}, canvas.terrain.steps(canvas.options.connectivity)
            for _ in range(canvas.most):
                self._buffer |= {at + step for at in self._buffer for step in steps}

    def place_class(self, value: int, areas: Sequence[int], stream: int) -> Placing:
        canvas, done, pause = self._canvas, 0, 0
        cells, state, buffer = canvas.cells.data, canvas.state_bytes, tuple(self._buffer)
        offsets = np.array(buffer, np.intp)[:, np.newaxis]
        picks_for = areas
        if isinstance(self._grower, SolidGrower):
            self._grower.begin_class()
            picks_for = [1] * len(areas)  # it draws its own picks
        for rank, (own, starts, picks) in enumerate(_randomness(picks_for, stream)):
            if done >= pause:
                yield done
                pause = done + _CHUNK // 4
            patch = yield from self._find_room(areas[rank], own, starts, picks, done)
            if patch is None:
                return rank
            done += len(patch)
            if 0 < (stamps := len(patch) * len(buffer)) <= _FEW_STAMPS:
                for cell in patch:
                    cells[cell] = value
                    for step in buffer:
                        state[cell + step] = TAKEN
            elif 0 < stamps <= _MANY_STAMPS:
                numbers = np.fromiter(patch, np.intp, len(patch))
                canvas.cells[numbers] = value
                canvas.state[numbers + offsets] = TAKEN
            else:
                canvas.claim(np.frombuffer(array("I", patch), np.uint32), value)
        return len(areas)

    def _find_room(
        self, area: int, stream: int, starts: Sequence[float], picks: Iterable[float], done: int
    ) -> Generator[int, None, Sequence[int] | None]:
        canvas = self._canvas
        pool, state = canvas.pool.data, canvas.state_bytes
        for share in starts if pool else ():  # the same draws that `start_cell` begins with
            if state[start := pool[int(share * len(pool))]]:
                break
        else:
            start = canvas.start_cell(stream, START_DRAWS)
        pockets: list[NDArray[Any]] = []
        while start >= 0:
            if area == 1:
                return (start,)
            if isinstance(self._grower, SolidGrower):
                patch = yield from self._grower.grow(start, area, stream, done)
            elif area < _GIANT:
                patch = self._grower.grow(start, picks)
            else:
                patch = yield from self._grower.grow_giant(start, picks, done)
            if len(patch) == area:
                for pocket in pockets:
                    canvas.state[pocket] = FREE
                return patch
            pockets.append(np.array(patch))
            canvas.state[pockets[-1]] = TOO_SMALL
            if len(pockets) == canvas.options.max_try_patch:
                break
            start = canvas.start_cell(stream, START_DRAWS + len(pockets) * (MISSES + 1))
        return None
