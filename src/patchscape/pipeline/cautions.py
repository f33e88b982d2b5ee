"""Warnings of a landscape that is as it was asked for, but not as the user would expect."""

from __future__ import annotations

from ..existing_map import LEAST_ROOM
from ..rasters.extent import extent_of
from ..structure import Structure, focal_cells
from ..support.notices import warn

_PERVASIVE = 0.2  # of the open land, for one patch
_FEWEST_CELLS = 1000  # on less land, nothing lies far from anything
_SCATTERED = 10  # patches of the other classes


def warn_if_whole_mosaic(structure: Structure) -> None:
    """On a real map, a pervasive class winds between the others. Growth makes one block of it."""
    land = extent_of(structure).open_cells
    if land < _FEWEST_CELLS or focal_cells(structure) <= (1 - LEAST_ROOM) * land:
        return
    widest = max(structure.classes, key=lambda c: max(c.areas, default=0))
    others = sum(len(c.areas) for c in structure.classes) - len(widest.areas)
    if others >= _SCATTERED and widest.areas[-1] >= _PERVASIVE * land:
        warn(
            f"The classes cover {100 * focal_cells(structure) / land:.3g}% of the land, and one "
            f"patch of {widest.name} covers {100 * widest.areas[-1] / land:.2g}%. It is grown as "
            "one block, so the other patches are crowded together, however they lay on a real map. "
            f"Leave {widest.name} to the matrix, or use null_landscape, which takes a pervasive "
            "class as the background."
        )
