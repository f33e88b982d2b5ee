"""Rasters through rasterio. Only this module and `gdal_crs` import it."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np
import rasterio
import rasterio.features
import rasterio.shutil
import rasterio.warp
import rasterio.windows
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import RasterioError
from rasterio.io import DatasetReader, MemoryFile

from ..errors import InputError
from ..georeference import Georeference
from ..support.limits import check_cells
from ..support.palette import Colour
from .band import TIFF_STARTS, UNREADABLE, Band, shows_colours
from .files import absolute
from .gdal_crs import crs_text, environment, parse_crs
from .gdal_crs import esri_wkt as esri_wkt
from .gdal_crs import ground_scales as ground_scales
from .gdal_crs import is_geographic as is_geographic
from .gdal_crs import metres_per_unit as metres_per_unit
from .gdal_crs import same_crs as same_crs
from .gdal_crs import tidy_crs as tidy_crs
from .gdal_crs import transform as transform
from .part import WHOLE, Part
from .raster import Raster

if TYPE_CHECKING:
    from numpy.typing import NDArray

_BAND = 1 << 23  # cells written at a time

# Formats that hold their own cells. Others, such as VRT, can name any file or address.
_DRIVERS = [
    "GTiff", "HFA", "RRASTER", "GPKG", "EHdr", "ENVI", "RST", "SAGA", "PNG", "LAN", "AIG",
    "GRASSASCIIGrid", "PCRaster", "GSAG", "GSBG", "GS7BG", "SRTMHGT", "USGSDEM", "DTED", "BT",
    "netCDF", "JP2OpenJPEG", "BMP", "GIF", "XYZ",
]  # fmt: skip


def _check_sidecars(path: Path) -> None:
    """GDAL opens these by itself, in any format, so they too could name an address."""
    for suffix in (".msk", ".MSK", ".ovr", ".OVR"):
        if (sidecar := Path(f"{absolute(path)}{suffix}")).is_file():
            with open(sidecar, "rb") as file:
                if file.read(4) not in TIFF_STARTS:
                    raise InputError(f"{sidecar.name} lies beside it, but is no TIFF. Remove it.")


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    with environment():
        _check_sidecars(path)
        try:
            dataset = DatasetReader(absolute(path), driver=_DRIVERS)
        except (RasterioError, ValueError) as error:
            raise InputError(UNREADABLE) from error
        with dataset:
            yield dataset


def read_file(path: Path, part: Part = WHOLE) -> Raster:
    with _opened(path) as dataset:
        return read_dataset(dataset, part)


def read_description(path: Path) -> bytes:
    """All that GDAL knows of a raster but its cells, as XML. It has any attribute table."""
    with _opened(path) as dataset, MemoryFile(ext=".vrt") as memory:
        rasterio.shutil.copy(dataset, memory.name, driver="VRT")
        return bytes(memory.read())


def read_tags(path: Path) -> dict[str, str]:
    with _opened(path) as dataset:
        return dict(dataset.tags())


def _place(dataset: Any) -> Georeference | None:
    """That of a north-up raster, without reading its cells."""
    width, turn_x, x, turn_y, height, y = dataset.transform[:6]
    if turn_x or turn_y or width <= 0 or height >= 0:
        return None
    return Georeference(x=x, y=y, resolution=(width, -height), crs=crs_text(dataset.crs))


def _palette(dataset: Any, index: int) -> NDArray[np.uint8] | None:
    if dataset.colorinterp[index] != ColorInterp.palette:
        return None
    with suppress(ValueError):
        return np.array([colour[:3] for colour in dataset.colormap(index + 1).values()], np.uint8)
    return None


def _is_picture(dataset: Any, block: Any) -> bool:
    is_rgb = dataset.colorinterp[:3] == (ColorInterp.red, ColorInterp.green, ColorInterp.blue)
    return is_rgb and shows_colours(*dataset.read((1, 2, 3), window=block))


def read_dataset(dataset: Any, part: Part = WHOLE) -> Raster:
    """One band, north up. Only the part's window is read, so the raster may be of any size."""
    if dataset.closed:
        raise InputError("The dataset is closed. Open it again, or give its path.")
    if dataset.count == 0:
        raise InputError("The file holds no band, or several rasters. Save one as a GeoTIFF.")
    where = part.window and _place(dataset)
    window = part.window(where, dataset.shape) if part.window and where else None
    rows, cols = dataset.shape if window is None else (window.rows, window.cols)
    check_cells(rows, cols, "The raster")
    block = window and rasterio.windows.Window.from_slices(*window.slices)
    index = part.band_among(dataset.count)
    flags = dataset.mask_flag_enums[index]
    try:
        with environment():
            band = Band(
                dataset.read(index + 1, window=block),
                mask=dataset.read_masks(index + 1, window=block) > 0
                if MaskFlags.per_dataset in flags
                else None,
                nodata=dataset.nodatavals[index],
                scale=dataset.scales[index],
                offset=dataset.offsets[index],
                transform=(dataset.window_transform(block) if block else dataset.transform)[:6],
                crs=crs_text(dataset.crs),
                tags=dataset.tags(),
                bands=dataset.count - (MaskFlags.alpha in flags),
                palette=_palette(dataset, index),
                is_picture=part.band is None and _is_picture(dataset, block),
            )
    except (RasterioError, ValueError) as error:
        raise InputError("The raster is damaged or cut short: its cells cannot be read.") from error
    # A path is kept only if it can be read again: it will be written into targets and recipes.
    is_readable = dataset.driver in (*_DRIVERS, "AAIGrid") and os.path.isfile(dataset.name)
    path = absolute(Path(dataset.name)) if is_readable else None
    return replace(band.grid(part), path=path, window=window)


def write_geotiff(
    file: IO[bytes],
    values: NDArray[Any],
    georeference: Georeference,
    nodata: float | None,
    tags: Mapping[str, str],
    palette: Mapping[int, Colour] | None = None,
) -> None:
    rows, cols = values.shape
    with environment(), MemoryFile() as memory:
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
            if palette:
                dataset.write_colormap(1, palette)
            step = max(_BAND // cols, 1)
            for top in range(0, rows, step):  # so that Ctrl-C is heard
                band = values[np.newaxis, top : top + step]
                dataset.write(band, window=((top, top + band.shape[1]), (0, cols)))
            dataset.update_tags(**tags)
        file.write(memory.getbuffer())


def warped(
    values: NDArray[Any], old: Georeference, new: Georeference, shape: tuple[int, int]
) -> NDArray[Any]:
    """On another grid, on which each cell has the value at its centre, or 0 beyond the old one."""
    result = np.zeros(shape, values.dtype)
    with environment():
        rasterio.warp.reproject(
            np.ascontiguousarray(values),
            result,
            src_transform=rasterio.Affine(*old.transform),
            src_crs=parse_crs(old.crs),
            dst_transform=rasterio.Affine(*new.transform),
            dst_crs=parse_crs(new.crs),
            resampling=rasterio.warp.Resampling.nearest,
        )
    return result


def outlines_of(numbers: NDArray[np.int32], where: Georeference) -> Iterator[tuple[int, Any]]:
    """Each piece of cells that share a number above 0 and are joined by sides, with its rings."""
    with environment():
        pieces = rasterio.features.shapes(
            numbers, numbers > 0, 4, rasterio.Affine(*where.transform)
        )
        return iter([(int(number), shape["coordinates"]) for shape, number in pieces])
