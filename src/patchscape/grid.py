"""A raster as it was read: its values, which of them are data, and where it lies."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError, PatchscapeWarning
from .georeference import Georeference
from .limits import check_cells

if TYPE_CHECKING:
    from numpy.typing import NDArray

RECIPE_TAG = "PATCHSCAPE_RECIPE"
CLASSES_TAG = "PATCHSCAPE_CLASSES"
TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
UNREADABLE = (
    "This is not a raster that can be read, or it is damaged. "
    "Use a GeoTIFF, an ASCII grid or a .npy file."
)


@dataclass(frozen=True, eq=False)
class Grid:
    values: NDArray[Any]
    valid: NDArray[np.bool_] | None = None  # None where every cell is data
    georeference: Georeference | None = None
    path: Path | None = None
    tags: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        values, valid = self.values, self.valid
        if values.ndim != 2 or values.size == 0:
            raise InputError(f"A raster needs rows and columns, but its shape is {values.shape}.")
        if values.dtype.kind not in "biuf":
            raise InputError(f"A raster must hold real numbers, but its type is {values.dtype}.")
        check_cells(*self.shape, "The raster")
        if values.dtype.kind == "f":
            finite = _ordinary(values)
            valid = finite if valid is None else finite & valid
        vars(self)["valid"] = None if valid is None or valid.all() else valid

    @property
    def shape(self) -> tuple[int, int]:
        return self.values.shape[0], self.values.shape[1]


def _ordinary(values: NDArray[Any]) -> NDArray[np.bool_]:
    """The ends of the float types stand for no data in R and most GIS, even where no tag says so.

    Those of float32 are often rounded to 3.4e38, or stored in a float64.
    """
    if values.itemsize < 4:
        return np.asarray(np.isfinite(values))
    usual: NDArray[np.bool_] = (values > -3.39e38) & (values < 3.39e38)
    if values.itemsize > 4 and not usual.all():
        sizes = abs(values)
        usual |= (sizes > 3.41e38) & (sizes < 1.69e308)
    return usual


def data_cells(values: NDArray[Any], nodata: float) -> NDArray[np.bool_]:
    """Float cells are compared in their own precision, in which a tag such as -99.9 was stored."""
    with np.errstate(over="ignore"):
        stored = values.dtype.type(nodata) if values.dtype.kind == "f" else nodata
    return np.asarray(values != stored)


def north_up(
    values: NDArray[Any],
    valid: NDArray[np.bool_] | None,
    transform: Sequence[float],
    crs: str | None,
    tags: Mapping[str, str],
) -> Grid:
    """The grid for a file's cells and affine transform. The identity means no georeference."""
    width, turn_x, x, turn_y, height, y = transform
    if turn_x or turn_y or width <= 0 or not height:
        raise InputError("The raster is rotated or mirrored. Warp it to a north-up grid first.")
    if tuple(transform) == (1, 0, 0, 0, 1, 0) and not crs:
        return Grid(values, valid, tags=tags)
    if height > 0:
        values, y = values[::-1], y + height * len(values)
        valid = None if valid is None else valid[::-1]
    where = Georeference(x=x, y=y, resolution=(width, abs(height)), crs=crs)
    return Grid(values, valid, where, tags=tags)


def warn_of_bands(name: str, count: int) -> None:
    if count > 1:
        message = f"{name} has {count} bands; the first is used."
        warnings.warn(message, PatchscapeWarning, stacklevel=2)
