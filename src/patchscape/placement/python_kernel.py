"""The growth rule in plain Python: the reference, and what a browser runs."""

from __future__ import annotations

from array import array
from bisect import bisect_left, insort
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from math import isqrt

import numpy as np

from ..streams import draw, draws
from .board import FREE, TAKEN, TOO_SMALL, Board
from .ground import MARGIN
from .rules import BILLION, MISSES, START_DRAWS

_LONG = 4096  # a frontier of this length is cut into blocks, so that insertion stays quick
_FEW_DRAWS = 24  # below these, a call to numpy costs more than a loop
_FEW_STAMPS = 1200
_CHUNK = 1 << 15


class PythonKernel:
    name = "python"

    def __init__(self, board: Board) -> None:
        self._board = board
        self._advance: Callable[[int], None] = lambda cells: None
        self._done = 0
        rules, ground = board.rules, board.ground
        self._keys, self._number_bits = ground.keys.data, ground.number_bits
        self._steps = ground.steps(rules.connectivity)
        lengths = np.arange(_LONG, dtype=np.int64)
        self._choices = np.maximum((lengths * rules.keep + BILLION // 2) // BILLION, 1).tolist()
        self._buffer: set[int] = set()  # as steps from a cell, where the margin is wide enough
        if board.least == board.most <= MARGIN:
            self._buffer = {0}
            for _ in range(board.most):
                self._buffer |= {at + step for at in self._buffer for step in self._steps}

    def place_class(
        self, value: int, areas: Sequence[int], stream: int, advance: Callable[[int], None]
    ) -> int:
        """Place patches in order, and say how many fitted. `advance` is told the cells so far."""
        board, self._advance, self._done = self._board, advance, 0
        cells, state, buffer = board.cells.data, board.state_bytes, tuple(self._buffer)
        for rank, own in enumerate(draws(stream, 0, len(areas)).tolist()):
            if (patch := self._find_room(areas[rank], own)) is None:
                return rank
            if 0 < len(patch) * len(buffer) <= _FEW_STAMPS:
                for cell in patch:
                    cells[cell] = value
                    for step in buffer:
                        state[cell + step] = TAKEN
            else:
                board.claim(np.frombuffer(patch, np.uint32), value)
            self._done += len(patch)
            advance(self._done)
        return len(areas)

    def _find_room(self, area: int, stream: int) -> array[int] | None:
        board, pockets, found = self._board, array("I"), None
        for attempt in range(board.rules.max_try_patch):
            if (start := board.start_cell(stream, START_DRAWS + attempt * (MISSES + 1))) < 0:
                break
            patch = self._grow(start, area, stream)
            if len(patch) == area:
                found = patch
                break
            board.state[np.frombuffer(patch, np.uint32)] = TOO_SMALL
            pockets += patch
        if pockets and found:
            board.state[np.frombuffer(pockets, np.uint32)] = FREE
        return found

    def _randoms(self, stream: int, start: int, stop: int) -> Iterator[int]:
        """30 bits of each draw: Python multiplies numbers of that size quickly."""
        if stop - start < _FEW_DRAWS:
            return iter([draw(stream, i) >> 34 for i in range(start, stop)])

        def chunk(at: int) -> list[int]:
            self._advance(self._done + at)
            bits: list[int] = (draws(stream, at, min(at + _CHUNK, stop)) >> np.uint64(34)).tolist()
            return bits

        return chain.from_iterable(map(chunk, range(start, stop, _CHUNK)))

    def _grow(self, cell: int, area: int, stream: int) -> array[int]:
        """The cells of a patch: fewer than `area` if its frontier runs out."""
        state, keys, number_bits = self._board.state_bytes, self._keys, self._number_bits
        steps, choices = self._steps, self._choices
        patch, frontier = array("I", [cell]), list[int]()
        state[cell] = TAKEN
        try:
            for u in self._randoms(stream, 1, area):
                for step in steps:
                    if state[beside := cell + step]:
                        state[beside] = TAKEN
                        insort(frontier, keys[beside])
                cell = frontier.pop(~(u * choices[len(frontier)] >> 30)) & number_bits
                patch.append(cell)
        except IndexError:  # the frontier is empty, or longer than the table of choices
            if frontier:
                self._grow_in_blocks(patch, frontier, area, stream)
        return patch

    def _grow_in_blocks(
        self, patch: array[int], keys_so_far: list[int], area: int, stream: int
    ) -> None:
        """Go on with the frontier as a list of sorted blocks, each of about its square root."""
        state, keys, number_bits = self._board.state_bytes, self._keys, self._number_bits
        steps, keep, half = self._steps, self._board.rules.keep, BILLION // 2
        blocks, length, longest = [keys_so_far], len(keys_so_far), _LONG // 4
        limits: list[int] = []  # limits[i] parts blocks[i] from blocks[i + 1]
        for u in self._randoms(stream, len(patch), area):
            if not length:
                return
            rank = u * ((length * keep + half) // BILLION or 1) >> 30
            for block in reversed(blocks):
                if rank < len(block):
                    break
                rank -= len(block)
            cell = block.pop(~rank) & number_bits
            patch.append(cell)
            length -= 1
            for step in steps:
                if state[beside := cell + step]:
                    state[beside] = TAKEN
                    block = blocks[bisect_left(limits, key := keys[beside])]
                    insort(block, key)
                    length += 1
                    if len(block) > longest:
                        size = max(_LONG // 4, 8 * isqrt(length))
                        merged = list(chain.from_iterable(blocks))
                        blocks = [merged[at : at + size] for at in range(0, length, size)]
                        limits, longest = [block[-1] for block in blocks[:-1]], 2 * size
