"""The combinations of a Latin hypercube (McKay, Beckman and Conover 1979).

For n combinations, each axis is cut into n strata of equal width. A random order of its own deals
these out, so every stratum of every axis is used once. Stored series depend on every draw here.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ..edge_targets import SHARED, split_key
from ..errors import InputError
from ..indices import DEFINITIONS, FLAGS
from ..options import OPTIONS
from ..recipe import Recipe
from ..recipe.parts import terrain_model
from ..sources import source_for
from ..support.notices import warn
from ..support.parameters import Number
from ..support.streams import Purpose, below, derive, draws
from ..surfaces.declaration import DECLARATIONS
from .axes import Axis

if TYPE_CHECKING:
    from numpy.typing import NDArray

_WHOLE_TARGETS = ("AREA", "CA", "NP", "SPI", "LPI", "NPRO", "TE", "PERIM", SHARED)
_STEPS = 100  # a stratum holds at least so many of the short decimals that a value is drawn from


def point(base: Recipe, axes: Sequence[Axis], size: int, number: int) -> list[tuple[Axis, Any]]:
    """The value of each axis in combination `number`, counted from 0, of so many."""
    choices = []
    for position, axis in enumerate(axes):
        stream = derive(base.seed, Purpose.HYPERCUBE, position)
        stratum = int(_order(derive(stream, 0), size)[number])
        if not axis.is_span:
            value = axis.values[_level(len(axis.values), stratum, size, stream)]
        elif _is_whole(base, axis):
            low, high = axis.values
            value = low + _level(high - low + 1, stratum, size, stream)
        else:
            value = _decimal(axis.values, stratum, size, stream)
        choices.append((axis, value))
    return choices


@lru_cache(maxsize=64)
def _order(stream: int, size: int) -> NDArray[np.intp]:
    """The numbers below `size` in a random order."""
    return np.argsort(draws(stream, 0, size), kind="stable")


def _level(levels: int, stratum: int, size: int, stream: int) -> int:
    """One of so many levels. How often two levels are used differs by 1 at most."""
    if levels < size:
        return (stratum * levels + below(derive(stream, 1), 0, levels)) // size
    start, end = (-(-edge * levels // size) for edge in (stratum, stratum + 1))
    return start + below(derive(stream, 1), stratum, end - start)


def _decimal(ends: Sequence[float], stratum: int, size: int, stream: int) -> float:
    """A number in the stratum, with no more digits than it needs, so that a table shows it all."""
    low, high = (Fraction(repr(end)) for end in ends)
    width, step = (high - low) / size, Fraction(1)
    while step * _STEPS > width:
        step /= 10
    start, end = (math.ceil((low + edge * width) / step) for edge in (stratum, stratum + 1))
    value = (start + below(derive(stream, 1), stratum, end - start)) * step
    return int(value) if value.denominator == 1 else float(value)


def _kind(base: Recipe, axis: Axis) -> object:
    """The declaration of an option or of a model's parameter."""
    if axis.part == "option":
        return OPTIONS[axis.key].kind
    model = terrain_model(base)
    return model and DECLARATIONS[model.name].parameters.get(axis.key)


def _is_whole(base: Recipe, axis: Axis) -> bool:
    if axis.unit:
        return False
    if axis.part in ("option", "terrain"):
        return isinstance(kind := _kind(base, axis), Number) and kind.step == 1
    if axis.part == "source":
        return source_for(base).axes[axis.key] is int
    return axis.part == "side" or split_key(axis.key)[0] in _WHOLE_TARGETS


def check_hypercube(base: Recipe, axes: Sequence[Axis], size: int) -> None:
    """Refuse a range that cannot be drawn from, and warn of what will disappoint."""
    if not axes:
        raise InputError("A Latin hypercube needs something to vary. For repeats, use replicates.")
    for axis in axes:
        if axis.is_span:
            _check_span(base, axis)
        elif len(axis.values) > size:
            warn(f"{axis.name} has {len(axis.values):,} levels, of which {size:,} will be used.")


def _check_span(base: Recipe, axis: Axis) -> None:
    name, (low, high) = axis.name, axis.values
    has_kind = axis.part in ("option", "terrain")
    if axis.key in FLAGS or (has_kind and not isinstance(_kind(base, axis), Number)):
        raise InputError(
            f"{name} is not a number of this recipe that can lie anywhere in a range. Give its "
            "levels as a list, or as text with commas."
        )
    if low is None or high is None or low >= high:
        raise InputError(
            f"In a Latin hypercube, the range of {name} needs two ends, the lower first, but it is "
            f"{low} to {high}."
        )
    if _is_whole(base, axis) and not (isinstance(low, int) and isinstance(high, int)):
        raise InputError(f"{name} takes whole numbers, but its range is {low} to {high}.")
    index = DEFINITIONS.get(axis.key) if axis.part == "target" else None
    if index and index.quantity in ("mean", "product") and axis.tolerance is None:
        warn(f"Many exact values of {name} cannot be met. Give it a tolerance, such as 1%.")
