"""The extent of a landscape: its shape, its mask, where it lies, and the land that is fixed."""

# The functions of this module are the one way to the private fields of its values.
# ruff: noqa: SLF001

from __future__ import annotations

import base64
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ..errors import InputError
from ..georeference import Georeference
from ..io.data_array import is_data_array
from ..io.files import locate
from ..io.legend import NO_LEGEND, Legend
from ..io.part import WHOLE, Part
from ..io.places import exact_metres
from ..io.reading import RasterLike, read_raster
from ..io.tags import is_landscape, stored_legend
from ..support import checks
from ..support.frozen import set_fields, with_fields
from ..support.limits import check_classes
from ..support.notices import warn
from ..support.versions import format_version
from .fixed_land import FixedLand

if TYPE_CHECKING:
    from numpy.typing import NDArray

Value = TypeVar("Value", bound="HasExtent")

EXTENT_KEYS = ("nbRows", "nbCols", "maskRasterPath", "mask", "georeference", "fixed", "legend")


@dataclass(frozen=True, eq=False)
class Extent:
    shape: tuple[int, int]
    inside: NDArray[np.bool_] | None = None  # None where every cell is inside
    path: Path | None = None
    georeference: Georeference | None = None
    fixed: FixedLand | None = None
    legend: Legend = NO_LEGEND  # of the real map that it was taken from
    other_files: tuple[Path, ...] = ()  # that it was read from, and that a command must not replace

    def __post_init__(self) -> None:
        if self.inside is None:
            return
        if self.cells == 0:
            raise InputError("The mask leaves no cell inside the landscape: every cell is nodata.")
        self.inside.flags.writeable = False
        if self.cells == self.inside.size:
            set_fields(self, inside=None)

    @cached_property
    def cells(self) -> int:
        """L, the number of cells inside the landscape."""
        if self.inside is None:
            return self.shape[0] * self.shape[1]
        return int(np.count_nonzero(self.inside))

    @property
    def sources(self) -> tuple[Path, ...]:
        return (*filter(None, [self.path]), *self.other_files)

    @property
    def fixed_names(self) -> tuple[str, ...]:
        return () if self.fixed is None else self.fixed.names

    @property
    def open_cells(self) -> int:
        """The number of cells that patches and the matrix share."""
        return self.cells - (0 if self.fixed is None else self.fixed.cells)

    @cached_property
    def open_land(self) -> NDArray[np.bool_] | None:
        """Those cells, or None if they are the whole grid."""
        if self.fixed is None:
            return self.inside
        return ~self.fixed.taken if self.inside is None else self.inside & ~self.fixed.taken

    @cached_property
    def metres(self) -> tuple[float, float] | None:
        """A cell's width and height, if the georeference says so."""
        return None if self.georeference is None else exact_metres(self.georeference, self.shape)

    def _format_version(self) -> int:
        return max(2 if self.fixed else 1, format_version(self.legend))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Extent) or (self.shape, self.cells) != (other.shape, other.cells):
            return False
        if self.fixed != other.fixed:
            return False
        if self.inside is None or other.inside is None or self.inside is other.inside:
            return True
        return bool(np.array_equal(self.inside, other.inside))

    def __hash__(self) -> int:
        return hash((self.shape, self.cells))

    @classmethod
    def of(cls, shape: Any, mask: Any) -> Extent:
        """The extent for the `shape` and `mask` arguments of Targets and Structure."""
        if mask is None:
            if shape is None:
                raise InputError(
                    "The landscape has no size. Give shape=(rows, cols) or a mask; "
                    "in a file, nbRows and nbCols or maskRasterPath."
                )
            return cls(checks.shape(shape))
        extent = mask if isinstance(mask, Extent) else read_mask(mask)
        if shape is not None and (given := checks.shape(shape)) != extent.shape:
            raise InputError(
                f"The landscape is {given[0]} x {given[1]} cells, but its mask is "
                f"{extent.shape[0]} x {extent.shape[1]}. Leave the size out to use the mask's."
            )
        return extent

    def resized(self, shape: Any) -> Extent:
        """With another shape, from the same corner. A mask has only its own shape."""
        shape = checks.shape(shape)
        if self.fixed is not None and shape != self.shape:
            raise InputError("A landscape with fixed land has the size of that map, and no other.")
        if self.inside is not None or shape == self.shape:
            return Extent.of(shape, self)
        return Extent(shape, georeference=self.georeference, legend=self.legend)

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {"nbRows": self.shape[0], "nbCols": self.shape[1]}
        on_a_server = self.path is not None and self.path.as_posix().startswith("//")
        if self.path is not None and not on_a_server:  # a file may not name a server
            data["maskRasterPath"] = str(self.path)
        elif self.inside is not None:
            data["mask"] = packed_cells(self.inside)
        if self.georeference is not None and "maskRasterPath" not in data:
            data["georeference"] = self.georeference.to_dict()
        if self.fixed is not None:
            data["fixed"] = self.fixed.to_dict()
        if self.legend:
            data["legend"] = self.legend.to_list()
        return data

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], folder: Path | None, quiet: bool = False) -> Extent:
        """The size and the mask alone. `given_extent.extent_from_dict` reads all the keys."""
        shape = None
        if "nbRows" in data or "nbCols" in data:
            shape = checks.shape(
                [checks.whole(data.get(key), key, 1) for key in ("nbRows", "nbCols")]
            )
        if names_a_file(data.get("maskRasterPath")):
            if "mask" in data:
                raise InputError("maskRasterPath and mask cannot both be given. Remove one.")
            path = locate(data["maskRasterPath"], folder, "maskRasterPath")
            return cls.of(shape, read_mask(path, quiet))
        shape = cls.of(shape, None).shape
        inside = None
        if "mask" in data and (inside := unpacked_cells(data["mask"], shape)) is None:
            raise InputError(
                f"mask is damaged, or is not for {shape[0]} x {shape[1]} cells. "
                "To name a raster file, use maskRasterPath."
            )
        return cls(shape, inside)


def _binary(values: Any) -> bool:
    return bool(((values == 0) | (values == 1)).all())


def read_mask(mask: RasterLike, quiet: bool = False, part: Part = WHOLE) -> Extent:
    """Nodata is outside. In an array of booleans, or of only zeros and ones, 0 is outside too."""
    grid = read_raster(mask, "The mask", part)
    inside, values = grid.valid, grid.values
    is_bare = grid.georeference is None and grid.path is None and not hasattr(mask, "filled")
    if values.dtype == bool:
        inside = values.copy() if inside is None else inside & values
    elif inside is None and not is_landscape(grid.tags) and _binary(values):
        if is_bare or is_data_array(mask):
            inside = values.astype(bool)
        elif not quiet and values.min() < values.max():
            warn(
                f"{grid.path or 'The mask'} has only zeros and ones, and no nodata, so every cell "
                "is inside. If 0 means outside, set it as the raster's nodata value."
            )
    return Extent(grid.shape, inside, grid.path, grid.georeference, None, stored_legend(grid.tags))


def names_a_file(mask_path: Any) -> bool:
    """For no mask, flsgen writes "" as the path, and R writes [""], [] or {}."""
    return checks.unboxed(mask_path) not in (None, "", [], {})


def packed_cells(inside: NDArray[np.bool_]) -> str:
    bits = np.packbits(inside)
    return base64.b64encode(zlib.compress(bits.data)).decode()


def unpacked_cells(packed: Any, shape: tuple[int, int]) -> NDArray[np.bool_] | None:
    """None if the text is damaged, or is for another shape."""
    cells = shape[0] * shape[1]
    size = (cells + 7) // 8
    inflater = zlib.decompressobj()
    try:
        bits = inflater.decompress(base64.b64decode(checks.unboxed(packed)), size + 1)
    except (TypeError, ValueError, zlib.error):
        bits = b""
    if len(bits) != size or not inflater.eof:
        return None
    return np.unpackbits(np.frombuffer(bits, np.uint8), count=cells).view(np.bool_).reshape(shape)


class HasExtent:
    """What a value with an extent shows of it."""

    _extent: Extent

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Release 1's pickles call the extent `_frame`."""
        fields = dict(state)
        if "_frame" in fields:
            fields["_extent"] = fields.pop("_frame")
        set_fields(self, **fields)

    def _format_version(self) -> int:
        return format_version(self._extent)

    @property
    def shape(self) -> tuple[int, int]:
        """The size of the grid in cells, as (rows, columns)."""
        return self._extent.shape

    @property
    def mask(self) -> NDArray[np.bool_] | None:
        """An array that is True for the cells inside the landscape, or None if all are inside."""
        return self._extent.inside

    @property
    def cells(self) -> int:
        """The number of cells inside the landscape. The formulas of the indices call it L."""
        return self._extent.cells

    @property
    def georeference(self) -> Georeference | None:
        """Where the grid lies, if that was given, or is known from the mask or the fixed land."""
        return self._extent.georeference

    @property
    def fixed_names(self) -> tuple[str, ...]:
        """The names of the classes that stay where they are. On the map they follow the others."""
        return self._extent.fixed_names


class HasClasses(HasExtent):
    """A value that a landscape can start from: an extent, and the classes to be placed on it."""

    if TYPE_CHECKING:

        @property
        def names(self) -> tuple[str, ...]: ...


def extent_of(value: HasExtent) -> Extent:
    """The extent of targets, a structure or proportions."""
    return value._extent


def with_extent(value: Value, extent: Extent) -> Value:
    """A copy of targets, a structure or proportions, with the same cells at another place."""
    return with_fields(value, _extent=extent)


def check_fixed_names(names: Sequence[str], extent: Extent) -> None:
    """The classes that are placed must be told from those that stay."""
    check_classes(len(names) + len(extent.fixed_names))
    for name in set(names) & set(extent.fixed_names):
        raise InputError(
            f"{name} is the name of a class to place, and of a fixed one. Leave it out of the "
            "fixed land's classes to place it anew, or rename one of the two to have both."
        )
