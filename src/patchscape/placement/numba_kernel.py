"""The growth rule compiled by numba. It gives the same cells as the Python kernel."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from . import compiled
from .board import Board, Placing

_LONG_JOB = 1_000_000  # cells; from here on the caller stays free to show progress or be stopped


class NumbaKernel:
    name = "numba"

    def __init__(self, board: Board) -> None:
        self._board = board
        ground = board.ground
        self._seen = np.ones(len(ground.keys), np.uint8)  # the margin stays seen
        ground.window(self._seen)[:] = 0
        self._queue = np.empty(len(ground.keys), np.uint32)
        self._steps = np.array(ground.steps(board.rules.connectivity), np.int64)

    def place_class(self, value: int, areas: Sequence[int], stream: int) -> Placing:
        board, rules, signals = self._board, self._board.rules, np.zeros(2, np.int64)

        def run() -> int:
            placed: int = compiled.place_class(
                board.cells, board.state, board.ground.keys, board.pool, board.widths,
                self._seen, self._queue, self._steps, np.array(areas, np.int64), signals,
                np.uint64(stream), value, board.ground.number_bits, rules.keep,
                board.least, board.most, rules.max_try_patch,
            )  # fmt: skip
            return placed

        if sum(areas) < _LONG_JOB:
            return run()
        with ThreadPoolExecutor(1) as executor:
            job = executor.submit(run)
            try:
                while not wait([job], timeout=0.1).done:
                    yield int(signals[compiled.DONE])
            finally:
                signals[compiled.STOP] = 1
            return job.result()
