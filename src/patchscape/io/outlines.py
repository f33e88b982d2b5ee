"""The polygons of a study area, from GeoJSON, KML, a GeoPackage, a shapefile or a GeoDataFrame."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..support import checks
from ..support.extras import library
from ..support.notices import warn
from .archives import POLYGONS, packed_endings, unpacked
from .files import absolute, existing, naming, reading
from .jsontext import load_json
from .kml import kml_as_geojson

if TYPE_CHECKING:
    from numpy.typing import NDArray

DEGREES = "EPSG:4326"
_STARTS = {".shp": b"\0\0\x27\x0a", ".gpkg": b"SQLite format 3\0"}


class Outline(NamedTuple):
    """Each polygon is a list of rings, and each ring an array of x and y."""

    polygons: list[list[NDArray[np.float64]]]
    crs: str | None


def is_outline(value: Any) -> bool:
    """Whether a mask is given as polygons, and not as a raster."""
    if not isinstance(value, str | os.PathLike):
        return isinstance(value, Outline | Mapping) or hasattr(value, "__geo_interface__")
    path = Path(os.fsdecode(value))
    if path.suffix.lower() == ".gpkg":
        return _has_features(existing(path, "The mask"))
    if path.suffix.lower() == ".zip":
        endings = packed_endings(path)
        if endings != {".gpkg"}:
            return bool(endings) and endings <= set(POLYGONS)
        with naming(path), unpacked(path, POLYGONS) as plain:
            return _has_features(plain)
    return path.suffix.lower() in (*POLYGONS, ".json", ".kmz")


def _has_features(path: Path) -> bool:
    """A GeoPackage can hold a raster too."""
    import sqlite3

    query = "SELECT 1 FROM gpkg_contents WHERE data_type = 'features'"
    try:
        with closing(sqlite3.connect(f"{absolute(path).as_uri()}?immutable=1", uri=True)) as file:
            return file.execute(query).fetchone() is not None
    except sqlite3.Error:
        return True  # and reading it says what is wrong


def read_outline(value: Any) -> Outline:
    if isinstance(value, Outline):
        return value
    if not isinstance(value, str | os.PathLike):
        with reading("The mask"):
            return _of_object(value)
    path = existing(value, "The mask")
    with reading(path), unpacked(path, POLYGONS) as plain:
        if plain.suffix.lower() in _STARTS:
            return _of_object(_read_layer(plain))
        if plain.suffix.lower() in (".kml", ".kmz"):
            return Outline(_polygons(kml_as_geojson(plain.read_bytes())), DEGREES)
        with open(plain, "rb") as file:
            return _of_geojson(load_json(file))


def _read_layer(path: Path) -> Any:
    with open(path, "rb") as file:  # GDAL goes by the content, which might name another address
        if not file.read(16).startswith(_STARTS[path.suffix.lower()]):
            raise InputError(f"This is no {path.suffix} file, or it is damaged.")
    purpose = f"Reading a {path.suffix} file"
    pyogrio, geopandas = (library(name, purpose) for name in ("pyogrio", "geopandas"))
    try:
        listed = pyogrio.list_layers(absolute(path))
        layers = [
            name for name, kind in listed if re.search("Polygon|Unknown|Collection", str(kind))
        ]
        if len(layers) == 1:
            return geopandas.read_file(absolute(path), layer=layers[0], columns=[])
    except RuntimeError as error:  # pyogrio's errors are all of this kind
        raise InputError(f"Its polygons cannot be read: {error}") from None
    if not layers:
        raise InputError("It holds no polygons.")
    raise InputError(
        f"It has {len(layers)} layers of polygons: {', '.join(layers)}. Save one by itself, or "
        "give geopandas.read_file(path, layer=...) as the mask."
    )


def _of_object(value: Any) -> Outline:
    if isinstance(value, Mapping):
        return _of_geojson(value)
    crs = getattr(value, "crs", None)
    polygons = _polygons(getattr(value, "geometry", value).__geo_interface__)
    if crs is None:
        warn("It has no CRS, so its coordinates are taken to be in that of the raster.")
    return Outline(polygons, crs and crs.to_wkt())


def _of_geojson(data: Any) -> Outline:
    """GeoJSON is in degrees by its standard, but GDAL and QGIS may name another CRS in it."""
    polygons = _polygons(data)
    if data.get("crs") is not None:
        name = str(data["crs"])
        if code := re.search(r"(EPSG|ESRI)(?::[0-9.]*:|:|/0/)([0-9]+)", name, re.IGNORECASE):
            return Outline(polygons, f"{code[1].upper()}:{code[2]}")
        if "CRS84" not in name:
            raise InputError(
                f"Its CRS {checks.shown(data['crs'])} is not known. Use an EPSG or ESRI code."
            )
    elif any((abs(ring) > (360, 90)).any() for rings in polygons for ring in rings):
        warn("It names no CRS and is not in degrees, so it is taken to be in that of the raster.")
        return Outline(polygons, None)
    return Outline(polygons, DEGREES)


def _polygons(data: Any) -> list[list[NDArray[np.float64]]]:
    others: list[str] = []
    try:
        with naming("A polygon is damaged"):
            polygons = [list(map(_ring, rings)) for rings in _coordinates(data, others) if rings]
    except (AttributeError, KeyError, TypeError):
        raise InputError("This is not GeoJSON, or it is damaged.") from None
    if not polygons:
        raise InputError("It holds no polygons." + (f" It has a {others[0]}." if others else ""))
    if others:
        warn(f"It also has {len(others):,} points or lines, which are left out.")
    return polygons


def _coordinates(data: Any, others: list[str]) -> Iterator[Any]:
    """The rings of each polygon. The kinds of all other shapes are added to `others`."""
    kind = data["type"]
    if kind == "Polygon":
        yield data["coordinates"]
    elif kind == "MultiPolygon":
        yield from data["coordinates"]
    elif kind in ("Feature", "FeatureCollection", "GeometryCollection"):
        parts = data.get("features") or data.get("geometries") or [data.get("geometry")]
        for part in filter(None, parts):
            yield from _coordinates(part, others)
    else:
        others.append(str(kind)[:40])


def _ring(points: Any) -> NDArray[np.float64]:
    try:
        ring = np.array([point[:2] for point in points], np.float64)
    except (ValueError, OverflowError):
        ring = np.zeros(0)
    if ring.shape[1:] != (2,) or len(ring) < 3 or not np.isfinite(ring).all():
        raise InputError(f"its outline must be three or more points, not {checks.shown(points)}.")
    return ring
