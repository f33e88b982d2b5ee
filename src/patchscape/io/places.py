"""What a georeference means on the ground: whether it can be on Earth, and its cells in metres."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import InputError
from ..georeference import Georeference
from ..support.notices import warn
from .geotiff import backend

_DEFAULT_CRS = Georeference().crs
_LARGEST_ERRORS = 0.02, 0.05  # in a cell's area and in its sides, that pass without a warning


def fits_in_degrees(where: Georeference, shape: Sequence[int]) -> bool:
    """Global grids may run from 0 to 360, and have the centres of their cells on the poles."""
    width, height = where.resolution
    slack = min(height, 2)
    latitudes = where.y, where.y - shape[0] * height
    longitudes = where.x, where.x + shape[1] * width
    return max(map(abs, latitudes)) <= 90 + slack and max(map(abs, longitudes)) <= 540


def on_earth(where: Georeference, shape: Sequence[int], any_crs: bool = True) -> Georeference:
    """The georeference, without its CRS if that counts in degrees and the grid cannot.

    Telling the unit of a CRS loads GDAL. Without `any_crs`, only the default one is looked at.
    """
    if where.crs is None or fits_in_degrees(where, shape):
        return where
    if where.crs != _DEFAULT_CRS and not (any_crs and backend().is_geographic(where.crs)):
        return where
    warn(
        f"Cells of {where.resolution[0]:g} from ({where.x:.10g}, {where.y:.10g}) do not fit on the "
        f"Earth in degrees, so the CRS {where.crs[:40]} is left out. Give the CRS that these "
        'numbers are in, as crs="EPSG:32633" or -s EPSG:32633.'
    )
    return where.replace(crs=None)


def stated_metres(where: Georeference, shape: Sequence[int]) -> tuple[float, float] | None:
    """A cell's width and height, if the CRS has a unit of length. It warns of a distorting one."""
    unit = backend().metres_per_unit(where.crs)
    if unit is None:
        return None
    scales = backend().ground_scales(where, (shape[0], shape[1]))
    area = max((s.area for s in scales), key=_error, default=1)
    side = max((each for s in scales for each in (s.across, s.down)), key=_error, default=1)
    if _error(area) > _LARGEST_ERRORS[0] or _error(side) > _LARGEST_ERRORS[1]:
        warn(
            "The CRS distorts this place: on the ground, a cell can have "
            f"{area:.0%} of its area on the map, and {side:.0%} of its side. Hectares and metres "
            "are those of the map. Reproject it to a local CRS, or give the true cell size."
        )
    return where.resolution[0] * unit, where.resolution[1] * unit


def exact_metres(where: Georeference, shape: Sequence[int]) -> tuple[float, float] | None:
    """As `stated_metres`, to 10 digits. Reprojection leaves sides such as 30.000000000000004, with
    which 9 ha would be just short of 100 cells."""
    if (metres := stated_metres(where, shape)) is None:
        return None
    return float(f"{metres[0]:.10g}"), float(f"{metres[1]:.10g}")


def _error(scale: float) -> float:
    return max(scale, 1 / scale) - 1


def cell_metres(
    where: Georeference | None,
    shape: Sequence[int],
    way_out: str = "give the cell size in metres (cell_size, or --cell-size), or measure in cells.",
) -> tuple[float, float]:
    """A cell's width and height, for hectares and metres. What must be assumed is said."""
    if where is None:
        raise InputError(f"It has no georeference, so its hectares are not known. Either {way_out}")
    if (metres := stated_metres(where, shape)) is not None:
        return metres
    width, height = where.resolution
    if where.crs is not None and backend().is_geographic(where.crs):
        doubt = "" if fits_in_degrees(where, shape) else " by its CRS, though they cannot be"
        raise InputError(
            f"Its cells are measured in degrees{doubt}, which give no hectares. "
            f"Use a projected CRS (read_landscape and convert can reproject), {way_out}"
        )
    lack = "no CRS" if where.crs is None else "a CRS with no known unit"
    if width < 0.5 and fits_in_degrees(where, shape):
        raise InputError(
            f"Its cells have {lack} and seem to be measured in degrees, which give no hectares. "
            f"Use a projected CRS, {way_out}"
        )
    warn(f"A raster has {lack}, so its cell size of {width:g} is taken as metres.")
    return width, height
