"""Which cells of a grid lie inside polygons. A cell does so if its centre does, as in GDAL."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..georeference import Georeference, known_place
from ..io.geotiff import backend
from ..io.outlines import Outline
from ..io.part import Shape, Window
from ..support.notices import warn
from .overlay import around, is_in_degrees, lattice_of, on_their_side, window_holding

if TYPE_CHECKING:
    from numpy.typing import NDArray

Polygon = list["NDArray[Any]"]
Box = tuple[float, float, float, float]  # the least x and y, and the greatest

_NEGLIGIBLE = 0.001  # of a study area


def _placed(outline: Outline, where: Georeference | None) -> Georeference:
    where = known_place(where)
    if where is None or (outline.crs and not where.crs):
        lack = "no georeference" if where is None else "no CRS"
        raise InputError(
            f"The grid has {lack}, so it is not known where the polygons lie on it. "
            "Give it a georeference with a CRS."
        )
    return where


def _on_grid(outline: Outline, where: Georeference | None, shape: Shape) -> list[list[Polygon]]:
    """Each polygon in columns and rows, counted from the grid's top left corner.

    One that is far away has no entry in its list. On a grid in degrees each has three, since its
    longitudes may be 360 more or less than the grid's.
    """
    where = _placed(outline, where)
    polygons: Sequence[Polygon | None] = outline.polygons
    if outline.crs and where.crs:
        polygons = _in_crs_of_grid(outline, where, shape)
    turns = (0, -360, 360) if is_in_degrees(where.crs) else (0,)

    def in_cells(ring: NDArray[Any], turn: int) -> NDArray[Any]:
        from_corner = np.stack([ring[:, 0] + turn - where.x, where.y - ring[:, 1]], axis=1)
        return np.asarray(from_corner / where.resolution)

    return [
        [[in_cells(ring, turn) for ring in rings] for turn in turns] if rings else []
        for rings in polygons
    ]


def _in_crs_of_grid(outline: Outline, where: Georeference, shape: Shape) -> list[Polygon | None]:
    """None stands for a polygon so far away that the CRS may give it no place, or a false one."""
    assert outline.crs is not None
    assert where.crs is not None
    source, target = outline.crs, where.crs
    box, in_degrees = _surroundings(where, shape, source), is_in_degrees(source)

    def moved(polygons: list[Polygon]) -> list[Polygon]:
        rings = [ring for polygon in polygons for ring in polygon]
        xs, ys = backend().transform(source, target, *np.concatenate(rings).T)
        if not np.isfinite([xs, ys]).all():
            raise InputError(
                "The polygons reach beyond the part of the Earth that the grid's CRS maps."
            )
        xs = xs if in_degrees else on_their_side(xs, where, shape)
        parts = iter(np.split(np.stack([xs, ys], 1), np.cumsum([len(ring) for ring in rings])))
        return [[next(parts) for _ in polygon] for polygon in polygons]

    near = [_if_near(rings, box, in_degrees) for rings in outline.polygons]
    chosen = list(filter(None, near))
    try:
        found = iter(moved(chosen) if chosen else [])
    except InputError:
        if box is None:
            raise
        near = [rings and _clipped(rings, box) for rings in near]  # such as a whole continent
        found = iter(moved(chosen) if (chosen := list(filter(None, near))) else [])
    return [next(found) if rings else None for rings in near]


def _surroundings(where: Georeference, shape: Shape, crs: str) -> Box | None:
    """The grid with as much again on each side, in another CRS. None if that is not known."""
    assert where.crs is not None
    xs, ys = lattice_of(where, shape)
    try:
        xs, ys = backend().transform(where.crs, crs, xs, ys)
    except InputError:
        return None
    if not np.isfinite([xs, ys]).all():
        return None
    if is_in_degrees(crs):
        xs = around(xs, xs[len(xs) // 2])
    width, height = np.ptp(xs), np.ptp(ys)
    return xs.min() - width, ys.min() - height, xs.max() + width, ys.max() + height


def _if_near(rings: Polygon, box: Box | None, in_degrees: bool) -> Polygon | None:
    """A side bends on its way to another CRS, so a large polygon counts as near for longer."""
    if box is None:
        return rings
    points = np.concatenate(rings)
    low, high = points.min(axis=0), points.max(axis=0)
    slack = (high - low).max() / 4
    for turn in (0, -360, 360) if in_degrees else (0,):
        shift = np.array([turn, 0])
        if (low + shift - slack <= box[2:]).all() and (high + shift + slack >= box[:2]).all():
            return [ring + shift for ring in rings]
    return None


def _clipped(rings: Polygon, box: Box) -> Polygon:
    """The part inside the box, by the method of Sutherland and Hodgman. It may be empty."""
    for side, limit in enumerate(box):
        parts = (_on_one_side(ring, side % 2, limit, 1 if side < 2 else -1) for ring in rings)
        rings = [ring for ring in parts if len(ring) > 2]
    return rings


def _on_one_side(ring: NDArray[Any], axis: int, limit: float, sign: int) -> NDArray[Any]:
    ahead = np.roll(ring, -1, axis=0)
    depth, next_depth = (sign * (points[:, axis] - limit) for points in (ring, ahead))
    crosses = (depth >= 0) != (next_depth >= 0)
    shares = depth / np.where(crosses, depth - next_depth, 1)
    crossings = ring + (ahead - ring) * shares[:, np.newaxis]
    return np.asarray(np.stack([ring, crossings], 1)[np.stack([depth >= 0, crosses], 1)])


def _area(rings: Polygon) -> float:
    """Within its outer ring."""
    if not rings:
        return 0
    xs, ys = (rings[0] - rings[0][0]).T
    return float(abs(xs @ np.roll(ys, -1) - ys @ np.roll(xs, -1))) / 2


def _fill(inside: NDArray[np.bool_], rings: list[NDArray[Any]]) -> None:
    """Along each row of centres, the crossings of the rings lead in and out by turns."""
    starts = np.concatenate(rings)
    ends = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings])
    first, last = np.sort(np.ceil([starts[:, 1] - 0.5, ends[:, 1] - 0.5]).clip(0, len(inside)), 0)
    counts = (last - first).astype(np.intp)
    sides = np.repeat(np.arange(len(starts)), counts)
    rows = first[sides] + np.arange(len(sides)) - (np.cumsum(counts) - counts)[sides]
    (x0, y0), (x1, y1) = starts[sides].T, ends[sides].T
    xs = x0 + (rows + 0.5 - y0) * (x1 - x0) / (y1 - y0)
    order = np.lexsort((xs, rows))
    spans = np.floor(xs[order] + 0.5).clip(0, inside.shape[1]).astype(np.intp).reshape(-1, 2)
    for row, (left, right) in zip(rows[order][::2].tolist(), spans.tolist(), strict=True):
        inside[int(row), left:right] = True


def _misses(outline: Outline) -> InputError:
    points = np.concatenate([ring for rings in outline.polygons for ring in rings])
    (west, south), (east, north) = points.min(axis=0), points.max(axis=0)
    return InputError(
        f"The polygons hold the centre of no cell. They reach from ({west:.8g}, {south:.8g}) to "
        f"({east:.8g}, {north:.8g}). Check their CRS, and that x or longitude comes first."
    )


def cells_inside(
    outline: Outline, where: Georeference | None, shape: Shape, is_study_area: bool = True
) -> NDArray[np.bool_]:
    """Of a study area, it is said how much lies off the grid."""
    inside, polygons = np.zeros(shape, bool), _on_grid(outline, where, shape)
    for rings in chain.from_iterable(polygons):
        if _touches(rings, shape):
            _fill(inside, rings)
    if not inside.any():
        raise _misses(outline)
    if is_study_area:
        box = -1, -1, shape[1] + 1, shape[0] + 1
        whole = sum(_area(copies[0]) for copies in polygons if copies)
        on_it = sum(_area(_clipped(rings[:1], box)) for rings in chain.from_iterable(polygons))
        warn_if_off_the_map(1 - on_it / whole if whole else 0, polygons.count([]))
    return inside


def warn_if_off_the_map(share: float, far_polygons: int = 0) -> None:
    """For a study area of which this share, and so many further polygons, are not on the map."""
    if far_polygons:
        what = f"{far_polygons:,} of the study area's polygons lie far off the map"
    elif share > _NEGLIGIBLE:
        what = f"About {min(round(100 * share, 1), 99.9):g}% of the study area lies off the map"
    else:
        return
    warn(f"{what}, so the landscape is only the rest. If the map comes in tiles, join them first.")


def _touches(rings: Polygon, shape: Shape) -> bool:
    """Any ring may, since some files list the islands of a polygon as if they were its holes."""
    cols, rows = np.concatenate(rings).T
    return window_holding(rows, cols, shape) is not None


def window_around(outline: Outline, where: Georeference | None, shape: Shape) -> Window:
    """The cells that hold all that the polygons have on the grid."""
    polygons = chain.from_iterable(_on_grid(outline, where, shape))
    if not (on_grid := [ring for rings in polygons if _touches(rings, shape) for ring in rings]):
        raise _misses(outline)
    cols, rows = np.concatenate(on_grid).T
    window = window_holding(rows, cols, shape)
    assert window is not None
    return window


def window_of(inside: NDArray[np.bool_]) -> Window:
    """The rows and the columns that hold all of these cells."""
    rows, cols = (np.flatnonzero(inside.any(axis=axis)).tolist() for axis in (1, 0))
    return Window(rows[0], cols[0], rows[-1] + 1 - rows[0], cols[-1] + 1 - cols[0])
