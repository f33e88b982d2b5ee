"""Landscapes and terrains as files. The format follows the extension."""

from __future__ import annotations

import io
import json
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..georeference import Georeference
from ..grid import CLASSES_TAG, RECIPE_TAG, Grid
from ..landscape import Landscape
from .ascii_grid import write_ascii_grid
from .files import PathLike, replacing, writable, write_bytes
from .geotiff import backend
from .png import landscape_png, surface_png

if TYPE_CHECKING:
    from numpy.typing import NDArray

_GEOTIFF = (".tif", ".tiff")
_LOWEST_FLOAT = float(np.finfo(np.float32).min)


def raster_path(value: PathLike) -> Path:
    path = writable(value)
    if path.suffix.lower() not in (*_GEOTIFF, ".asc", ".png", ".npy"):
        raise InputError(
            f"The format of {path.name} is not known. End the name in .tif, .asc, .png or .npy."
        )
    return path


def landscape_tags(landscape: Landscape, folder: Path | None) -> dict[str, str]:
    return {
        CLASSES_TAG: json.dumps(landscape.names),
        RECIPE_TAG: json.dumps(landscape.recipe.to_dict(folder=folder), separators=(",", ":")),
    }


def save_landscape(landscape: Landscape, value: PathLike) -> None:
    path = raster_path(value)
    tags = landscape_tags(landscape, path.parent)
    if path.suffix.lower() == ".png":
        write_bytes(path, landscape_png(landscape.array, landscape._colours, tags))
    else:
        _save(path, landscape.array, landscape.georeference, landscape.nodata, tags)


def save_terrain(terrain: Grid, georeference: Georeference, value: PathLike) -> None:
    path = raster_path(value)
    values = terrain.values.astype(np.result_type(terrain.values, np.float32))
    nodata = None
    if terrain.valid is not None:
        nodata = np.nan if path.suffix.lower() in (".png", ".npy") else _LOWEST_FLOAT
        values[~terrain.valid] = nodata
    if path.suffix.lower() == ".png":
        write_bytes(path, surface_png(values))
    else:
        _save(path, values, georeference, nodata, {})


def terrain_suffix(terrain: Grid) -> str:
    """The format that keeps a terrain as it is: a GeoTIFF would give it a georeference."""
    return ".tif" if terrain.georeference else ".npy"


def geotiff_bytes(landscape: Landscape, folder: Path | None) -> bytes:
    tags, file = landscape_tags(landscape, folder), io.BytesIO()
    backend().write_geotiff(file, landscape.array, landscape.georeference, landscape.nodata, tags)
    return file.getvalue()


def _save(
    path: Path,
    values: NDArray[Any],
    georeference: Georeference,
    nodata: float | None,
    tags: Mapping[str, str],
) -> None:
    suffix = path.suffix.lower()
    with replacing(path) as file:
        if suffix == ".npy":
            np.save(file, values)
            return
        if suffix in _GEOTIFF:
            backend().write_geotiff(file, values, georeference, nodata, tags)
        else:
            write_ascii_grid(file, values, georeference, nodata)
            if wkt := georeference.crs and backend().esri_wkt(georeference.crs):
                write_bytes(path.with_suffix(".prj"), wkt.encode())
            else:
                path.with_suffix(".prj").unlink(missing_ok=True)
    # GIS programs keep statistics and tags here, and would lay the old ones over the new file.
    path.with_name(f"{path.name}.aux.xml").unlink(missing_ok=True)
