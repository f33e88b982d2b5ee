"""A recipe's terrain in the two forms that guide a change: as a slope, and as prices."""

from __future__ import annotations

import numpy as np

from ...errors import InputError
from ...io.raster import Raster
from ...support.blurring import UNIT
from ...support.notices import warn
from .land import Array

_DOUBLINGS = 14  # of the time that a cell takes, from the best to the worst, at a dependency of 1
_USUAL_PRICE, _TOP_PRICE = 64, 1 << 16


def slope_of(surface: Raster, inside: Array, invert: bool, dependency: float) -> Array:
    """How slowly habitat spreads into each cell. As in growth, it prefers the low ground."""
    known = inside if surface.valid is None else inside & surface.valid
    if gaps := int(inside.sum() - known.sum()):
        warn(
            f"The terrain has no data for {gaps:,} cells of the landscape. "
            "They count as the worst ground, which is gained last and lost first."
        )
    _, levels, counts = np.unique(surface.values[known], return_inverse=True, return_counts=True)
    cells, span = max(len(levels), 1), round(_DOUBLINGS * UNIT * dependency)
    ranks = 2 * np.cumsum(counts, dtype=np.int64) - counts - cells  # from -cells to cells
    slope = np.full(inside.shape, span // 2, np.int32)
    slope[known] = ((-ranks if invert else ranks) * span // (2 * cells))[levels]
    return slope


def prices_of(surface: Raster, inside: Array) -> Array:
    """Whole numbers in proportion to the costs, or 0 where those are not known."""
    known = inside if surface.valid is None else inside & surface.valid
    if gaps := int(inside.sum() - known.sum()):
        warn(f"The cost is not known for {gaps:,} cells, so none of those is gained.")
    costs = surface.values[known].astype(np.float64)
    if (costs < 0).any():
        raise InputError(f"A cost cannot be below 0, but the lowest is {costs.min():g}.")
    usual = float(np.median(costs[costs > 0])) if costs.any() else 1
    prices = np.zeros(inside.shape, np.int32)
    prices[known] = np.floor(costs / usual * _USUAL_PRICE + 0.5).clip(1, _TOP_PRICE)
    return prices
