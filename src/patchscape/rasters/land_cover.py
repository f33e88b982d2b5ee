"""A raster read as land cover: whole numbers, with all that patchscape stored about them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..io.coding import Coding, stored_coding
from ..io.files import reading
from ..io.legend import NO_LEGEND, Entry, Legend, entry_of_code
from ..io.raster import Raster
from ..io.tags import StoredRecipe, stored_connectivity, stored_legend, stored_names
from ..support.limits import MAX_CLASSES
from ..support.nodata import MATRIX, NODATA
from ..support.notices import warn
from .class_lookup import ClassLookup

if TYPE_CHECKING:
    from numpy.typing import NDArray

_MANY = 50


@dataclass(frozen=True)
class Cover:
    """The cells of a file that was saved with codes are as its landscape had them."""

    grid: Raster
    cells: NDArray[Any]
    outside: int | None  # the value that stands for nodata among the cells
    names: Sequence[str]  # of the values 0, 1, ...
    connectivity: int  # what its patches were grown with, or else 4
    grown_close: Sequence[int] = ()  # the patches of each class, if their corners may touch
    legend: Legend = NO_LEGEND
    coding: Coding | None = None

    @property
    def label(self) -> object:
        """What to call it in a message."""
        return self.grid.path or "The raster"

    def warn_if_joined(self, connectivity: int, patch_values: NDArray[Any]) -> None:
        """Patches that were grown with 4 neighbours at distance 1 may touch at their corners."""
        if connectivity == 8 and self.grown_close:
            grown = (patch_values >= 0) & (patch_values < len(self.grown_close))
            if np.count_nonzero(grown) < sum(self.grown_close):
                warn(
                    "These patches were grown with 4 neighbours at distance 1. With 8 neighbours, "
                    "those that touch at a corner count as one, so NP, MESH and the like differ "
                    "from the targets. Measure with 4, or grow with 8 neighbours or at distance 2."
                )

    @cached_property
    def lookup(self) -> ClassLookup:
        return ClassLookup(self.names, self.legend, self.coding)

    def name_of(self, value: int) -> str:
        return self.lookup.name_of(value)

    def stored_value(self, value: int) -> float:
        return self.lookup.stored_value(value)

    def values_of(self, classes: Any) -> Sequence[int]:
        """The values of the classes that a user lists."""
        return self.lookup.values_of(classes)

    def entry_of(self, value: int) -> Entry:
        """The codes and the colour that the cells of this value had in their source."""
        is_named = bool(self.names) and MATRIX <= value < len(self.names)
        has_new_codes = self.coding is not None and self.coding.is_whole
        if not is_named or (has_new_codes and not self.lookup.is_by_code):
            entry = entry_of_code(int(self.stored_value(value)), self.grid.palette)
            return entry._replace(
                colour=entry.colour or self.legend.find(self.name_of(value)).colour
            )
        if value == MATRIX:
            return self.legend.find(None)
        entry, code = (
            self.legend.find(self.names[value]),
            self.legend.source_codes(self.names)[value + 1],
        )
        return entry if entry.codes or code is None else entry._replace(codes=(code,))


def check_is_no_picture(grid: Raster) -> None:
    if grid.is_picture:
        raise InputError(
            "This is a picture in red, green and blue, and one of those alone does not tell its "
            "classes apart. Use the map that has a code in each cell. If each band is such a map, "
            "choose one, with read_landscape(band=...) or --band."
        )


def cover_of(grid: Raster) -> Cover:
    stored, connectivity = StoredRecipe(grid.tags), stored_connectivity(grid.tags) or 4
    close = grown_close(stored.areas() or [], connectivity, stored.rule("min_distance"))
    with reading(grid.path or "The raster"):
        check_is_no_picture(grid)
        legend, coding = stored_legend(grid.tags), stored_coding(grid.tags)
        if coding is None:
            names = stored_names(grid.tags)
            return Cover(grid, *_whole_cells(grid), names, connectivity, close, legend)
        cells, coding = coding.decoded(grid)
        for first, *others in coding.sharing():
            warn(
                f"{' and '.join(others)} cannot be told from {first}, which has the same value "
                "and so gets those cells. The recipe gives the landscape with each class apart."
            )
            close = []
    outside = None if grid.valid is None else NODATA
    return Cover(grid, cells, outside, coding.names, connectivity, close, legend, coding)


def grown_close(
    areas: Sequence[Sequence[int]], connectivity: int, distance: int | None
) -> list[int]:
    return list(map(len, areas)) if (connectivity, distance) == (4, 1) else []


def check_variety(count: int, way_out: str = "") -> None:
    if count > MAX_CLASSES + 1:  # and the matrix
        raise InputError(
            f"This has {count:,} different values, so it does not look like land cover. "
            f"Classify it first{way_out}."
        )


def check_categorical(cover: Cover) -> None:
    """Refuse whole-number elevation and the like: many values, each beside those next to it."""
    if cover.names or int(cover.cells.max()) - int(cover.cells.min()) < _MANY:
        return
    step = max(cover.cells.size // 100_000, 1)
    sample = cover.cells[::step]
    values, ranks = np.unique(sample, return_inverse=True)
    if len(values) < _MANY:
        return
    ranks = ranks.reshape(sample.shape)
    both_inside = (sample[:, 1:] != cover.outside) & (sample[:, :-1] != cover.outside)
    jumps = abs(np.diff(ranks))[both_inside]
    if jumps.any() and np.median(jumps[jumps > 0]) <= len(values) / 20:
        raise InputError(
            f"Its {len(values):,} values change smoothly, so it does not look like land "
            "cover. Classify it first, or name the classes to use."
        )


def _whole_cells(grid: Raster) -> tuple[NDArray[Any], int | None]:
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
    outside = int(np.iinfo(cells.dtype).min)
    cells[~grid.valid] = outside
    return cells, outside
