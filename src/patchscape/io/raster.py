"""Any raster argument as a grid, and a grid as a mask."""

from __future__ import annotations

import os
import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from .. import checks
from ..errors import InputError, PatchscapeWarning
from ..frame import Frame
from ..grid import Grid
from ..landscape import NODATA, Landscape
from ..limits import check_cells
from .ascii_grid import is_ascii_grid, read_ascii_grid
from .files import existing, naming
from .geotiff import backend

RasterLike: TypeAlias = Any
"""A path, an array, a masked array, a Landscape or an open rasterio dataset."""


def read_grid(raster: RasterLike, what: str = "The raster") -> Grid:
    if isinstance(raster, Grid):
        return raster
    if isinstance(raster, Landscape):
        return Grid(raster.array, raster.array != raster.nodata, raster.georeference)
    if isinstance(raster, str | os.PathLike):
        path = existing(raster, what)
        with naming(path):
            return replace(_read_file(path), path=path.resolve())
    if hasattr(raster, "read_masks"):
        from .gdal import read_dataset

        with naming(raster.name):
            return read_dataset(raster)
    try:
        values = np.asarray(raster)
    except ValueError:  # rows of unequal length
        values = np.asarray(None)
    if values.ndim == 0:
        raise InputError(f"{what} must be a path or an array, but is {checks.shown(raster)}.")
    valid = ~np.ma.getmaskarray(raster) if hasattr(raster, "filled") else None
    if values.ndim == 3 and len(values) == 1:  # as rasterio's read() gives it
        values, valid = values[0], None if valid is None else valid[0]
    with naming(what):
        return Grid(values, valid)


def _read_file(path: Path) -> Grid:
    with open(path, "rb") as file:
        start = file.read(256)
    if start.startswith(b"\x93NUMPY"):
        return _read_npy(path, start)
    if is_ascii_grid(start):
        return read_ascii_grid(path)
    return backend().read_file(path)


def _read_npy(path: Path, start: bytes) -> Grid:
    if shape := re.search(rb"\(([0-9]{1,30}), *([0-9]{1,30})\)", start):
        check_cells(int(shape[1]), int(shape[2]), "The raster")
    try:
        mapped = np.load(path, mmap_mode="r")
    except Exception as error:  # numpy's header parser raises many kinds
        raise InputError(f"This .npy file is damaged, or holds no numbers ({error}).") from None
    if mapped.ndim != 2:
        raise InputError(f"A raster needs rows and columns, but its shape is {mapped.shape}.")
    check_cells(mapped.shape[0], mapped.shape[1], "The raster")
    values = np.array(mapped)
    return Grid(values, values != NODATA if values.dtype == np.int16 else None)


def _binary(values: Any) -> bool:
    return bool(((values == 0) | (values == 1)).all())


def read_mask(mask: RasterLike, quiet: bool = False) -> Frame:
    """Nodata is outside. In a plain array of booleans, or of zeros and ones, 0 is outside too."""
    grid = read_grid(mask, "The mask")
    inside, values = grid.valid, grid.values
    plain = grid.georeference is None and grid.path is None and not hasattr(mask, "filled")
    if values.dtype == bool or (plain and inside is None and _binary(values)):
        inside = values.astype(bool) if inside is None else inside & values
    elif (
        inside is None and not quiet and (values.min(), values.max()) == (0, 1) and _binary(values)
    ):
        message = (
            f"{grid.path or 'The mask'} has only zeros and ones, and no nodata, so every cell is "
            "inside. If 0 means outside, set it as the raster's nodata value."
        )
        warnings.warn(message, PatchscapeWarning, stacklevel=2)
    return Frame(grid.shape, inside, grid.path, grid.georeference)
