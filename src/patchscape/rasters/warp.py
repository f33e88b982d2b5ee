"""Where the cells of a landscape lie on a terrain that has another CRS.

PROJ gives this for a coarse lattice of points, and the rest is interpolated. A recipe stores the
lattice, so it gives the same cells with any version of PROJ, and in a browser, which has none.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..georeference import Georeference
from ..io.part import Shape
from ..support import checks
from .overlay import places_on

if TYPE_CHECKING:
    from numpy.typing import NDArray

_PARTS = 1024  # of a terrain's cell, to which the lattice is rounded
_STEPS = (1, 2, 4, 8, 16, 32, 64, 128)  # along each side of the lattice
_LARGEST_ERROR = _PARTS / 16


@dataclass(frozen=True)
class Warp:
    """`rows` and `cols` list the lattice row by row, in 1,024ths of the terrain's cells.

    It reaches from corner to corner of a landscape that has this `shape` and lies `where`.
    """

    shape: tuple[int, int]
    where: Georeference
    rows: tuple[int, ...]
    cols: tuple[int, ...]

    def places(self, down: NDArray[Any], across: NDArray[Any]) -> list[NDArray[np.float64]]:
        """The terrain's rows and columns at these rows and columns of the landscape."""
        steps, places = math.isqrt(len(self.rows)) - 1, []
        for listed in (self.rows, self.cols):
            field = np.array(listed, np.float64).reshape(steps + 1, -1) / _PARTS
            for wanted, size in zip((down, across), self.shape, strict=True):
                position = wanted * steps / size
                knot = np.minimum(position.astype(np.intp), steps - 1)
                part = (position - knot)[:, np.newaxis]
                field = (field[knot] * (1 - part) + field[knot + 1] * part).T
            places.append(field)
        return places

    def to_dict(self) -> dict[str, Any]:
        lists = {key: list(getattr(self, key)) for key in ("shape", "rows", "cols")}
        return {"georeference": self.where.to_dict(), **lists}

    @classmethod
    def from_dict(cls, data: Any) -> Warp:
        keys = checks.fields(data, "warp", ("georeference", "shape", "rows", "cols"))
        rows, cols = (
            tuple(checks.whole(each, "A point of warp", -(2**53), 2**53) for each in listed)
            for listed in (checks.listed(keys.get("rows")), checks.listed(keys.get("cols")))
        )
        if len(rows) != len(cols) or len(rows) not in [(steps + 1) ** 2 for steps in _STEPS]:
            raise InputError("The terrain's warp is damaged. Remove it, and it is worked out anew.")
        where = Georeference.from_dict(keys.get("georeference", {}))
        return cls(checks.shape(keys.get("shape")), where, rows, cols)


def _lattice(
    shape: Shape, ours: Georeference, theirs: Georeference, their_shape: Shape, steps: int
) -> Warp:
    down, across = np.mgrid[: steps + 1, : steps + 1].reshape(2, -1) / steps
    xs = ours.x + across * shape[1] * ours.resolution[0]
    ys = ours.y - down * shape[0] * ours.resolution[1]
    places = np.array(places_on(theirs, their_shape, ours, xs, ys))
    if not np.isfinite(places).all():
        raise InputError(
            "The landscape reaches beyond the part of the Earth that the terrain's CRS maps."
        )
    rows, cols = np.rint(places * _PARTS).astype(np.int64).tolist()
    return Warp(shape, ours, tuple(rows), tuple(cols))


def warp_between(
    shape: Shape, ours: Georeference, theirs: Georeference, their_shape: Shape
) -> Warp:
    """The lattice is made finer until that moves no point by a sixteenth of the terrain's cells."""
    warp = _lattice(shape, ours, theirs, their_shape, _STEPS[0])
    for steps in _STEPS[1:]:
        finer = _lattice(shape, ours, theirs, their_shape, steps)
        guessed = warp.places(*(np.arange(steps + 1) * size / steps for size in shape))
        error = abs(np.ravel(guessed) * _PARTS - (*finer.rows, *finer.cols)).max()
        if error < _LARGEST_ERROR:
            return finer
        warp = finer
    if error > 4 * _PARTS:  # which leaves the finest lattice about one cell off
        raise InputError(
            "The terrain's CRS bends or tears too much across this landscape, as at a pole or at "
            "180 degrees. Reproject the terrain in a GIS."
        )
    return warp
