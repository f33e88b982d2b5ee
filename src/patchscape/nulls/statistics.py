"""Where a real map's value lies among those of its null maps."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..null_model import NullModel, moving_values

_OF_EDGE = ("TE", "ED", "LSI", "NLSI", "AI", "CLUMPY", "PLADJ")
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
    """Whether the rung holds a metric of a class, or of the landscape, fixed though it varies.

    The metrics of edge vary a little with the sides that lie on the border, and with the slack of
    the edge. A p would test only that. All else that a rung holds is the same on every null map.
    """
    if position is None and len(model.names) == 1 and key in ("TE", "ED", "LSI", "PLADJ"):
        position = 0  # the landscape has no other edge
    return model.keep in ("edge", "shapes") and key in _OF_EDGE and position in moving_values(model)


def summary(observed: float, nulls: Sequence[float], held: bool) -> Summary:
    values = np.array([value for value in nulls if math.isfinite(value)], float)
    count, nan = len(values), math.nan
    if not count:
        return Summary(observed, nan, nan, nan, nan, nan, nan, held, 0)
    rounding = _ROUNDING * float(abs(values).max())
    is_constant = values.max() - values.min() <= rounding
    mean = float(values[0] if is_constant else values.mean())
    sd = nan if count == 1 else 0.0 if is_constant else float(values.std(ddof=1))
    low, high = np.percentile(values, [2.5, 97.5]).tolist()
    fixed = held or bool(is_constant and abs(observed - mean) <= rounding)
    if fixed or not math.isfinite(observed):
        return Summary(observed, mean, sd, low, high, nan, nan, fixed, count)
    as_extreme = min((values <= observed + rounding).sum(), (values >= observed - rounding).sum())
    p = min(2 * (1 + int(as_extreme)) / (count + 1), 1.0)
    return Summary(observed, mean, sd, low, high, (observed - mean) / (sd or nan), p, False, count)
