"""Any raster argument, whatever its form, as a `Raster`."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ..errors import InputError
from ..georeference import Georeference
from ..support import checks
from ..support.limits import check_cells
from ..support.nodata import NODATA, is_landscape_array
from ..support.notices import collecting
from . import png
from .archives import unpacked
from .ascii_grid import is_ascii_grid, is_bare_grid, read_ascii_grid, read_bare_grid
from .band import Band
from .data_array import is_data_array, read_data_array
from .files import absolute, existing, reading
from .geotiff import backend
from .gis_legend import tags_beside
from .part import WHOLE, Part, Shape, Window
from .probes import with_true_names
from .raster import ClassMap, Raster, cut
from .tags import CLASSES_TAG

RasterLike: TypeAlias = Any
"""A path, an array, a masked array, an xarray DataArray, a Landscape or a rasterio dataset."""


def read_raster(raster: RasterLike, what: str = "The raster", part: Part = WHOLE) -> Raster:
    """The part's window is taken of a file or a dataset. What is in memory is left whole."""
    if isinstance(raster, str | os.PathLike):
        path = existing(raster, what)
        with reading(path), unpacked(path) as plain:
            grid = _in_window(read_file(plain, part), part)
            return replace(with_true_names(grid), path=absolute(path))
    if hasattr(raster, "read_masks"):
        with reading(raster.name):
            return with_true_names(_in_window(_read_dataset(raster, part), part))
    if isinstance(raster, ClassMap):
        tags = raster._tags()  # noqa: SLF001
        raster = Raster(raster.array, raster.array != NODATA, raster.georeference, None, tags)
    if isinstance(raster, Raster):
        with reading(raster.path or what):
            return _as_one_band(raster, part)
    if is_data_array(raster):
        with reading(what):
            return _read_data_array(raster, part)
    return _read_array(raster, what, part)


def _in_window(grid: Raster, part: Part) -> Raster:
    """Only GDAL reads no more than the window."""
    if part.window is None or grid.window is not None:
        return grid
    window = part.window(grid.georeference, grid.shape)
    return grid if window is None else cut(grid, window)


def _as_one_band(grid: Raster, part: Part) -> Raster:
    """For a raster that is read already."""
    part.band_among(1)
    if not part.nodata:
        return grid
    is_data = ~np.isin(grid.values, part.nodata)
    return replace(grid, valid=is_data if grid.valid is None else is_data & grid.valid)


def place_and_shape(raster: RasterLike, what: str) -> tuple[Georeference | None, Shape]:
    """Of a GeoTIFF, only one cell is read for this."""
    seen = []

    def first_cell(where: Georeference | None, shape: Shape) -> Window:
        seen.append((where, shape))
        return Window(0, 0, 1, 1)

    with collecting():  # its cells are of no interest
        grid = read_raster(raster, what, Part(window=first_cell))
    return seen[0] if seen else (grid.georeference, grid.shape)


def tags_of(raster: RasterLike, band: int | None) -> Mapping[str, str]:
    with collecting():
        return read_raster(raster, part=Part(band, window=lambda *_: Window(0, 0, 1, 1))).tags


def as_georeference(value: Any) -> Georeference | None:
    """An argument that is a georeference, or its keys, or any raster that has one."""
    if isinstance(value, Georeference | None):
        return value
    if isinstance(value, Mapping):
        return Georeference.from_dict(value)
    if isinstance(value, int | float):
        raise InputError(f"georeference must be a Georeference or a raster, but is {value}.")
    where, _ = place_and_shape(value, "The raster for the georeference")
    if where is None:
        name = value if isinstance(value, str | os.PathLike) else "The raster"
        raise InputError(f"{name} has no georeference to take.")
    return where


def _with_side_file(grid: Raster, path: Path) -> Raster:
    """For a format that has no tags of its own."""
    return replace(grid, tags=tags) if (tags := tags_beside(path)) else grid


def read_file(path: Path, part: Part = WHOLE) -> Raster:
    """The format is told by the content, whatever the file's name."""
    with open(path, "rb") as file:
        start = file.read(256)
    if start.startswith(b"\x93NUMPY"):
        return _with_side_file(_read_npy(path, start, part), path)
    if start.startswith(png.SIGNATURE) and (own := png.read_own_png(path.read_bytes())):
        return _as_one_band(own, part)
    if is_ascii_grid(start):
        return _with_side_file(read_ascii_grid(path).grid(part), path)
    if is_bare_grid(start) and path.suffix.lower() != ".xyz":
        return read_bare_grid(path).grid(part)
    return backend().read_file(path, part)


def _read_dataset(dataset: Any, part: Part) -> Raster:
    from .gdal import read_dataset

    is_png = not dataset.closed and dataset.driver == "PNG" and os.path.isfile(dataset.name)
    if is_png and (own := png.read_own_png(Path(dataset.name).read_bytes())):
        return replace(_as_one_band(own, part), path=absolute(Path(dataset.name)))
    return read_dataset(dataset, part)


def _read_data_array(array: Any, part: Part) -> Raster:
    band = read_data_array(array, part)
    if CLASSES_TAG in band.tags and band.values.dtype.kind != "i" and band.nodata != NODATA:
        source = str(array.encoding.get("source"))
        if source.lower().endswith(".png"):
            raise InputError("It holds the colours of a PNG, not its classes. Give the PNG's path.")
    grid = band.grid(part, quiet=is_landscape_array(band.values))
    grid = with_true_names(grid, may_be_computed="source" not in array.encoding)
    if band.bands > 1 or array.ndim > 3:
        return grid
    return replace(grid, literal=Raster(np.asarray(array).reshape(array.shape[-2:])))


def _read_array(array: Any, what: str, part: Part) -> Raster:
    try:
        values = np.asarray(array)
    except ValueError:  # rows of unequal length
        values = np.asarray(None)
    if values.ndim == 0:
        raise InputError(f"{what} must be a path or an array, but is {checks.shown(array)}.")
    mask = ~np.ma.getmaskarray(array) if hasattr(array, "filled") else None
    with reading(what):
        bands = 1
        if values.ndim == 3 and (len(values) == 1 or part.band):  # as rasterio's read() gives it
            index = part.band_among(bands := len(values))
            values, mask = values[index], None if mask is None else mask[index]
        return Band(values, mask, bands=bands).grid(part, quiet=is_landscape_array(values))


def _read_npy(path: Path, start: bytes, part: Part) -> Raster:
    if shape := re.search(rb"\(([0-9]{1,30}), *([0-9]{1,30})\)", start):
        check_cells(int(shape[1]), int(shape[2]), "The raster")
    try:
        mapped = np.load(path, mmap_mode="r")
    except Exception as error:  # numpy's header parser raises many kinds
        raise InputError(f"This .npy file is damaged, or holds no numbers ({error}).") from None
    bands = 1
    if mapped.ndim == 3 and (len(mapped) == 1 or part.band):
        mapped = mapped[part.band_among(bands := len(mapped))]
    if mapped.ndim != 2:
        raise InputError(f"A raster needs rows and columns, but its shape is {mapped.shape}.")
    check_cells(mapped.shape[0], mapped.shape[1], "The raster")
    values = np.array(mapped)
    # The format has no place for a nodata value, so that of a saved landscape is understood.
    is_saved_landscape = (values.dtype == np.int16 or tags_beside(path)) and (
        values == NODATA
    ).any()
    return Band(values, nodata=NODATA if is_saved_landscape else None, bands=bands).grid(part)
