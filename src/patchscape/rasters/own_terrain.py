"""A terrain that a user supplies. A recipe stores its fingerprint, not its cells."""

from __future__ import annotations

import hashlib
import os
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..georeference import Georeference
from ..io.files import absolute
from ..io.part import Chooser, Part, Shape, Window
from ..io.raster import Raster
from ..io.reading import RasterLike, read_raster
from ..support import checks
from ..support.frozen import with_fields
from ..support.notices import collecting, warn
from .warp import Warp

if TYPE_CHECKING:
    from numpy.typing import NDArray


class OwnTerrain:
    """The terrain's cells; or, from a stored recipe, their SHA-256 and where they may be."""

    warp: Warp | None = None
    """How it was laid on a landscape in another CRS."""

    _window: Window | None = None  # of a huge file: the part that is the terrain

    def __init__(
        self,
        grid: Raster | None,
        sha256: str | None = None,
        places: tuple[Path, ...] = (),
        window: Window | None = None,
    ) -> None:
        self._grid, self._expected, self._places = grid, sha256, places
        self._window = window if grid is None else grid.window

    @classmethod
    def of(cls, raster: RasterLike, window: Chooser | None = None) -> OwnTerrain:
        if isinstance(raster, OwnTerrain):
            return raster
        grid = read_raster(raster, "The terrain", Part(window=window))
        if grid.path is None and grid is not raster:  # the caller may change the array later
            literal = grid.literal and replace(grid.literal, values=grid.literal.values.copy())
            grid = Raster(grid.values.copy(), grid.valid, grid.georeference, literal=literal)
        grid.values.flags.writeable = False
        return cls(grid)

    def to_dict(self) -> dict[str, Any]:
        """All that is known of it, for a pickle. Linux cannot unpickle a path of Windows."""
        places = [place.as_posix() for place in self._places]
        data = {"raster": self._grid, "sha256": self._expected, "places": places}
        return data | self.fitting()

    def fitting(self) -> dict[str, Any]:
        """The stored keys that say which part of its file it is, and how it lies on the map."""
        data: dict[str, Any] = {"warp": self.warp.to_dict()} if self.warp else {}
        return data | ({"window": list(self._window)} if self._window else {})

    def _format_version(self) -> int:
        return 3 if self._window else 2 if self.warp else 1

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> OwnTerrain:
        places, window = tuple(map(Path, data["places"])), stored_window(data.get("window"))
        terrain = cls(data["raster"], data["sha256"], places, window)
        return terrain.warped(Warp.from_dict(data["warp"]) if "warp" in data else None)

    def warped(self, warp: Warp | None) -> OwnTerrain:
        return self if warp == self.warp else with_fields(self, warp=warp)

    def __repr__(self) -> str:
        return f"<terrain {self.path or 'array'}>"

    @property
    def path(self) -> Path | None:
        if self._grid is not None:
            return self._grid.path
        found = (place for place in self._places if os.path.isfile(place))
        return absolute(next(found, self._places[0])) if self._places else None

    @cached_property
    def sha256(self) -> str:
        """Of the shape and the values, so that the file's format and number type do not matter."""
        if self._expected is not None:
            return self._expected
        grid = self.raster()
        digest = hashlib.sha256(b"%d,%d;" % grid.shape)
        step = max(1, 2**18 // grid.shape[1])
        for top in range(0, grid.shape[0], step):
            values = np.add(grid.values[top : top + step], 0, dtype="<f8", order="C")
            if grid.valid is not None:
                values[~grid.valid[top : top + step]] = np.inf
            digest.update(values.data)
        return digest.hexdigest()

    @property
    def may_have_plateaus(self) -> bool:
        """Whether a block of 2 by 2 cells has one value, as far as it is known without reading."""
        return self._grid is None or self._has_plateaus

    @cached_property
    def _has_plateaus(self) -> bool:
        return bool(level_blocks(self.raster().values, self.raster().valid).any())

    def reference(self) -> dict[str, str | None]:
        """The file's name and the hash as far as they are known, without opening anything."""
        path = (
            self._places[0]
            if self._grid is None and self._places
            else self._grid and self._grid.path
        )
        digest = self._expected if self._grid is None else self.sha256
        return {"raster": path.name if path else None, "sha256": digest}

    def matched(self, raster: RasterLike) -> OwnTerrain:
        """The raster as a terrain, provided that it is this one."""
        with collecting() as notes:
            given = OwnTerrain.of(raster, self._its_window)
        if (self._expected or self._grid) and given.sha256 != self.sha256:
            return self._matched_literally(given.raster())
        for note in notes:
            warn(note)
        return given.warped(self.warp)

    def _its_window(self, where: Georeference | None, shape: Shape) -> Window | None:
        """A file that is too small for the window may be a copy of just that part."""
        if (window := self._window) is None:
            return None
        fits = window.top + window.rows <= shape[0] and window.left + window.cols <= shape[1]
        return window if fits else None

    def _matched_literally(self, grid: Raster) -> OwnTerrain:
        """A recipe of release 1 has the hash of the values as they are stored, and needs those."""
        name = grid.path or "The array"
        literal = (
            None if grid.literal is None else OwnTerrain(replace(grid.literal, path=grid.path))
        )
        if literal is None or literal.sha256 != self.sha256:
            raise InputError(
                f"{name} is not the terrain that this recipe was made with, "
                "so the cells would differ. To use it all the same, replace the recipe's terrain."
            )
        warn(
            f"{name} is read as it was when this recipe was made, to give the same cells: as its "
            "stored numbers, with no scale and no assumed nodata. To read it as it is read now, "
            "replace the recipe's terrain."
        )
        return literal

    def is_at_hand(self) -> bool:
        return self._grid is not None or (self.path is not None and os.path.isfile(self.path))

    def raster(self) -> Raster:
        if self._grid is None:
            if not self.is_at_hand():
                missing = f"the terrain {self.path}, which" if self.path else "a terrain array that"
                raise InputError(
                    f"The recipe needs {missing} is not here. "
                    "Give it as run(terrain=...), or with --terrain."
                )
            self._grid = self.matched(self.path).raster()
        return self._grid


def stored_window(data: Any) -> Window | None:
    if data is None:
        return None
    if not checks.is_list(data) or len(data) != len(Window._fields):
        raise InputError("The terrain's window must be its top, left, rows and columns.")
    least = 0, 0, 1, 1
    return Window(*(checks.whole(n, "window", low) for n, low in zip(data, least, strict=True)))


def level_blocks(values: NDArray[Any], valid: NDArray[np.bool_] | None) -> NDArray[np.bool_]:
    """Whether each cell is the top left of 2 by 2 with one value. It lacks a row and a column."""
    corner = values[:-1, :-1]
    is_level = (
        (corner == values[1:, :-1]) & (corner == values[:-1, 1:]) & (corner == values[1:, 1:])
    )
    return np.asarray(is_level if valid is None else is_level & valid[:-1, :-1])
