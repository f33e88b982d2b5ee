"""Structures to cells: the patches are grown one by one, and a failure starts again."""

from __future__ import annotations

from collections.abc import Callable, Generator
from contextlib import closing
from functools import cache, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..progress import Report
from ..streams import Purpose, derive
from ..structure import Structure
from .board import Board
from .failure import Failure, check_room, explain
from .ground import Ground
from .kernels import Kernel, choose_kernel
from .rules import Rules
from .squares import place_squares

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Placed(NamedTuple):
    array: NDArray[np.int16]
    attempts: int
    kernel: str


def placing(
    structure: Structure, ground: Ground, rules: Rules, seed: int, kernel: str
) -> Generator[tuple[int, int], None, Placed]:
    """Place every patch, or raise PlacementError.

    It yields the cells placed and the attempt's number now and then, so that a caller can show
    progress or give up, even where there are no threads.
    """
    board = Board(ground, rules, seed)
    start: Callable[[Callable[[Board], Kernel]], Kernel] = cache(lambda kind: kind(board))
    furthest = Failure(0, 0)
    for attempt in range(rules.max_try):
        grower, done = start(choose_kernel(kernel, structure)), 0
        board.clear()
        for value, patches in enumerate(structure.classes):
            if not (areas := patches.areas[::-1]):
                continue
            yield done, attempt + 1
            board.begin_class()
            place_class = partial(place_squares, board) if patches.is_square else grower.place_class
            steps = place_class(value, areas, derive(seed, Purpose.GROWTH, attempt, value))
            try:
                while True:
                    yield done + next(steps), attempt + 1
            except StopIteration as end:
                if end.value < len(areas):
                    furthest = max(furthest, Failure(value, end.value))
                    break
            finally:
                steps.close()
            done += sum(areas)
        else:
            return Placed(ground.window(board.cells).copy(), attempt + 1, grower.name)
        if attempt == 0:
            check_room(structure, rules)
    raise explain(structure, rules, furthest, rules.max_try)


def place(
    structure: Structure, ground: Ground, rules: Rules, seed: int, kernel: str, report: Report
) -> Placed:
    with closing(placing(structure, ground, rules, seed, kernel)) as steps:
        try:
            while True:
                done, attempt = next(steps)
                report(done, f"attempt {attempt}" if attempt > 1 else "")
        except StopIteration as end:
            placed: Placed = end.value
            return placed
