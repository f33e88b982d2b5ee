"""Rasters through rasterio. Only this module imports it."""

from __future__ import annotations

import io
import os
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np
import rasterio
from rasterio.crs import CRS
from rasterio.enums import MaskFlags
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader, MemoryFile

from ..errors import InputError
from ..georeference import Georeference
from ..grid import TIFF_STARTS, UNREADABLE, Grid, data_cells, north_up, warn_of_bands
from ..limits import check_cells
from . import geokeys

if TYPE_CHECKING:
    from numpy.typing import NDArray

_BAND = 1 << 23  # cells written at a time

# Formats that hold their own cells. Others, such as VRT, can name any file or address.
_DRIVERS = ["GTiff", "HFA", "RRASTER", "GPKG", "EHdr", "ENVI", "RST", "SAGA", "PNG"]


@contextmanager
def _environment() -> Iterator[None]:
    with rasterio.Env(GDAL_CACHEMAX=32 << 20), warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        warnings.filterwarnings("ignore", category=PendingDeprecationWarning)
        yield


def _check_sidecars(path: Path) -> None:
    """GDAL opens these by itself, in any format, so they too could name an address."""
    for suffix in (".msk", ".MSK", ".ovr", ".OVR"):
        if (sidecar := Path(f"{path.resolve()}{suffix}")).is_file():
            with open(sidecar, "rb") as file:
                if file.read(4) not in TIFF_STARTS:
                    raise InputError(f"{sidecar.name} lies beside it, but is no TIFF. Remove it.")


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    with _environment():
        _check_sidecars(path)
        try:
            dataset = DatasetReader(path.resolve(), driver=_DRIVERS)
        except (RasterioError, ValueError) as error:
            raise InputError(UNREADABLE) from error
        with dataset:
            yield dataset


def read_file(path: Path) -> Grid:
    with _opened(path) as dataset:
        return read_dataset(dataset)


def read_tags(path: Path) -> dict[str, str]:
    with _opened(path) as dataset:
        return dict(dataset.tags())


def read_dataset(dataset: Any) -> Grid:
    """The first band, north up."""
    if dataset.closed:
        raise InputError("The dataset is closed. Open it again, or give its path.")
    if dataset.count == 0:
        raise InputError("The file holds no band, or several rasters. Save one as a GeoTIFF.")
    check_cells(dataset.height, dataset.width, "The raster")
    flags = dataset.mask_flag_enums[0]
    warn_of_bands(dataset.name, dataset.count - (MaskFlags.alpha in flags))
    try:
        with _environment():
            values = dataset.read(1)
            valid = None if MaskFlags.all_valid in flags else dataset.read_masks(1) > 0
            if flags == [MaskFlags.nodata] and values.dtype.kind == "f":
                valid = data_cells(values, dataset.nodata)
            crs = _crs_text(dataset.crs)
    except (RasterioError, ValueError) as error:
        raise InputError("The raster is damaged or cut short: its cells cannot be read.") from error
    path = Path(dataset.name).resolve() if os.path.isfile(dataset.name) else None
    return replace(north_up(values, valid, dataset.transform[:6], crs, dataset.tags()), path=path)


def _crs_text(crs: Any) -> str | None:
    if not crs:
        return None
    code = crs.to_epsg(confidence_threshold=100)
    return f"EPSG:{code}" if code else str(crs.to_wkt())


def parse_crs(text: str | None) -> Any:
    """GDAL's general parser also follows paths and URLs, so each form is parsed by itself."""
    if text is None:
        return None
    try:
        with _environment():
            if text.startswith(geokeys.PREFIX):
                return _crs_from_keys(text)
            if code := re.fullmatch(r"([A-Za-z_0-9]+):([A-Za-z_0-9]+)", text):
                return CRS.from_authority(code[1].upper(), code[2])
            return CRS.from_proj4(text) if text.startswith("+") else CRS.from_wkt(text)
    except (RasterioError, ValueError, OverflowError):
        raise InputError(
            f"The CRS {text[:80]} is not known. Use a code such as EPSG:4326, WKT or a PROJ string."
        ) from None


def _crs_from_keys(text: str) -> Any:
    """GDAL reads GeoTIFF's keys only from a file, so they are put in one."""
    from . import tiff

    file = io.BytesIO()
    tiff.write_geotiff(file, np.zeros((1, 1), np.uint8), Georeference(crs=text), None, {})
    with MemoryFile(file.getvalue()) as memory, memory.open() as dataset:
        if not dataset.crs:
            raise ValueError(text)
        return dataset.crs


@lru_cache(16)
def metres_per_unit(text: str | None) -> float | None:
    """None where there is no CRS, or where it counts in degrees."""
    crs = parse_crs(text)
    return float(crs.linear_units_factor[1]) if crs and crs.is_projected else None


def same_crs(one: str, other: str) -> bool:
    """A .prj file spells a CRS in its own way, so codes are compared where both have one."""
    with _environment():
        first, second = parse_crs(one), parse_crs(other)
        codes = first.to_epsg(), second.to_epsg()
        return bool(codes[0] == codes[1] if all(codes) else first.to_dict() == second.to_dict())


def esri_wkt(text: str) -> str:
    with _environment():
        return str(parse_crs(text).to_wkt(version="WKT1_ESRI"))


def write_geotiff(
    file: IO[bytes],
    values: NDArray[Any],
    georeference: Georeference,
    nodata: float | None,
    tags: Mapping[str, str],
) -> None:
    rows, cols = values.shape
    with _environment(), MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            height=rows,
            width=cols,
            count=1,
            dtype=values.dtype,
            crs=parse_crs(georeference.crs),
            transform=rasterio.Affine(*georeference.transform),
            nodata=nodata,
            compress="deflate",
        ) as dataset:
            step = max(_BAND // cols, 1)
            for top in range(0, rows, step):  # so that Ctrl-C is heard
                band = values[np.newaxis, top : top + step]
                dataset.write(band, window=((top, top + band.shape[1]), (0, cols)))
            dataset.update_tags(**tags)
        file.write(memory.getbuffer())
