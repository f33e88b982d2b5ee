"""Structures to cells: the patches are grown one by one, and a failure starts again."""

from __future__ import annotations

from collections.abc import Callable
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


def place(
    structure: Structure, ground: Ground, rules: Rules, seed: int, kernel: str, report: Report
) -> Placed:
    """Place every patch, or raise PlacementError. `report` is told the cells placed so far."""
    board = Board(ground, rules, seed)
    start: Callable[[Callable[[Board], Kernel]], Kernel] = cache(lambda kind: kind(board))
    furthest = Failure(0, 0)
    for attempt in range(rules.max_try):
        grower = start(choose_kernel(kernel, structure))
        stream = derive(seed, Purpose.GROWTH, attempt)
        remark = f"attempt {attempt + 1}" if attempt else ""
        failure = _attempt(structure, board, grower, stream, partial(_tell, report, remark))
        if failure is None:
            return Placed(ground.window(board.cells).copy(), attempt + 1, grower.name)
        furthest = max(furthest, failure)
        if attempt == 0:
            check_room(structure, rules)
    raise explain(structure, rules, furthest, rules.max_try)


def _tell(report: Report, remark: str, done: int) -> None:
    report(done, remark)


def _attempt(
    structure: Structure, board: Board, kernel: Kernel, stream: int, tell: Callable[[int], None]
) -> Failure | None:
    board.clear()
    done = 0

    def advance(cells: int) -> None:
        tell(done + cells)

    for value, patches in enumerate(structure.classes):
        if not (areas := patches.areas[::-1]):
            continue
        board.begin_class()
        place_class = partial(place_squares, board) if patches.is_square else kernel.place_class
        if (placed := place_class(value, areas, derive(stream, value), advance)) < len(areas):
            return Failure(value, placed)
        tell(done := done + sum(areas))
    return None
