"""The extent that a user describes, by arguments or in a file: size, mask, place and fixed land."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..georeference import Georeference, known_place
from ..io.files import locate
from ..io.legend import Legend
from ..io.outlines import is_outline, read_outline
from ..io.reading import as_georeference
from ..support import checks
from ..support.nodata import MATRIX, NODATA
from .clipping import cells_inside
from .extent import Extent, names_a_file
from .fixed_land import FixedLand
from .land_cover import Cover
from .merging import merge
from .resampling import described, lie_apart
from .study_area import clipped_cover

EXTENT_ARGUMENTS = ("shape", "mask", "georeference", "fixed")
_GRID_KEYS = ("nbRows", "nbCols", "mask")


def given_extent(shape: Any, mask: Any, georeference: Any = None, fixed: Any = None) -> Extent:
    """For the arguments of Targets, Structure and Proportions. `fixed` may be an extent too."""
    where = as_georeference(georeference)
    land = fixed if isinstance(fixed, Extent | None) else fixed_extent(clipped_cover(fixed, None))
    if is_outline(mask):
        grid = given_extent(shape, None, where, land)
        inside = cells_inside(read_outline(mask), grid.georeference, grid.shape)
        return _joined(Extent(grid.shape, inside), grid)
    if land is None:
        extent = Extent.of(shape, mask)
    else:
        extent = _joined(Extent.of(land.shape if shape is mask is None else shape, mask), land)
    if where is None or where == extent.georeference:
        return extent
    return replace(extent, georeference=where, path=None, other_files=extent.sources)


def changed_extent(old: Extent, changes: Mapping[str, Any], keep_place: bool) -> Extent:
    """With new values for some of the `EXTENT_ARGUMENTS`, of which None removes one.

    A new mask brings its own georeference. With `keep_place`, the old one stays if it brings none.
    """
    shape, mask = changes.get("shape"), changes.get("mask")
    land = old.fixed and Extent(old.shape, None, None, old.georeference, old.fixed, old.legend)
    if "fixed" in changes:
        old, land = replace(old, fixed=None), changes["fixed"]
    if "mask" not in changes:
        mask = old if shape is None else old.resized(shape)
    elif mask is None or is_outline(mask):
        shape, keep_place = shape or old.shape, keep_place or mask is not None
    if isinstance(mask, Extent) and mask.fixed is not None and "fixed" not in changes:
        land = None  # it has its own
    where = changes.get("georeference", old.georeference if is_outline(mask) else None)
    new = given_extent(shape, mask, where, land)
    if "georeference" in changes and where is None:
        return replace(new, georeference=None, path=None)
    if keep_place and known_place(new.georeference) is None:
        return replace(new, georeference=old.georeference, path=None)
    return new


def fixed_extent(cover: Cover, classes: Any = None) -> Extent:
    """The extent of a map whose classes stay where they are."""
    cells, names, legend = merge(cover, classes)
    files = tuple(filter(None, [cover.grid.path]))
    land = FixedLand(names, np.maximum(cells, np.int16(MATRIX)))
    return Extent(
        cover.grid.shape, cells != NODATA, None, cover.grid.georeference, land, legend, files
    )


def _joined(extent: Extent, land: Extent) -> Extent:
    """The extent with the fixed land of the other. A cell is inside if it is so in both."""
    if extent.shape != land.shape or lie_apart(extent.georeference, land.georeference, land.shape):
        raise InputError(
            f"The fixed land is {described(land.shape, land.georeference)}, but the landscape is "
            f"{described(extent.shape, extent.georeference)}. They must share one grid."
        )
    masks = [each.inside for each in (extent, land) if each.inside is not None]
    inside, fixed = np.logical_and.reduce(masks) if masks else None, land.fixed
    if fixed is not None and inside is not None and (fixed.taken & ~inside).any():
        fixed = FixedLand(fixed.names, np.where(inside, fixed.classes, np.int16(MATRIX)))
    where = known_place(extent.georeference) or land.georeference or extent.georeference
    own = Legend(tuple(e for e in land.legend.entries if e.name is not None))
    legend = own.joined(extent.legend).joined(land.legend)  # the mask knows the matrix better
    return Extent(extent.shape, inside, None, where, fixed, legend, extent.sources + land.sources)


def extent_from_dict(keys: Mapping[str, Any], folder: Path | None, quiet: bool = False) -> Extent:
    """For the `EXTENT_KEYS` of a file. `quiet` is for a mask that may be land cover."""
    where = Georeference.from_dict(keys["georeference"]) if "georeference" in keys else None
    grid = {key: keys[key] for key in (*_GRID_KEYS, "maskRasterPath") if key in keys}
    land = _land_in_file(keys["fixed"], folder) if names_fixed_file(keys.get("fixed")) else None
    path = grid.get("maskRasterPath")
    if names_a_file(path) and is_outline(outline := locate(path, folder, "maskRasterPath")):
        del grid["maskRasterPath"]
        shape = Extent.from_dict(grid, folder).shape if grid else None
        extent = given_extent(shape, outline, where, land)
    else:
        has_grid = names_a_file(path) or grid.keys() & _GRID_KEYS or land is None
        mask = Extent.from_dict(grid, folder, quiet) if has_grid else None
        extent = given_extent(None, mask, where, land)
    if "fixed" in keys and land is None:
        stored = FixedLand.from_dict(keys["fixed"], extent.shape)
        extent = _joined(extent, Extent(extent.shape, fixed=stored))
    if "legend" in keys:
        extent = replace(extent, legend=Legend.from_list(keys["legend"]).joined(extent.legend))
    return extent


def names_fixed_file(fixed: Any) -> bool:
    """Whether the value of the key "fixed" leads to a raster, and does not hold the cells."""
    if isinstance(fixed, Mapping):
        return not any(str(key).strip().lower() == "cells" for key in fixed)
    return fixed is not None


def _land_in_file(data: Any, folder: Path | None) -> Extent:
    given = data if isinstance(data, Mapping) else {"raster": data}
    keys = checks.fields(given, "fixed", ("raster", "classes"))
    path = locate(keys.get("raster"), folder, "The raster of fixed")
    return fixed_extent(clipped_cover(path, None), keys.get("classes"))
