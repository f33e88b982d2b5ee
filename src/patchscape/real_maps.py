"""Rasters from outside: real land cover as a landscape, and the place of any raster."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from .errors import InputError
from .georeference import Georeference
from .io.files import reading
from .io.jsontext import parse_json
from .io.part import Part
from .io.raster import Raster
from .io.reading import RasterLike, as_georeference, tags_of
from .io.tags import RECIPE_TAG, check_against_recipe, checksum, is_landscape
from .landscape import Landscape, is_edited, seeds_behind
from .rasters.merging import without_classes
from .rasters.naming import named_classes
from .rasters.reprojection import Reprojection
from .rasters.study_area import clipped_cover, warn_of_padding
from .recipe import Recipe
from .support import checks
from .support.notices import collecting, warn
from .support.palette import checked_colours


def read_landscape(
    raster: RasterLike,
    classes: Any = None,
    *,
    mask: Any = None,
    crop: bool = False,
    connectivity: int | None = None,
    georeference: Georeference | RasterLike | None = None,
    colours: Mapping[str, str] | None = None,
    band: int | None = None,
    nodata: float | Sequence[float] | None = None,
    class_names: bool | str = False,
    reproject: Any = False,
    cell_size: float | str | None = None,
) -> Landscape:
    """Read a land-cover raster as a landscape: merge and name its codes, and clip it.

    The landscape remembers the raster's codes and colours. So does any landscape that is grown
    with it as the mask or the fixed land, or from its structure.

    Parameters
    ----------
    raster : path, array, masked array, DataArray, Landscape or rasterio dataset
        Land cover, as whole numbers. Its nodata cells are outside the landscape.
    classes : dict, sequence, path or DataFrame, optional
        The codes of each class by its name, as in {"forest": [41, 42, 43], "water": 11}. The text
        "311..313" stands for a range of codes. All other codes become the matrix. A list of codes
        makes each a class. By default every code is a class, named by its number. Where
        patchscape stored names in the raster, those are kept, and can stand in place of codes.

        With `codes="source"`, a class is saved as the first of its codes, and the matrix as its
        commonest. To choose that, give the key "matrix" a code.

        A CSV file or a DataFrame has a column of codes and a column of names. Codes of one name
        are merged, and a column of colours such as #009e73 is used too.
    mask : path, raster, GeoDataFrame or GeoJSON dict, optional
        The study area. It is polygons in any CRS, as GeoJSON, KML or KMZ, or as a GeoPackage or a
        shapefile, which may be zipped; or a raster on any grid, as for `Targets`. A cell is inside
        if its centre is.
    crop : bool, default False
        If True, the grid shrinks to the rows and columns that have a cell inside. With a mask,
        only that part of a GeoTIFF is read, so it may be a map of a whole continent.
    connectivity : 4 or 8, optional
        The neighbours that join cells into patches. By default those that patchscape stored in
        the raster, or else 4.
    georeference : Georeference or raster, optional
        Where the raster lies, if it does not say so itself, or says it wrongly.
    colours : dict, optional
        The colours of some classes by their names, such as {"water": "#0072b2"}, in place of those
        in the raster's colour table.
    band : int, optional
        Which band to read, counted from 1, such as one year of several. By default it is the first.
    nodata : number or sequence of numbers, optional
        Codes that stand for no land, beside any that the raster declares.
    class_names : bool or str, default False
        If True, the codes are named by the raster's attribute table, which is in its file or in a
        .aux.xml or .vat.dbf file beside it. Text does the same, and says which column has the
        names. With a table as `classes`, it is a column of that.
    reproject : bool, str or int, default False
        Move the map to this CRS in metres, so that hectares work. True chooses its UTM zone, or an
        equal-area projection if it is wide. Each new cell gets the code at its centre.
    cell_size : float or str, optional
        The side of the reprojected cells, in metres or with a unit. By default they have about the
        area of the old ones.
    Returns
    -------
    Landscape
        Its `recipe` is None, unless the raster is one that patchscape made and is read whole.

    Raises
    ------
    InputError
        The raster is not land cover, a code is in two classes, or the mask leaves no cell.

    Warns
    -----
    PatchscapeWarning
        No cell has any of the codes of a class, the study area runs off the raster, or a code seems
        to stand for no land.
    Examples
    --------
    >>> import patchscape as ps
    >>> cover = [[41, 42, 81], [11, 43, 81]]
    >>> real = ps.read_landscape(cover, {"forest": [41, 42, 43], "water": 11})
    >>> real.names, real.array.tolist()
    (('forest', 'water'), [[0, 0, -1], [1, 0, -1]])
    >>> real.source_codes
    {'forest': 41, 'water': 11, 'matrix': 81}
    """
    where = as_georeference(georeference)
    band = None if band is None else checks.whole(band, "band", 1)
    voids = [] if nodata is None else checks.listed(nodata)
    reprojection = Reprojection.of(reproject, cell_size)
    part = Part(band, _raw_nodata(raster, band, voids))
    cover = clipped_cover(raster, mask, checks.flag(crop, "crop"), where, part, reprojection)
    if voids and cover.names:
        cover = without_classes(cover, voids)
    elif nodata is None and mask is None:
        warn_of_padding(cover.grid)
    cells, names, legend = named_classes(cover, classes, class_names, band)
    if colours is not None:
        chosen = checks.fields(colours, "colours", names)
        legend = legend.coloured({name: checked_colours(each)[0] for name, each in chosen.items()})
    connectivity = checks.connectivity(cover.connectivity if connectivity is None else connectivity)
    is_changed = crop or any(
        each is not None for each in (classes, mask, where, colours, reprojection)
    )
    is_changed = is_changed or bool(voids or class_names)
    is_whole = not is_changed and (names, connectivity) == (tuple(cover.names), cover.connectivity)
    if cover.coding is not None and cover.coding.sharing():
        is_whole = False
    recipe = _recipe_in(raster, cover.grid) if is_whole else None
    return Landscape(
        array=cells,
        names=names,
        georeference=cover.grid.georeference or Georeference(),
        connectivity=connectivity,
        recipe=recipe,
        attempts=0,
        kernel="",
        repaired=False,
        _structure=recipe.structure if recipe else None,
        _surface=None,
        _checksum=checksum(cells) if recipe else None,
        _legend=legend,
        _earlier_seeds=() if recipe else seeds_behind(raster, cover.grid),
    )


def _raw_nodata(raster: RasterLike, band: int | None, voids: Sequence[Any]) -> tuple[float, ...]:
    """On a map with named classes, a number need not be what its cells hold."""
    if not voids or is_landscape(tags_of(raster, band)):
        return ()
    return tuple(checks.number(value, "nodata") for value in voids if str(value) != "nan")


def _recipe_in(raster: RasterLike, grid: Raster) -> Recipe | None:
    """The raster's recipe, provided that it gives the raster's cells."""
    if isinstance(raster, Landscape):
        return None if is_edited(raster) else raster.recipe
    if RECIPE_TAG not in grid.tags:
        return None
    with collecting() as differences:
        check_against_recipe(grid)
    with reading(grid.path or "The raster"):
        try:
            if not differences:
                data = parse_json(grid.tags[RECIPE_TAG].encode())
                return Recipe.from_dict(data, folder=grid.path and grid.path.parent)
            warn(f"{differences[0]} It is read without that recipe.")
        except InputError as error:
            warn(f"It is read without its recipe. {error}")
    return None


def read_georeference(raster: RasterLike) -> Georeference:
    """Take the georeference of any raster: its corner, its cell size and its CRS.

    Every argument that is named `georeference` also takes the raster itself.

    Parameters
    ----------
    raster : path, DataArray, Landscape or rasterio dataset
        A raster that lies somewhere.

    Returns
    -------
    Georeference
        Where it lies.

    Raises
    ------
    InputError
        The raster has no georeference.

    Examples
    --------
    >>> import patchscape as ps
    >>> where = ps.Georeference(resolution=30, crs=3163)
    >>> ps.read_georeference(ps.read_landscape([[1, 2]], georeference=where)).resolution
    (30.0, 30.0)
    """
    if (where := as_georeference(raster)) is None:
        raise InputError("read_georeference needs a raster, but was given None.")
    return where
