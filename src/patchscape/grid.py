"""A raster as it was read: its values, which of them are data, and where it lies."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError
from .georeference import Georeference
from .limits import check_cells

if TYPE_CHECKING:
    from numpy.typing import NDArray

RECIPE_TAG = "PATCHSCAPE_RECIPE"
CLASSES_TAG = "PATCHSCAPE_CLASSES"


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
            finite = np.isfinite(values)
            valid = finite if valid is None else finite & valid
        vars(self)["valid"] = None if valid is None or valid.all() else valid

    @property
    def shape(self) -> tuple[int, int]:
        return self.values.shape[0], self.values.shape[1]
