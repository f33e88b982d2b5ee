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
from ..io.ascii_grid import write_ascii_grid
from ..io.coding import Coding
from ..io.files import PathLike, replacing, writable, write_bytes
from ..io.geotiff import backend
from ..io.gis_legend import classes_by_code, side_file, side_file_bytes
from ..io.places import on_earth
from ..io.png import landscape_png, surface_png
from ..io.raster import Raster
from ..io.sidecars import check_projection_is_free, projection_file, remove_stale_sidecars
from ..io.tags import (
    CHECKSUM_TAG,
    CLASSES_TAG,
    PLACE_TAG,
    RECIPE_TAG,
    SEEDS_TAG,
    VERSION_TAG,
    checksum,
    legend_tags,
    surface_tags,
)
from ..io.wkt import with_ogc_names
from ..landscape import Landscape, checksum_as_made, colours_of, earlier_seeds, is_edited, legend_of
from ..rasters.class_lookup import ClassLookup
from ..rasters.codes import coding_for
from ..support.nodata import MATRIX, NODATA
from ..support.notices import warn
from ..support.palette import MATRIX_COLOUR, Colour
from ..version import __version__

if TYPE_CHECKING:
    from numpy.typing import NDArray

_GEOTIFF = (".tif", ".tiff")
_WITHOUT_TAGS = (".asc", ".npy")
_LOWEST_FLOAT = float(np.finfo(np.float32).min)


def raster_path(value: PathLike) -> Path:
    path = writable(value)
    if path.suffix.lower() not in (*_GEOTIFF, *_WITHOUT_TAGS, ".png"):
        raise InputError(
            f"The format of {path.name} is not known. End the name in .tif, .asc, .png or .npy."
        )
    return path


def coding_of(landscape: Landscape, codes: Any) -> Coding | None:
    has_matrix = codes is not None and bool((landscape.array == MATRIX).any())
    return coding_for(codes, landscape.names, legend_of(landscape), has_matrix)


def save_landscape(
    landscape: Landscape, value: PathLike, codes: Any = None, home: Path | None = None
) -> None:
    """`home` is the folder that the file is to be moved to, if any."""
    path, coding = raster_path(value), coding_of(landscape, codes)
    suffix, tags = path.suffix.lower(), landscape_tags(landscape, home or path.parent, coding)
    # Without its names, the positions in a map of codes would pass for codes.
    is_by_code = ClassLookup(landscape.names, legend_of(landscape)).is_by_code
    keeps_tags = suffix not in _WITHOUT_TAGS or coding is not None or is_by_code
    if not keeps_tags and landscape.connectivity == 8:
        warn(
            f"A {suffix} file cannot record that corners join these patches. "
            "Give a connectivity of 8 when you measure it, or use a GeoTIFF."
        )
    if keeps_tags and is_edited(landscape):
        warn(
            f"The cells were changed after they were made, so the recipe in {path.name} gives the "
            "landscape as it was before that. The file records this."
        )
    if suffix == ".png":
        _save_picture(landscape, path, tags, coding)
    elif coding is None:
        save_values(path, landscape.array, landscape.georeference, landscape.nodata, tags)
        if keeps_tags and suffix in _WITHOUT_TAGS:
            write_bytes(side_file(path), side_file_bytes({}, tags, with_colours=False))
    else:
        _save_with_codes(landscape, path, tags, coding)


def _save_picture(
    landscape: Landscape, path: Path, tags: dict[str, str], coding: Coding | None
) -> None:
    """Its pixels are the same whatever the codes, which take effect when it is read."""
    if coding is not None:
        coding.encoded(landscape.array)  # which refuses cells that have no code
    tags = tags | {CLASSES_TAG: json.dumps(landscape.names)}
    if landscape.recipe is None:
        tags[PLACE_TAG] = json.dumps(landscape.georeference.to_dict())
    write_raster_bytes(path, landscape_png(landscape.array, colours_of(landscape), tags))


def _save_with_codes(
    landscape: Landscape, path: Path, tags: dict[str, str], coding: Coding
) -> None:
    is_geotiff = path.suffix.lower() in _GEOTIFF
    values, nodata = coding.encoded(landscape.array, signed=not is_geotiff)
    classes = classes_by_code(coding, [MATRIX_COLOUR, *colours_of(landscape)])
    palette = _palette(landscape, coding, values)
    save_values(path, values, landscape.georeference, nodata, tags, palette)
    if not (landscape.array == MATRIX).any() and coding.codes.count(coding.codes[0]) == 1:
        classes = {code: each for code, each in classes.items() if code != coding.codes[0]}
    if classes or not is_geotiff:
        content = side_file_bytes(classes, {} if is_geotiff else tags, with_colours=not palette)
        write_bytes(side_file(path), content)


def save_terrain(terrain: Raster, georeference: Georeference, value: PathLike) -> None:
    path = raster_path(value)
    suffix = path.suffix.lower()
    values = terrain.values.astype(np.result_type(terrain.values, np.float32))
    nodata = _surface_nodata(terrain, suffix)
    if terrain.valid is not None:
        values[~terrain.valid] = nodata
    if suffix == ".png":
        write_raster_bytes(path, surface_png(values, on_earth(georeference, terrain.shape)))
    else:
        save_values(path, values, georeference, nodata, surface_tags())


def _surface_nodata(terrain: Raster, suffix: str) -> float:
    """There is always one, even if no cell has it, since Circuitscape stops without it."""
    if suffix in (".png", ".npy"):
        return np.nan
    data = terrain.values if terrain.valid is None else terrain.values[terrain.valid]
    lowest = float(data.min(initial=0))
    if suffix == ".asc":  # whose readers expect a whole number
        return next((value for value in (NODATA, -9_999_999) if value < lowest), _LOWEST_FLOAT)
    return NODATA if lowest > NODATA and terrain.valid is None else _LOWEST_FLOAT


def terrain_suffix(terrain: Raster) -> str:
    """The format that keeps a terrain as it is: a GeoTIFF would give it a georeference."""
    return ".tif" if terrain.georeference else ".npy"


def geotiff_bytes(landscape: Landscape, folder: Path | None, codes: Any = None) -> bytes:
    """The GeoTIFF alone, without the side file that names its classes for a GIS."""
    coding, file = coding_of(landscape, codes), io.BytesIO()
    values, nodata = coding.encoded(landscape.array) if coding else (landscape.array, NODATA)
    where, tags = (
        on_earth(landscape.georeference, landscape.shape),
        landscape_tags(landscape, folder, coding),
    )
    backend().write_geotiff(file, values, where, nodata, tags, _palette(landscape, coding, values))
    return file.getvalue()


def _palette(
    landscape: Landscape, coding: Coding | None, values: NDArray[Any]
) -> dict[int, Colour] | None:
    """The colour table, which only a GeoTIFF of unsigned cells can have."""
    if coding is None or values.dtype.kind != "u":
        return None
    classes = classes_by_code(coding, [MATRIX_COLOUR, *colours_of(landscape)])
    return {code: colour for code, (_, colour) in classes.items()}


def write_raster_bytes(path: Path, content: bytes) -> None:
    replaced = path.exists()
    write_bytes(path, content)
    remove_stale_sidecars(path, replaced)


def save_values(
    path: Path,
    values: NDArray[Any],
    georeference: Georeference,
    nodata: float | None,
    tags: Mapping[str, str],
    palette: Mapping[int, Colour] | None = None,
) -> None:
    suffix, replaced = path.suffix.lower(), path.exists()
    if suffix != ".npy":
        georeference = on_earth(georeference, values.shape)
    with replacing(path) as file:
        if suffix == ".npy":
            np.save(file, values)
        elif suffix in _GEOTIFF:
            backend().write_geotiff(file, values, georeference, nodata, tags, palette)
        else:
            write_ascii_grid(file, values, georeference, NODATA if nodata is None else nodata)
            _write_projection(path, georeference.crs)
    remove_stale_sidecars(path, replaced)


def _write_projection(raster: Path, crs: str | None) -> None:
    wkt = None if crs is None else backend().esri_wkt(crs)
    if crs is not None and wkt is None:
        warn("This CRS cannot be written as a .prj file here. A GeoTIFF keeps it.")
    content = None if wkt is None else with_ogc_names(wkt).encode()
    check_projection_is_free(raster, content)
    old = projection_file(raster)
    if content is not None:
        write_bytes(old or raster.with_suffix(".prj"), content)
    elif old is not None:
        old.unlink()


def landscape_tags(
    landscape: Landscape, folder: Path | None, coding: Coding | None = None
) -> dict[str, str]:
    """A file with codes lacks CLASSES_TAG, from which release 1 would name the wrong values."""
    tags = {CLASSES_TAG: json.dumps(landscape.names)} if coding is None else coding.to_tags()
    if landscape.recipe is not None:
        recipe = landscape.recipe.to_dict(folder=folder)
        tags[RECIPE_TAG] = json.dumps(recipe, separators=(",", ":"))
    elif seeds := earlier_seeds(landscape):
        tags[SEEDS_TAG] = json.dumps(seeds)
    tags[VERSION_TAG] = __version__
    if legend_of(landscape) or landscape.recipe is None:
        tags |= legend_tags(legend_of(landscape), landscape.connectivity)
    made = checksum_as_made(landscape)
    if coding is not None and coding.sharing() and made == checksum(landscape.array):
        values, nodata = coding.encoded(landscape.array)
        made = checksum(coding.decoded(Raster(values, values != nodata))[0])
    if made is not None:
        tags[CHECKSUM_TAG] = made
    return tags
