"""Where a grid lies on the Earth."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .errors import InputError
from .support import checks
from .support.frozen import set_fields


@dataclass(frozen=True, init=False)
class Georeference:
    """Where a grid lies on the Earth, and how large its cells are. North is always up.

    A georeference is written into the rasters that you save, so that a GIS can show them in the
    right place. Targets in hectares or metres need its cell size. The defaults are those
    of the program flsgen.

    Parameters
    ----------
    x, y : float, default 0
        The coordinates of the grid's top left corner, in the units of the CRS. These are usually
        metres or degrees.
    resolution : float or (float, float), default 0.0001
        The side of a cell, or its width and height, in the units of the CRS. It must be above 0.
    crs : str, int or None, default "EPSG:4326"
        The coordinate reference system: an EPSG code such as "EPSG:3163" or 3163, WKT, a PROJ
        string, or a CRS object of rasterio or pyproj. The default is longitude and latitude in
        degrees. None means that the grid has no CRS.

    Attributes
    ----------
    x, y : float
        The coordinates of the top left corner.
    resolution : (float, float)
        The width and the height of a cell.
    crs : str or None
        The coordinate reference system as text.

    Examples
    --------
    >>> import patchscape as ps
    >>> ps.Georeference(y=15000, resolution=30, crs=3163)
    Georeference(x=0.0, y=15000.0, resolution=(30.0, 30.0), crs='EPSG:3163')
    """

    x: float
    y: float
    resolution: tuple[float, float]
    crs: str | None

    def __init__(
        self,
        *,
        x: float = 0,
        y: float = 0,
        resolution: float | Sequence[float] = 0.0001,
        crs: Any = "EPSG:4326",
    ) -> None:
        given = checks.unboxed(resolution)
        pair = given if checks.is_list(given) else (given, given)
        sides = tuple(float(checks.number(side, "resolution")) for side in pair)
        if len(sides) != 2 or min(sides) <= 0:
            raise InputError(
                "resolution must be a positive number or (width, height), "
                f"but is {checks.shown(resolution)}."
            )
        if hasattr(crs, "to_wkt"):
            crs = crs.to_wkt()
        if isinstance(crs, float):  # R has doubles for whole numbers
            crs = checks.whole(crs, "crs", 0)
        if crs is not None:
            crs = checks.text(crs, "crs").strip()
            if crs.isdigit():
                crs = f"EPSG:{crs}"
        set_fields(
            self,
            x=float(checks.number(x, "x")),
            y=float(checks.number(y, "y")),
            resolution=sides,
            crs=crs,
        )

    @property
    def transform(self) -> tuple[float, float, float, float, float, float]:
        """The six numbers of the affine transform, in the order of rasterio's `Affine`.

        They are (cell width, 0, x, 0, -cell height, y).
        """
        return self.resolution[0], 0.0, self.x, 0.0, -self.resolution[1], self.y

    def replace(self, **changes: Any) -> Georeference:
        """Make a copy in which some values are changed.

        Parameters
        ----------
        **changes : optional
            New values for any of `x`, `y`, `resolution` and `crs`.

        Returns
        -------
        Georeference
            The changed copy.

        Examples
        --------
        >>> import patchscape as ps
        >>> ps.Georeference(resolution=30, crs=3163).replace(resolution=10).resolution
        (10.0, 10.0)
        """
        kept = self.to_dict()
        changes = checks.fields(changes, "georeference", kept, keep_nulls=True)
        return Georeference(**(kept | changes))

    def centred(self, shape: Sequence[int]) -> Georeference:
        """Make a copy that puts the centre of a grid at (x, y), instead of its top left corner.

        Parameters
        ----------
        shape : (int, int)
            The grid's numbers of rows and of columns, each 1 or more.

        Returns
        -------
        Georeference
            A copy whose corner has moved west and north by half the size of the grid.

        Examples
        --------
        >>> import patchscape as ps
        >>> place = ps.Georeference(x=5000, y=5000, resolution=10, crs=3163).centred((100, 200))
        >>> place.x, place.y
        (4000.0, 5500.0)
        """
        rows, cols = checks.shape(shape)
        width, height = self.resolution
        return self.replace(x=self.x - cols * width / 2, y=self.y + rows * height / 2)

    def to_dict(self) -> dict[str, Any]:
        """Give the georeference as plain data, which JSON can hold.

        Returns
        -------
        dict
            It has the keys "x", "y", "resolution" and "crs".
        """
        return {"x": self.x, "y": self.y, "resolution": list(self.resolution), "crs": self.crs}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Georeference:
        """Make a georeference from the plain data that `to_dict` gives.

        Parameters
        ----------
        data : dict
            Any of the keys "x", "y", "resolution" and "crs". A missing key takes its default.

        Returns
        -------
        Georeference
            The georeference that the data describe.
        """
        given = checks.fields(data, "georeference", ("x", "y", "resolution", "crs"))
        if any(key.strip().lower() == "crs" for key in data):
            given.setdefault("crs", None)
        return cls(**given)


def aligned(one: Georeference, other: Georeference, shape: tuple[int, int]) -> bool:
    """Whether the corners of the two grids lie within half a cell of each other."""
    starts = one.x - other.x, other.y - one.y
    axes = zip(starts, one.resolution, other.resolution, reversed(shape), strict=True)
    return all(
        max(abs(start), abs(start + count * (ours - theirs))) <= ours / 2
        for start, ours, theirs, count in axes
    )


def known_place(where: Georeference | None) -> Georeference | None:
    """flsgen's default is written where no place is known, so it says nothing."""
    nowhere = Georeference()
    if where is None or (where.crs, where.resolution) != (nowhere.crs, nowhere.resolution):
        return where
    return None if where.x == 0 and abs(where.y) < 1e-12 else where  # a .asc file rounds y
