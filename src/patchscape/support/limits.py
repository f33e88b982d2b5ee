"""Sizes past which input is refused, before any large allocation."""

import sys

from ..errors import InputError

MAX_BROWSER_CELLS = 16_000_000
MAX_CELLS = MAX_BROWSER_CELLS if sys.platform == "emscripten" else 250_000_000
MAX_CLASSES = 1_000
MAX_PATCHES = 2_000_000
MAX_WALKED_STEPS = 50_000_000  # of all the walkers of one call
MAX_WALKERS = 10_000_000  # each takes about 200 bytes, beside its path
MAX_STEPS = 1_000  # of a change
MAX_SERIES = 100_000_000
MAX_SERIES_VALUES = 100_000
MAX_JSON_BYTES = 64 * 2**20
MAX_JSON_DEPTH = 32


def check_cells(rows: int, cols: int, what: str = "The landscape") -> None:
    if rows * cols > MAX_CELLS:
        raise InputError(
            f"{what} has {rows:,} x {cols:,} cells, but the limit is {MAX_CELLS:,} cells. "
            "Use a smaller extent or larger cells."
        )


def check_classes(count: int) -> None:
    if not 1 <= count <= MAX_CLASSES:
        raise InputError(f"There must be 1 to {MAX_CLASSES:,} classes, but there are {count:,}.")


def check_patches(count: int) -> None:
    if count > MAX_PATCHES:
        raise InputError(
            f"The landscape needs {count:,} patches, but the limit is {MAX_PATCHES:,}. "
            "Use fewer or larger patches."
        )
