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
from ..support.palette import Colour
from . import geokeys
from .band import NO_TRANSFORM, UNREADABLE, Band, shows_colours
from .part import WHOLE, Part
from .plain_crs import esri_wkt as esri_wkt
from .plain_crs import ground_scales as ground_scales
from .plain_crs import is_geographic as is_geographic
from .plain_crs import metres_per_unit as metres_per_unit
from .plain_crs import same_crs as same_crs
from .plain_crs import tidy_crs as tidy_crs
from .plain_crs import transform as transform
from .raster import Raster
from .tiff_cells import read_cells

if TYPE_CHECKING:
    from numpy.typing import NDArray

_SCALE, _TIE_POINT, _MATRIX, _METADATA, _NODATA = 33550, 33922, 34264, 42112, 42113
_MOST_PAGES = 100  # to look through for a mask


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
    if scale is not None and scale[0] and scale[1]:
        tie = (0,) * 6 if tie is None else tie
        # GDAL reads a negative ScaleY as north-up too, since most files that have one are.
        width, height, turn_x, turn_y = scale[0], -abs(scale[1]), 0, 0
        x, y = tie[3] - tie[0] * width, tie[4] - tie[1] * height
    elif matrix is not None:
        width, turn_x, _, x, turn_y, height, _, y = np.ravel(matrix)[:8].tolist()
    else:
        return NO_TRANSFORM
    if keys.get(geokeys.RASTER_TYPE) == 2:  # the position is that of the cell's centre
        x, y = x - width / 2, y - height / 2
    return width, turn_x, x, turn_y, height, y


def _band_item(page: Any, index: int, role: str, default: float) -> float:
    """The scale or the offset of the band at this place from 0."""
    for attributes, text in re.findall(r"<Item ([^>]*)>([^<]*)<", page.tags.valueof(_METADATA, "")):
        if f'sample="{index}"' in attributes and f'role="{role}"' in attributes:
            return float(text)
    return default


def _mask_page(tiff: Any) -> Any:
    """The mask of the full image. It may come before the overviews, or after them."""
    first = tiff.pages.first
    for page in [*(first.pages or ()), *tiff.pages[1:_MOST_PAGES]]:
        if page.is_mask and not page.is_reduced and page.shaped[2:4] == first.shaped[2:4]:
            return page
    return None


def _has_alpha(page: Any) -> bool:
    is_last_band = page.samplesperpixel in (2, 4) and tuple(page.extrasamples)[-1:] in ((1,), (2,))
    return is_last_band and page.dtype in (np.uint8, np.uint16)


def read_file(path: Path, part: Part = WHOLE) -> Raster:
    with _opened(path) as (file, tiff):
        page = tiff.pages.first
        tag = page.tags.valueof
        nodata = float(tag(_NODATA).replace(",", ".")) if tag(_NODATA) else None
        index = part.band_among(page.samplesperpixel)
        values = read_cells(file, page, nodata or 0, index)
        is_rgb = part.band is None and page.photometric == 2 and page.samplesperpixel >= 3
        others = [read_cells(file, page, 0, band) for band in (1, 2) if is_rgb]
        mask, bands = None, page.samplesperpixel
        if (mask_page := _mask_page(tiff)) is not None:
            mask = read_cells(file, mask_page, 0) > 0
        elif nodata is None and _has_alpha(page):
            bands -= 1
            mask = read_cells(file, page, 0, bands) > 0
        doubles = np.ravel(tag(geokeys.DOUBLES, ())).tolist()
        keys = geokeys.unpacked(tag(geokeys.DIRECTORY, ()), doubles, tag(geokeys.TEXTS, ""))
        band = Band(
            values,
            mask=mask,
            nodata=nodata,
            scale=_band_item(page, index, "scale", 1),
            offset=_band_item(page, index, "offset", 0),
            transform=_transform(page, keys),
            crs=geokeys.crs_of(keys),
            tags=_tags(page),
            bands=bands,
            palette=_palette(page),
            is_picture=is_rgb and shows_colours(values, *others),
        )
    return band.grid(part)


def _palette(page: Any) -> NDArray[np.uint8] | None:
    """TIFF has 16 bits for each part of a colour, but some programs fill only the lower 8."""
    if (colours := page.colormap) is None or np.ndim(colours) != 2:
        return None
    return np.asarray(colours >> 8 if colours.max() > 255 else colours, np.uint8).T


def _colour_map(palette: Mapping[int, Colour], cell_bytes: int) -> NDArray[np.uint16]:
    colours = np.zeros((256**cell_bytes, 3), np.uint16)
    colours[list(palette)] = list(palette.values())
    return colours.T * np.uint16(257)


def write_geotiff(
    file: IO[bytes],
    values: NDArray[Any],
    georeference: Georeference,
    nodata: float | None,
    tags: Mapping[str, str],
    palette: Mapping[int, Colour] | None = None,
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
        file,
        values,
        photometric="palette" if palette else "minisblack",
        colormap=_colour_map(palette, values.itemsize) if palette else None,
        compression="zlib",
        metadata=None,
        maxworkers=1,
        software="patchscape",
        extratags=[(*entry, False) for entry in extra if entry[3]],
    )
