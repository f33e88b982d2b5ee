"""A raster as it was read: its values, which of them are data, and where it lies."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..georeference import Georeference
from ..support.frozen import set_fields
from ..support.limits import check_cells
from ..support.nodata import ordinary_floats
from .part import Window

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Raster:
    values: NDArray[Any]
    valid: NDArray[np.bool_] | None = None  # None where every cell is data
    georeference: Georeference | None = None
    path: Path | None = None
    tags: Mapping[str, str] = field(default_factory=dict)
    literal: Raster | None = None
    """The cells as they are stored, where that differs: unscaled, with no nodata assumed.

    Release 1 read rasters so, and the files that it wrote about them must still open.
    """
    palette: NDArray[np.uint8] | None = None  # its colour table: red, green and blue for each value
    window: Window | None = None  # where it lies in its file, if only a part of that was read
    is_picture: bool = False  # it is only the red of a picture in colours

    def __post_init__(self) -> None:
        values, valid = self.values, self.valid
        check_values(values)
        if values.dtype.kind == "f":
            finite = ordinary_floats(values)
            valid = finite if valid is None else finite & valid
        set_fields(self, valid=None if valid is None or valid.all() else valid)

    @property
    def shape(self) -> tuple[int, int]:
        return self.values.shape[0], self.values.shape[1]


def check_values(values: NDArray[Any]) -> None:
    if values.ndim != 2 or values.size == 0:
        raise InputError(f"A raster needs rows and columns, but its shape is {values.shape}.")
    if values.dtype.kind not in "biuf":
        raise InputError(f"A raster must hold real numbers, but its type is {values.dtype}.")
    check_cells(values.shape[0], values.shape[1], "The raster")


def cut(grid: Raster, window: Window) -> Raster:
    """The cells of the window."""
    return replace(
        grid,
        values=grid.values[window.slices],
        valid=None if grid.valid is None else grid.valid[window.slices],
        georeference=grid.georeference and window.place_on(grid.georeference),
        literal=None,
        window=window,
    )


class ClassMap:
    """What the readers know of a `Landscape`, which can stand wherever a raster can."""

    if TYPE_CHECKING:
        array: NDArray[np.int16]
        georeference: Georeference

        def _tags(self) -> dict[str, str]: ...
