"""Where a real map's value lies among those of its null maps."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..support.nodata import NODATA
from .model import NullModel, background_value, existing_map, moving_values

_OF_EDGE = ("TE", "ED", "LSI", "NLSI", "AI", "CLUMPY", "PLADJ", "CONTAG")
_ROUNDING = 1e-10  # values that differ by less than this share are equal


class Summary(NamedTuple):
    """What is not defined is NaN. `n` counts the null values that are defined."""

    observed: float
    mean: float
    sd: float
    low: float
    high: float
    z: float
    p: float
    fixed: bool
    n: int


def is_held(model: NullModel, key: str, position: int | None) -> bool:
    """Whether the model holds a metric of a class, or of the landscape, fixed though it varies.

    The metrics of edge vary a little with the sides that lie on the border, and with the slack of
    the edge. A p would test only that. All else that it holds is the same on every null map.
    """
    if model.keep not in ("edge", "shapes") or key not in _OF_EDGE:
        return False
    if position in moving_values(model):
        return True
    is_behind = position in (None, background_value(model))
    return is_behind and sum(map(bool, existing_map(model).areas.values())) == 2


def is_blurred(model: NullModel, key: str, position: int | None) -> bool:
    """Whether a metric varies with the map's border too, so that a p would not test the pattern.

    A patch that the border cuts has a side that is no edge. Once it is moved, that side is edge.
    """
    if model.keep != "shapes" or key not in (*_OF_EDGE, "IJI") or is_held(model, key, position):
        return False
    if position not in (None, background_value(model), *moving_values(model)):
        return False
    cells = np.pad(existing_map(model).cells, 1, constant_values=NODATA)
    is_void = cells == NODATA
    beside = is_void[:-2, 1:-1] | is_void[2:, 1:-1] | is_void[1:-1, :-2] | is_void[1:-1, 2:]
    return bool(np.isin(cells[1:-1, 1:-1][beside], moving_values(model)).any())


def summary(observed: float, nulls: Sequence[float], held: bool, blurred: bool = False) -> Summary:
    """An infinite value is ranked as any other is, but leaves no mean, spread or z."""
    values = np.array([value for value in nulls if not math.isnan(value)], float)
    count, nan = len(values), math.nan
    if not count:
        return Summary(observed, nan, nan, nan, nan, nan, nan, held, 0)
    is_finite = np.isfinite(values)
    rounding = _ROUNDING * float(abs(values[is_finite]).max(initial=0))
    lowest, highest = float(values.min()), float(values.max())
    is_constant = highest == lowest or highest - lowest <= rounding
    if is_finite.all():
        mean = float(values[0] if is_constant else values.mean())
        sd = nan if count == 1 else 0.0 if is_constant else float(values.std(ddof=1))
        low, high = np.percentile(values, [2.5, 97.5]).tolist()
    else:
        mean, sd = lowest + highest, nan
        low, high = np.percentile(values, [2.5, 97.5], method="nearest").tolist()
    fixed = held or (is_constant and (observed == mean or abs(observed - mean) <= rounding))
    if fixed or blurred or math.isnan(observed):
        return Summary(observed, mean, sd, low, high, nan, nan, fixed, count)
    as_extreme = min((values <= observed + rounding).sum(), (values >= observed - rounding).sum())
    p = min(2 * (1 + int(as_extreme)) / (count + 1), 1.0)
    return Summary(observed, mean, sd, low, high, (observed - mean) / (sd or nan), p, False, count)
