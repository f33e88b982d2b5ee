"""Whether an array of xarray still holds the classes that its attributes name.

xarray hands attributes on to whatever is computed from an array, such as `array == 0`. So
`to_xarray` notes where a few cells of each class lie. A part of the array, or a masked copy, still
has those classes there, and the result of arithmetic does not.
"""

from __future__ import annotations

import json
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..georeference import Georeference
from ..support.nodata import MATRIX
from ..support.notices import collecting, warn
from .coding import stored_coding
from .raster import Raster
from .tags import CHECKSUM_TAG, check_against_recipe, is_landscape, stored_names

if TYPE_CHECKING:
    from numpy.typing import NDArray

PROBES_TAG = "PATCHSCAPE_PROBES"
_FOR_EACH_CLASS = 16
_LOOKED_AT = 1 << 20  # cells, among which the probes are chosen


def probe_tags(values: NDArray[Any], nodata: float, where: Georeference) -> dict[str, str]:
    """The value, x and y of some cells of each class, which are spread over the map."""
    cells = np.arange(0, values.size, (values.size // _LOOKED_AT) | 1)
    cells = cells[values.flat[cells] != nodata]
    cells = cells[np.argsort(values.flat[cells], kind="stable")]
    _, firsts, counts = np.unique(values.flat[cells], return_index=True, return_counts=True)
    steps = np.arange(_FOR_EACH_CLASS)[:, np.newaxis] * counts // _FOR_EACH_CLASS
    rows, cols = np.divmod(cells[np.unique(firsts + steps)], values.shape[1])
    xs, ys = (
        where.x + (cols + 0.5) * where.resolution[0],
        where.y - (rows + 0.5) * where.resolution[1],
    )
    return {PROBES_TAG: json.dumps(np.column_stack([values[rows, cols], xs, ys]).tolist())}


def with_true_names(grid: Raster, may_be_computed: bool = False) -> Raster:
    """The raster, without patchscape's tags if its values are no longer the classes of those."""
    if not is_landscape(grid.tags) or not (may_be_computed or PROBES_TAG in grid.tags):
        return grid
    if grid.values.dtype != bool:  # which is plainly no map of those classes
        if _agrees_with_probes(grid) if PROBES_TAG in grid.tags else _is_as_made(grid):
            return grid
        warn(
            "It seems to be computed from a landscape, whose class names no longer fit its values. "
            "So it is read as plain numbers. To name them, use read_landscape."
        )
    tags = {key: text for key, text in grid.tags.items() if not key.startswith("PATCHSCAPE_")}
    return replace(grid, tags=tags)


def _is_as_made(grid: Raster) -> bool:
    with collecting() as differences:
        check_against_recipe(grid)
    return CHECKSUM_TAG in grid.tags and not differences


def _agrees_with_probes(grid: Raster) -> bool:
    """Of each class, most probes that are left must have their value, or else be matrix."""
    coding = stored_coding(grid.tags)
    known = coding.codes if coding else range(MATRIX, len(stored_names(grid.tags)))
    wanted, found = _probed(grid)
    if not len(found):  # then it can only be told that there is no other value
        values = grid.values if grid.valid is None else grid.values[grid.valid]
        return bool(np.isin(values.astype(np.float32), np.array(known, np.float32)).all())
    agrees = (found == wanted) | (found == np.float32(known[0]))
    return all(2 * agrees[wanted == value].mean() > 1 for value in np.unique(wanted))


def _probed(grid: Raster) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """The values that the probes had, and those that they have, where the raster has data."""
    try:
        wanted, xs, ys = np.array(json.loads(grid.tags[PROBES_TAG]), float).reshape(-1, 3).T
    except (TypeError, ValueError):
        raise InputError(f"Its tag {PROBES_TAG} is damaged.") from None
    if (where := grid.georeference) is None:
        return np.zeros(0, np.float32), np.zeros(0, np.float32)
    rows, cols = (where.y - ys) / where.resolution[1], (xs - where.x) / where.resolution[0]
    on_it = (rows >= 0) & (rows < grid.shape[0]) & (cols >= 0) & (cols < grid.shape[1])
    cells, wanted = (rows[on_it].astype(np.intp), cols[on_it].astype(np.intp)), wanted[on_it]
    has_data = np.ones(len(wanted), bool) if grid.valid is None else grid.valid[cells]
    return wanted[has_data].astype(np.float32), grid.values[cells][has_data].astype(np.float32)
