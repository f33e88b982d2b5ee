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
_FINEST_PRICES, _SUM_OF_PRICES = 1 << 36, 1 << 54  # so that no sum overflows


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
    """The costs as release 2 rounded them, to whole numbers. They are 0 where none is known."""
    known = inside if surface.valid is None else inside & surface.valid
    if gaps := int(inside.sum() - known.sum()):
        warn(f"The cost is not known for {gaps:,} cells, so none of those is gained.")
    costs = surface.values[known].astype(np.float64)
    if (costs < 0).any():
        raise InputError(f"A cost cannot be below 0, but the lowest is {costs.min():g}.")
    usual = float(np.median(costs[costs > 0])) if costs.any() else 1
    prices = np.zeros(inside.shape, np.int32)
    prices[known] = np.floor(np.minimum(costs / usual, _TOP_PRICE) * _USUAL_PRICE + 0.5).clip(
        1, _TOP_PRICE
    )
    return prices


def exact_prices(costs: Array, may_change: Array) -> Array:
    """Whole numbers above 0, in proportion to the costs of the cells that may be gained."""
    own, top = (
        costs[may_change].astype(np.float64),
        min(_FINEST_PRICES, _SUM_OF_PRICES // costs.size),
    )
    prices = np.ones(costs.shape, np.int64)
    if highest := float(own.max()):
        prices[may_change] = np.maximum(np.floor(own / highest * top + 0.5), 1)
        if (lowest := float(own[own > 0].min())) / highest * top < 100:
            warn(
                f"The costs run from {lowest:g} to {highest:g}, which is too wide a range to tell "
                "the lowest apart. Make the land that is never to be gained nodata, or protect it."
            )
    return prices
