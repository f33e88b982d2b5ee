"""Coordinate reference systems, through rasterio and PROJ."""

from __future__ import annotations

import io
import re
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.warp
from rasterio.crs import CRS
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import MemoryFile

from ..errors import InputError
from ..georeference import Georeference
from . import geokeys, wkt
from .ground_scale import GroundScale

_PLACEHOLDER = 'LOCAL_CS["unnamed",UNIT["unknown",1]'  # what GDAL makes of keys that name no CRS
_HEIGHT_TERMS = ("vunits", "vto_meter", "geoidgrids", "geoid_crs", "towgs84")
_RADIUS, _ECCENTRICITY_SQUARED = 6_378_137, 0.00669437999014  # of WGS 84


@contextmanager
def environment() -> Iterator[None]:
    with rasterio.Env(GDAL_CACHEMAX=32 << 20), warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        warnings.filterwarnings("ignore", category=PendingDeprecationWarning)
        yield


def crs_text(crs: Any) -> str | None:
    if not crs or crs.wkt.startswith(_PLACEHOLDER):
        return None
    code = crs.to_epsg(confidence_threshold=100)
    return f"EPSG:{code}" if code else str(crs.to_wkt())


def parse_crs(text: str | None) -> Any:
    """GDAL's general parser also follows paths and URLs, so each form is parsed by itself."""
    if text is None:
        return None
    try:
        with environment():
            if text.startswith(geokeys.PREFIX):
                return _crs_from_keys(text)
            if re.fullmatch(r"EPSG:[0-9]+\+[0-9]+", text, re.IGNORECASE):
                return CRS.from_user_input(text)
            if code := re.fullmatch(r"EPSG:(5[34][0-9]{3}|10[2-4][0-9]{3})", text, re.IGNORECASE):
                return CRS.from_authority("ESRI", code[1])  # EPSG has no such numbers
            if code := re.fullmatch(r"([A-Za-z_0-9]+):([A-Za-z_0-9]+)", text):
                return CRS.from_authority(code[1].upper(), code[2])
            if re.match(r"Projection\s", text, re.IGNORECASE):
                return _crs_from_arcinfo(text)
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


def _crs_from_arcinfo(text: str) -> Any:
    """GDAL reads ArcInfo's old .prj files only beside a grid, so one is put there."""
    with tempfile.TemporaryDirectory() as folder:
        grid = Path(folder, "grid.asc")
        grid.write_bytes(b"ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n0\n")
        grid.with_suffix(".prj").write_bytes(text.encode() + b"\n")
        with rasterio.open(grid, driver="AAIGrid") as dataset:
            if not dataset.crs:
                raise ValueError(text)
            return dataset.crs


@lru_cache(16)
def tidy_crs(text: str) -> str:
    """A CRS as it would be read from a GeoTIFF: its EPSG code if it has one, or else WKT."""
    with environment():
        return crs_text(parse_crs(text)) or text


@lru_cache(16)
def _horizontal(text: str) -> Any:
    with environment():
        crs = parse_crs(text)
        whole = str(crs.to_wkt())
        return crs if wkt.horizontal(whole) == whole else CRS.from_wkt(wkt.horizontal(whole))


def is_geographic(text: str) -> bool:
    return bool(_horizontal(text).is_geographic)


@lru_cache(16)
def metres_per_unit(text: str | None) -> float | None:
    """None where there is no CRS, or where it has no unit of length."""
    if text is None or (crs := _horizontal(text)).is_geographic:
        return None
    return float(crs.linear_units_factor[1]) if crs.is_projected else wkt.metres_per_unit(crs.wkt)


@lru_cache(16)
def same_crs(one: str, other: str) -> bool:
    """Whether the two put a cell at one place. A .prj file spells a CRS in its own way."""
    with environment():
        pair = _horizontal(one), _horizontal(other)
        if any("ellipsoidal height" in crs.wkt for crs in pair):  # it shares its flat twin's name
            return len({crs.wkt.split('"')[1] for crs in pair}) == 1
        codes = [crs.to_epsg() for crs in pair]
        if all(codes):
            return bool(codes[0] == codes[1])
        terms = [{k: v for k, v in c.to_dict().items() if k not in _HEIGHT_TERMS} for c in pair]
        return terms[0] == terms[1]


def transform(source: str, target: str, xs: Any, ys: Any) -> tuple[Any, Any]:
    """Points from one CRS to another. Those that have no place there are not finite."""
    pair = _horizontal(source), _horizontal(target)
    if pair[0] == pair[1]:
        return xs, ys
    try:
        with environment():
            xs, ys = rasterio.warp.transform(*pair, xs, ys)
    except Exception as error:  # GDAL's own errors have no public class
        raise InputError(
            f"Points cannot be moved from the CRS {source[:40]} to {target[:40]}: {error}"
        ) from None
    return np.array(xs), np.array(ys)


def esri_wkt(text: str) -> str | None:
    """None for the few CRSs that Esri's dialect cannot express."""
    with environment():
        crs = parse_crs(text)
        try:
            return str(crs.to_wkt(version="WKT1_ESRI"))
        except (RasterioError, ValueError):
            return None


@lru_cache(16)
def ground_scales(where: Georeference, shape: tuple[int, int]) -> list[GroundScale]:
    """At the centre and towards each corner, as far as those lie on the Earth."""
    assert where.crs is not None
    crs, unit = _horizontal(where.crs), metres_per_unit(where.crs)
    if not crs.is_projected or unit is None:
        return []
    (rows, cols), (width, height) = shape, where.resolution
    scales = []
    for down, across in ((0.5, 0.5), (0.1, 0.1), (0.1, 0.9), (0.9, 0.1), (0.9, 0.9)):
        x, y, step = where.x + across * cols * width, where.y - down * rows * height, 10 / unit
        try:
            with environment():
                places = rasterio.warp.transform(
                    crs, "EPSG:4326", [x, x + step, x], [y, y, y + step]
                )
        except Exception:  # GDAL's own errors have no public class
            continue
        if np.isfinite(places).all():
            origin, east, north = _in_space(*np.radians(places)) / 10
            sides = east - origin, north - origin
            lengths = np.linalg.norm([*sides, np.cross(*sides)], axis=1).tolist()
            scales += [GroundScale(*lengths)] if all(lengths) else []
    return scales


def _in_space(longitudes: Any, latitudes: Any) -> Any:
    """Points of the ellipsoid, in metres from the Earth's centre."""
    normals = _RADIUS / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(latitudes) ** 2)
    from_axis = normals * np.cos(latitudes)
    heights = normals * (1 - _ECCENTRICITY_SQUARED) * np.sin(latitudes)
    return np.stack([from_axis * np.cos(longitudes), from_axis * np.sin(longitudes), heights], 1)
