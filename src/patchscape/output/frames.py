"""A landscape as an array of xarray, and its patches as a data frame of GeoPandas."""

from __future__ import annotations

import re
from collections import defaultdict
from contextlib import suppress
from typing import Any

import numpy as np

from ..io.places import on_earth, stated_metres
from ..io.probes import probe_tags
from ..landscape import Landscape
from ..metrics import measure
from ..metrics.cover import read_cover
from ..metrics.patch_maps import NumberedPatches
from ..support.extras import library
from ..support.nodata import MATRIX, NODATA
from .export import coding_of, landscape_tags


def _wkt(landscape: Landscape) -> str | None:
    from ..io.gdal_crs import parse_crs

    crs = parse_crs(on_earth(landscape.georeference, landscape.shape).crs)
    return None if crs is None else str(crs.to_wkt())


def to_xarray(landscape: Landscape, codes: Any) -> Any:
    """It follows the CF conventions, as rioxarray does."""
    xarray, coding = library("xarray", "to_xarray()"), coding_of(landscape, codes)
    values, nodata = coding.encoded(landscape.array) if coding else (landscape.array.copy(), NODATA)
    where, (rows, cols) = landscape.georeference, landscape.shape
    width, height = where.resolution
    mapping = {"GeoTransform": " ".join(map(repr, (where.x, width, 0.0, where.y, 0.0, -height)))}
    x_attrs, y_attrs = {"axis": "X"}, {"axis": "Y"}
    if (wkt := _wkt(landscape)) is not None:
        with suppress(ImportError):  # the extra has pyproj, but xarray alone will do
            crs = library("pyproj", "to_xarray()").CRS(wkt)
            axes = {axis.get("axis"): axis for axis in crs.cs_to_cf()}
            x_attrs, y_attrs = axes.get("X", x_attrs), axes.get("Y", y_attrs)
            mapping |= crs.to_cf()
        mapping |= {"crs_wkt": wkt, "spatial_ref": wkt}
    meanings = defaultdict(list)  # classes that share a code are one flag
    flags = coding.codes if coding else range(MATRIX, len(landscape.names))
    for flag, name in zip(flags, ("matrix", *landscape.names), strict=True):
        meanings[flag].append(re.sub(r"\s", "_", name))
    array = xarray.DataArray(
        values,
        dims=("y", "x"),
        coords={
            "y": ("y", where.y - (np.arange(rows) + 0.5) * height, y_attrs),
            "x": ("x", where.x + (np.arange(cols) + 0.5) * width, x_attrs),
            "spatial_ref": ((), 0, mapping),
        },
        name="landscape",
        attrs={
            "_FillValue": values.dtype.type(nodata),
            "flag_values": np.array(list(meanings), values.dtype),
            "flag_meanings": " ".join(map("_or_".join, meanings.values())),
            **landscape_tags(landscape, None, coding),
            **probe_tags(values, nodata, where),
        },
    )
    array.encoding["grid_mapping"] = "spatial_ref"
    return array


def to_geopandas(landscape: Landscape, classes: Any, connectivity: Any) -> Any:
    geopandas, shapely = (library(name, "to_geopandas()") for name in ("geopandas", "shapely"))
    from ..io.gdal import outlines_of

    patches = NumberedPatches(read_cover(landscape), classes, connectivity)
    # Parts that meet only at a corner are polygons of their own, or the outline would be invalid.
    parts = defaultdict(list)
    for number, (shell, *holes) in outlines_of(patches.as_map(), landscape.georeference):
        parts[number].append(shapely.Polygon(shell, holes))
    table = measure(landscape, "patch", classes=patches.values, connectivity=patches.connectivity)
    if (metres := stated_metres(landscape.georeference, landscape.shape)) is not None:
        table["hectares"] = table["AREA"] * (metres[0] * metres[1]) / 10_000
    shapes = [shapely.MultiPolygon(parts[number]) for number in table["patch"].tolist()]
    return geopandas.GeoDataFrame(dict(table), geometry=shapes, crs=_wkt(landscape))
