"""GeoTIFF through tifffile, for a browser, which has no GDAL. It mirrors the module `gdal`."""

from __future__ import annotations

import html
import re
import struct
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np
import tifffile

from ..errors import InputError
from ..georeference import Georeference
from ..grid import UNREADABLE, Grid, data_cells, north_up, warn_of_bands
from . import geokeys
from .geokeys import metres_per_unit as metres_per_unit
from .tiff_cells import read_cells

if TYPE_CHECKING:
    from numpy.typing import NDArray

_SCALE, _TIE_POINT, _MATRIX, _METADATA, _NODATA = 33550, 33922, 34264, 42112, 42113


@contextmanager
def _opened(path: Path) -> Iterator[tuple[IO[bytes], Any]]:
    with open(path, "rb") as file:
        try:
            with tifffile.TiffFile(file) as tiff:
                # tifffile skips a tag that it cannot read, which might be the nodata value.
                file.seek(tiff.pages.first.offset)
                [count] = struct.unpack(tiff.tiff.tagnoformat, file.read(tiff.tiff.tagnosize))
                if count != len(tiff.pages.first.tags):
                    raise ValueError("A tag is damaged.")
                yield file, tiff
        except (InputError, Warning):
            raise
        except Exception as error:  # a damaged file fails in many ways
            raise InputError(UNREADABLE) from error


def _tags(page: Any) -> dict[str, str]:
    items = re.findall(r'<Item name="([^"<]*)">([^<]*)</Item>', page.tags.valueof(_METADATA, ""))
    return {name: html.unescape(html.unescape(text)) for name, text in items}  # as GDAL does


def read_tags(path: Path) -> dict[str, str]:
    with _opened(path) as (_, tiff):
        return _tags(tiff.pages.first)


def _transform(page: Any, keys: geokeys.Keys) -> tuple[float, ...]:
    matrix, scale, tie = (page.tags.valueof(code) for code in (_MATRIX, _SCALE, _TIE_POINT))
    if matrix is not None:
        width, turn_x, _, x, turn_y, height, _, y = np.ravel(matrix)[:8].tolist()
    elif scale is not None and tie is not None:
        width, height, turn_x, turn_y = scale[0], -scale[1], 0, 0
        x, y = tie[3] - tie[0] * width, tie[4] - tie[1] * height
    else:
        return 1, 0, 0, 0, 1, 0
    if keys.get(geokeys.RASTER_TYPE) == 2:  # the position is that of the cell's centre
        x, y = x - width / 2, y - height / 2
    return width, turn_x, x, turn_y, height, y


def read_file(path: Path) -> Grid:
    with _opened(path) as (file, tiff):
        page = tiff.pages.first
        tag = page.tags.valueof
        nodata = None if tag(_NODATA) is None else float(tag(_NODATA).replace(",", "."))
        values = read_cells(file, page, nodata or 0)
        valid = None if nodata is None else data_cells(values, nodata)
        bands = page.samplesperpixel
        if nodata is None and bands in (2, 4) and tuple(page.extrasamples)[-1:] in ((1,), (2,)):
            valid, bands = read_cells(file, page, 0, bands - 1) > 0, bands - 1  # an alpha band
        for other in tiff.pages[1:2] if len(tiff.pages) > 1 else ():
            if other.is_mask and other.shape[:2] == values.shape:
                valid = read_cells(file, other, 0) > 0
        warn_of_bands(path.name, bands)
        doubles = np.ravel(tag(geokeys.DOUBLES, ())).tolist()
        keys = geokeys.unpacked(tag(geokeys.DIRECTORY, ()), doubles, tag(geokeys.TEXTS, ""))
        return north_up(values, valid, _transform(page, keys), geokeys.crs_of(keys), _tags(page))


def same_crs(one: str, other: str) -> bool:
    """Without PROJ, only two codes can be told apart."""
    return (
        not all(text.upper().startswith("EPSG:") for text in (one, other))
        or one.upper() == other.upper()
    )


def esri_wkt(text: str) -> str | None:
    """None where it would take PROJ to say."""
    return text if re.match(r"(PROJCS|GEOGCS)\[", text) else None


def write_geotiff(
    file: IO[bytes],
    values: NDArray[Any],
    georeference: Georeference,
    nodata: float | None,
    tags: Mapping[str, str],
) -> None:
    extra: list[tuple[int, str, int, Any]] = [
        (_SCALE, "d", 3, (*georeference.resolution, 0)),
        (_TIE_POINT, "d", 6, (0, 0, 0, georeference.x, georeference.y, 0)),
    ]
    if keys := geokeys.keys_of(georeference.crs):
        directory, doubles, texts = geokeys.packed({**keys, geokeys.RASTER_TYPE: 1})
        extra += (
            (geokeys.DIRECTORY, "H", len(directory), directory),
            (geokeys.DOUBLES, "d", len(doubles), doubles),
            (geokeys.TEXTS, "s", 0, texts),
        )
    items = "".join(
        f'<Item name="{name}">{html.escape(html.escape(text, False), False)}</Item>'
        for name, text in tags.items()
    )
    extra.append((_METADATA, "s", 0, items and f"<GDALMetadata>{items}</GDALMetadata>"))
    extra.append((_NODATA, "s", 0, "" if nodata is None else repr(nodata)))
    tifffile.imwrite(
        file, values, photometric="minisblack", compression="zlib", metadata=None, maxworkers=1,
        software="patchscape", extratags=[(*entry, False) for entry in extra if entry[3]],
    )  # fmt: skip
