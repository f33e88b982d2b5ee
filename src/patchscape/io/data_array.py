"""An xarray DataArray as a band. Only its attributes are used, so xarray is never imported."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..support.limits import check_cells
from ..support.notices import warn
from .band import NO_TRANSFORM, Band, shows_colours
from .geotiff import backend
from .part import Part

if TYPE_CHECKING:
    from numpy.typing import NDArray

_ACROSS = ("x", "lon", "longitude", "easting")
_DOWN = ("y", "lat", "latitude", "northing")
_NODATA_KEYS = ("_FillValue", "missing_value", "fill_value", "nodata", "nodatavals")


def is_data_array(value: object) -> bool:
    return all(hasattr(value, name) for name in ("dims", "coords", "attrs"))


def read_data_array(array: Any, part: Part) -> Band:
    """By the CF conventions, which rioxarray and netCDF files follow."""
    if hasattr(array, "data_vars"):
        names = ", ".join(map(str, array.data_vars))
        raise InputError(f"This is a Dataset. Give one of its variables: {names}.")
    if array.ndim < 2:
        raise InputError(f"A raster needs rows and columns, but its shape is {array.shape}.")
    down, across = _dimensions(array)
    rows, cols = array.sizes[down], array.sizes[across]
    check_cells(rows, cols, "The raster")
    crs, stated = _grid_mapping(array)
    transform = _transform(array, down, across, stated, crs is not None)
    others = [name for name in array.dims if name not in (down, across)]
    index = part.band_among(bands := array.size // (rows * cols))
    places = np.unravel_index(index, [array.sizes[name] for name in others]) if others else ()
    first = array.isel(dict(zip(others, places, strict=True)))
    if transform is not None:
        first = first.transpose(down, across)
    attrs = array.attrs
    return Band(
        np.asarray(first),
        nodata=_nodata(array),
        scale=float(attrs.get("scale_factor", 1)),
        offset=float(attrs.get("add_offset", 0)),
        transform=transform or NO_TRANSFORM,
        crs=crs if transform else None,
        tags={key: value for key, value in attrs.items() if isinstance(value, str)},
        bands=bands,
        is_picture=part.band is None and _is_picture(array, others),
    )


def _is_picture(array: Any, others: list[Any]) -> bool:
    if array.dtype != np.uint8 or others != ["band"] or array.sizes["band"] not in (3, 4):
        return False
    return shows_colours(*(np.asarray(array.isel(band=index)) for index in range(3)))


def _dimensions(array: Any) -> tuple[Any, Any]:
    """The dimensions of the rows and the columns: by their names, or else the last two."""
    down = [name for name in array.dims if str(name).lower() in _DOWN]
    across = [name for name in array.dims if str(name).lower() in _ACROSS]
    return (down[0], across[0]) if down and across else array.dims[-2:]


def _nodata(array: Any) -> float | None:
    if any(array.encoding.get(key) is not None for key in _NODATA_KEYS[:2]):
        return np.nan  # xarray has put that in its place
    for key in _NODATA_KEYS:
        with suppress(KeyError, IndexError, TypeError, ValueError):
            return float(np.ravel(array.attrs[key])[0])
    return None


def _grid_mapping(array: Any) -> tuple[str | None, tuple[float, ...] | None]:
    """The CRS, and the transform that the raster had when it was opened."""
    name = array.encoding.get("grid_mapping") or array.attrs.get("grid_mapping") or "spatial_ref"
    attrs = array.coords[name].attrs if name in array.coords else {}
    text = attrs.get("crs_wkt") or attrs.get("spatial_ref") or array.attrs.get("crs")
    transform = None
    with suppress(KeyError, ValueError):
        x, width, turn_x, y, turn_y, height = map(float, str(attrs["GeoTransform"]).split())
        transform = width, turn_x, x, turn_y, height, y
    return backend().tidy_crs(str(text)) if text else None, transform


def _transform(
    array: Any, down: Any, across: Any, stated: tuple[float, ...] | None, has_crs: bool
) -> tuple[float, ...] | None:
    """The coordinates decide, since slicing an array leaves its stated transform behind."""
    if down not in array.coords or across not in array.coords:
        return stated
    xs, ys = np.asarray(array.coords[across]), np.asarray(array.coords[down])
    if xs.dtype.kind not in "iuf" or ys.dtype.kind not in "iuf":
        return None
    if stated is None and not has_crs:
        only_numbered = all(np.array_equal(axis, np.arange(len(axis))) for axis in (xs, ys))
        if only_numbered or str(down).lower() not in _DOWN:
            return None
    x_axis = _axis(xs, None if stated is None else (stated[2], stated[0]))
    y_axis = _axis(ys, None if stated is None else (stated[5], stated[4]))
    if x_axis is None or y_axis is None:
        warn("Its coordinates are not evenly spaced, so it is read without a georeference.")
        return None
    return x_axis[1], 0, x_axis[0], 0, y_axis[1], y_axis[0]


def _axis(centres: NDArray[Any], stated: tuple[float, float] | None) -> tuple[float, float] | None:
    """The first cell's outer side, and the step. Stated ones are exact, so they are preferred."""
    centres, places = centres.astype(np.float64), np.arange(len(centres)) + 0.5
    guesses = [] if stated is None else [stated, (centres[0] - stated[1] / 2, stated[1])]
    if len(centres) > 1:
        step = (centres[-1] - centres[0]) / (len(centres) - 1)
        guesses.append((centres[0] - step / 2, step))
    for start, step in guesses:
        if step and abs(start + places * step - centres).max() <= abs(step) / 50:
            return float(start), float(step)
    return None
