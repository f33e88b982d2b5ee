"""Why the patches did not fit, and what to change."""

from __future__ import annotations

from math import isqrt
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..errors import PlacementError
from ..grid.labels import find_patches
from ..options import GrowthOptions
from ..rasters.extent import extent_of
from ..structure import Structure
from .squares import square_corners

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Failure(NamedTuple):
    """The patch that did not fit: its class, and its rank from the largest."""

    position: int
    rank: int


def _error(
    structure: Structure, failure: Failure, attempts: int, outcome: str, advice: str
) -> PlacementError:
    patches = structure.classes[failure.position]
    area = patches.areas[~failure.rank]
    message = (
        f"{patches.name}: patch {failure.rank + 1:,} of {len(patches.areas):,} "
        f"({area:,} {'cell' if area == 1 else 'cells'}) {outcome}. {advice}"
    )
    return PlacementError(message, failure.position, patches.name, failure.rank, area, attempts)


def largest_room(inside: NDArray[np.bool_], connectivity: int) -> int:
    """The cells of the largest connected part of a mask."""
    pieces = find_patches(inside, connectivity)
    return int(pieces.areas[pieces.values].max())


def check_room(structure: Structure, options: GrowthOptions) -> None:
    """Raise if a patch cannot fit even on the empty landscape, so that retries are in vain."""
    extent = extent_of(structure)
    inside = np.ones(structure.shape, bool) if extent.open_land is None else extent.open_land
    land = "the mask" if extent.fixed is None else "the land that is not fixed"
    room = largest_room(inside, options.connectivity)
    for position, patches in enumerate(structure.classes):
        largest = max(patches.areas, default=0)
        if largest > room:
            outcome = f"cannot fit: the largest connected part of {land} has {room:,} cells"
        elif patches.is_square and largest and not len(square_corners(inside, isqrt(largest))):
            outcome = f"cannot fit: the landscape holds no square of side {isqrt(largest):,}"
        else:
            continue
        advice = "Limit the largest patch with LPI or AREA."
        raise _error(structure, Failure(position, 0), 1, outcome, advice)


def explain(
    structure: Structure, options: GrowthOptions, failure: Failure, short: int
) -> PlacementError:
    """`short` is how many cells the best repair still had to move, if there was one."""
    patches, attempts = structure.classes[failure.position], options.max_try
    cover = f"{100 - structure.NON_FOCAL_PLAND:.3g}%"
    ways = [f"lower the cover (now {cover})"]
    if failure.rank:  # the class's own gaps are in the way
        ways.append("use fewer patches")
        if (options.max_distance or 0) > options.min_distance:
            ways.append(f"lower the maximum distance (now {options.max_distance})")
        elif options.min_distance > 1:
            ways.append(f"lower the minimum distance (now {options.min_distance})")
    earlier = [max(c.areas, default=0) for c in structure.classes[: failure.position]]
    if earlier and (patches.is_square or patches.areas[-1] > min(earlier)):
        ways.append(f"put {patches.name} earlier among the classes")
    if patches.is_square:
        ways.append("use smaller squares")
    elif options.terrain_dependency > 0.8:
        ways.append(f"lower the terrain dependency (now {options.terrain_dependency:g})")
    if not options.repair:
        ways.append("turn repair on")
    advice = ", ".join(ways) + ", or allow more attempts."
    outcome = (
        f"found no room, in the best of {attempts:,} attempts" if attempts > 1 else "found no room"
    )
    if short:
        outcome += f", and moving cells between patches left {short:,} out of place"
    return _error(structure, failure, attempts, outcome, advice[0].upper() + advice[1:])
