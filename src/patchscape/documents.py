"""Targets, structures and recipes from files."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from .errors import InputError
from .io.archives import unpacked
from .io.band import TIFF_STARTS
from .io.files import PathLike, existing, naming
from .io.geotiff import backend
from .io.gis_legend import tags_beside
from .io.jsontext import load_json, parse_json
from .io.png import png_texts
from .io.reading import read_file
from .io.stored_classes import is_written_structure, raw_classes
from .io.tags import RECIPE_TAG, check_against_recipe
from .recipe import Recipe
from .recipe.stored import is_recipe
from .sources import fields_for
from .structure import Structure
from .support import checks
from .support.notices import collecting, reworded, warn
from .targets import Targets

T = TypeVar("T")


def read_targets(path: PathLike) -> Targets:
    """Read targets from a JSON file.

    Parameters
    ----------
    path : str or pathlib.Path
        A file that `Targets.save` wrote, or a file of targets for the program flsgen, which has
        the same format. If the file names a mask by a relative path, the mask is looked for beside
        the file first.

    Returns
    -------
    Targets
        The targets in the file.

    Raises
    ------
    InputError
        The file is missing, or it does not hold valid targets.

    Examples
    --------
    This example uses a temporary folder. Your own path can be as simple as "targets.json".

    >>> import tempfile
    >>> import patchscape as ps
    >>> targets = ps.Targets((50, 50), [ps.ClassTargets("forest", NP=4, PLAND=20)])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     targets.save(f"{folder}/targets.json")
    ...     ps.read_targets(f"{folder}/targets.json")
    Targets(shape=(50, 50), classes=[ClassTargets('forest', PLAND=20, NP=4)])
    """
    return read(path, Targets.from_dict)


def read_structure(path: PathLike) -> Structure:
    """Read a structure, which is the area of every patch, from a JSON file.

    Parameters
    ----------
    path : str or pathlib.Path
        A file that `Structure.save` wrote, or a structure from the program flsgen, which has the
        same format.

    Returns
    -------
    Structure
        The structure in the file. Give it to `generate` to place its patches on a map.

    Raises
    ------
    InputError
        The file is missing, or it does not hold a valid structure.

    Examples
    --------
    This example uses a temporary folder. Your own path can be as simple as "structure.json".

    >>> import tempfile
    >>> import patchscape as ps
    >>> structure = ps.Structure((50, 50), [ps.ClassStructure("forest", [100, 400])])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     structure.save(f"{folder}/structure.json")
    ...     ps.read_structure(f"{folder}/structure.json")
    <Structure 50 x 50; forest: 2 patches, 500 cells>
    """
    return read(path, Structure.from_dict)


def read_recipe(path: PathLike) -> Recipe:
    """Read a recipe from a JSON file, or from a GeoTIFF or PNG that patchscape wrote.

    Parameters
    ----------
    path : str or pathlib.Path
        A file that `Recipe.save` wrote, or a .tif or .png file that `Landscape.save` wrote. A .asc
        or .npy file has a recipe if it was saved with `codes`, in the .aux.xml file beside it.

    Returns
    -------
    Recipe
        The recipe in the file. Its `run` method makes the landscape.

    Raises
    ------
    InputError
        The file is missing, it holds no valid recipe, or its recipe has a later format than this
        version of patchscape knows.

    Warns
    -----
    PatchscapeWarning
        The raster's cells are not those that its recipe gives, for example after an edit in a GIS.

    Examples
    --------
    This example uses a temporary folder. Your own path can be as simple as "forest.tif".

    >>> import tempfile
    >>> import patchscape as ps
    >>> targets = ps.Targets((50, 50), [ps.ClassTargets("forest", NP=4, PLAND=20)])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ps.generate(targets, rng=1).save(f"{folder}/forest.tif")
    ...     recipe = ps.read_recipe(f"{folder}/forest.tif")
    >>> recipe.run()
    <Landscape 50 x 50; forest; seed 1>
    """
    return read(path, Recipe.from_dict)


def read(value: PathLike, parse: Callable[..., T]) -> T:
    path = existing(value, "The file")
    with naming(path):
        with reworded(lambda message: f"{path}: {message}"), unpacked(path) as plain:
            data = _data(plain)
        return parse(data, folder=path.parent)


def _data(path: Path) -> Any:
    with open(path, "rb") as file:
        start = file.read(4)
        file.seek(0)
        if start == b"\x89PNG":
            tags = png_texts(file.read())
        elif start in TIFF_STARTS:
            tags = backend().read_tags(path)
        elif RECIPE_TAG not in (tags := tags_beside(path)):
            return load_json(file)
    if RECIPE_TAG not in tags:
        raise InputError(
            "This raster holds no recipe, so patchscape did not write it. "
            "To regrow its patches, use extract_structure."
        )
    _check_cells(path)
    return parse_json(tags[RECIPE_TAG].encode())


def _check_cells(path: Path) -> None:
    try:
        with collecting():  # only the recipe was asked for
            grid = read_file(path)
    except InputError as error:
        warn(f"Its cells could not be compared with its recipe. {error}")
    else:
        check_against_recipe(grid)


def any_document(data: Any, *, folder: Path | None = None) -> Recipe | Structure | Targets:
    if is_recipe(data):
        return Recipe.from_dict(data, folder=folder)
    if isinstance(data, Mapping) and (is_written_structure(data) or _lists_areas(data)):
        return Structure.from_dict(data, folder=folder)
    targets = Targets.from_dict(data, folder=folder)
    if all(c.to_dict().keys() - {"IS_SQUARE"} == {"name", "AREA"} for c in targets.classes):
        message = (
            "Each class has only an AREA, which is read as targets: a range for any number of "
            "patches. If it lists the patches, use `patchscape generate` or read_structure."
        )
        warn(message)
    return targets


def any_recipe(data: Any, *, folder: Path | None = None) -> Recipe:
    return as_recipe(any_document(data, folder=folder))


def as_recipe(source: Any) -> Recipe:
    if isinstance(source, Recipe):
        return source
    if (fields := fields_for(source)) is not None:
        return Recipe(**fields)
    raise InputError(f"Give a Recipe, Targets, a Structure or a path, not {checks.shown(source)}.")


def _lists_areas(data: Mapping[str, Any]) -> bool:
    """Whether some AREA is too long for a range."""
    entries = raw_classes(data)
    return isinstance(entries, list) and any(
        str(key).strip().upper() == "AREA" and checks.is_list(value) and len(value) > 2
        for entry in entries
        if isinstance(entry, Mapping)
        for key, value in entry.items()
    )
