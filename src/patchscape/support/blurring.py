"""Smooth noise in whole numbers, so that every platform agrees. Stored recipes depend on it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

UNIT = 1 << 12


def blurred(values: NDArray[Any], radius: int) -> NDArray[Any]:
    """Two moving means along each axis, which together are nearly round."""
    for _ in range(4):
        sums = np.cumsum(np.pad(values, ((radius + 1, radius), (0, 0)), "symmetric"), 0, np.int64)
        values = ((sums[2 * radius + 1 :] - sums[: -2 * radius - 1]) // (2 * radius + 1)).T
    return values


def scaled(values: NDArray[Any]) -> NDArray[Any]:
    """So that their mean distance from 0 is about one UNIT."""
    spread = int(abs(values).sum(dtype=np.int64)) // values.size
    return np.asarray(values.astype(np.int64) * UNIT // max(spread, 1))
