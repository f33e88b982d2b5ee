"""The structure of a land-cover raster."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import checks
from ..errors import InputError
from ..frame import Frame
from ..grid import CLASSES_TAG, Grid
from ..io.files import naming
from ..io.jsontext import parse_json
from ..io.raster import RasterLike, read_grid
from ..landscape import MATRIX, Landscape
from ..limits import MAX_CLASSES, check_classes, check_patches
from ..structure import ClassStructure, Structure
from .labelling import find_patches

if TYPE_CHECKING:
    from numpy.typing import NDArray


def extract_structure(
    raster: RasterLike,
    classes: Sequence[int] | None = None,
    connectivity: int | None = None,
    *,
    names: Sequence[str] | None = None,
) -> Structure:
    """Measure the patch areas of a raster. The result's `indices` gives the 14 indices.

    Parameters
    ----------
    raster : path, array, masked array, Landscape or rasterio dataset
        Its nodata cells are outside the landscape: they become the structure's mask.
    classes : sequence of int, optional
        The cell values of the focal classes, in order. Other values are the matrix. By default,
        every value but -1 is a class.
    connectivity : 4 or 8, optional
        The neighbours that join cells into patches. By default 4, or a Landscape's own.
    names : sequence of str, optional
        By default the names that patchscape stored in the raster, or else the values.

    Examples
    --------
    >>> cells = [[1, 1, 0], [0, 0, 1], [1, 0, 1]]
    >>> extract_structure(cells, [1])["1"].areas
    (1, 2, 2)
    >>> extract_structure(cells, [1], connectivity=8).indices("1")["LPI"]
    4
    """
    grid = read_grid(raster)
    own = isinstance(raster, Landscape)
    if connectivity is None:
        connectivity = raster.connectivity if own else 4
    connectivity = checks.connectivity(connectivity)
    with naming(grid.path or "The raster"):
        stored = raster.names if own else _stored_names(grid)
        cells, outside = _whole_cells(grid)
        frame = Frame(grid.shape, grid.valid, grid.path, grid.georeference)
        patches = find_patches(cells, connectivity)
        present = [v for v in np.unique(patches.values).tolist() if v != outside]
        values = _class_values(classes, present, len(stored))
    if names is None:
        names = [stored[v] if 0 <= v < len(stored) else str(v) for v in values]
    elif not checks.is_list(names) or len(names) != len(values):
        raise InputError(f"names must list {len(values)} names, but is {checks.shown(names)}.")
    chosen = [patches.areas[patches.values == value] for value in values]
    check_patches(sum(map(len, chosen)))
    return Structure(
        classes=[ClassStructure(n, areas.tolist()) for n, areas in zip(names, chosen, strict=True)],
        mask=frame,
    )


def _stored_names(grid: Grid) -> list[str]:
    names = parse_json(grid.tags.get(CLASSES_TAG, "[]").encode())
    return [checks.text(name, "A class name") for name in names] if checks.is_list(names) else []


def _whole_cells(grid: Grid) -> tuple[NDArray[Any], int | None]:
    """The cells as integers, and the value that stands for nodata among them."""
    values = grid.values if grid.valid is None else np.where(grid.valid, grid.values, 0)
    low, high = values.min().item(), values.max().item()
    if max(-low, high) >= 2**53:
        raise InputError(
            f"The value {low if -low > high else high:g} cannot be a class. "
            "If it stands for no data, set it as the raster's nodata value."
        )
    small = max(-low, high) < 2**15
    cells: NDArray[Any] = values.astype(np.int16 if small else np.int64, order="C")
    if values.dtype.kind == "f" and (broken := cells != values).any():
        raise InputError(
            f"Land cover needs whole numbers, but this holds values such as {values[broken][0]:g}. "
            "Classify it first, or use it as a terrain."
        )
    if grid.valid is None:
        return cells, None
    cells[~grid.valid] = outside = int(np.iinfo(cells.dtype).min)
    return cells, outside


def _class_values(classes: Any, present: list[int], named: int) -> list[int]:
    if len(present) > MAX_CLASSES and classes is None:
        raise InputError(
            f"This has {len(present):,} different values, so it does not look like land cover. "
            "Classify it first, or name the classes to extract."
        )
    if classes is None:
        values = list(range(named)) or [value for value in present if value != MATRIX]
    else:
        given = classes if checks.is_list(classes) else [classes]
        values = [checks.whole(value, "Each class") for value in given]
    check_classes(len(values))
    for position, value in enumerate(values):
        if value in values[:position]:
            raise InputError(f"The class {value} is listed twice.")
        if value not in present and not 0 <= value < named:
            listed = ", ".join(map(str, present[:20])) + ", ..." * (len(present) > 20)
            raise InputError(f"No cell has the class {value}. The values are {listed}.")
    return values
