"""The ways in which an amount of habitat is lost or gained, when nothing else is asked for."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count

import numpy as np

from ...support.notices import warn
from ...support.streams import Stream, derive
from .bridges import Bridges
from .fronts import USUAL_GRAIN, arrival, from_the_edge, paces_at, paces_of
from .land import Array, Land, Pieces, in_order, shuffled
from .patch_areas import Goal
from .separate_growth import ranks_of
from .start_cells import new_seeds, quick_first, spaced
from .steered_gain import grown
from .wide_links import Brush, WideBridges

_CELLS_PER_OPENING = 600  # the usual hole, or new patch, covers one in so many cells of the map
_SMALLEST_OPENING = 9
_WALL = 2  # cells of habitat that a hole leaves between itself and the edge, while it can
_LONGEST_GAP = 15  # a corridor is no longer than one in so many cells of the map's two sides
CORRIDOR_WIDTH = 3
_CORRECTED = {"attrition": "guided_attrition", "corridors": "wide_corridors"}


class Ways:
    """Each way gives the habitat after `amount` cells have changed.

    `size` is the area of a hole or of a new patch, or the width of a road or of a corridor.
    """

    def __init__(
        self, land: Land, amount: int, size: int | None, slope: Array | None, stream: int
    ) -> None:
        self._land, self._amount, self._size = land, amount, size
        self._slope, self._stream = slope, stream

    @cached_property
    def _paces(self) -> Array:
        return paces_of(self._land, self._slope, USUAL_GRAIN, derive(self._stream, 0))

    @cached_property
    def _cells(self) -> Array:
        """Those that may change, in a random order. With a slope, quick ones tend to be early."""
        land = self._land
        cells = shuffled(np.flatnonzero(land.may_change), derive(self._stream, 1))
        if self._slope is None:
            return cells
        times = land.flat(paces_at(self._slope))[cells] * np.arange(
            1, len(cells) + 1, dtype=np.int64
        )
        return cells[np.argsort(times, kind="stable")]

    @cached_property
    def _from_the_edge(self) -> Array:
        land = self._land
        is_loss = bool(land.habitat[self._cells[0]])
        return in_order(
            self._cells, from_the_edge(land, land.habitat, is_loss, self._paces, self._stream)
        )

    def _first(self, order: Array) -> Array:
        return self._land.changed(order[: self._amount])

    def _openings(self) -> tuple[int, int]:
        """How many holes or new patches there are to be, and their area."""
        usual = max(int(self._land.inside.sum()) // _CELLS_PER_OPENING, _SMALLEST_OPENING)
        number = max(round(self._amount / (self._size or usual)), 1)
        return number, max(self._amount // number, 1)

    def random(self) -> Array:
        return self._first(self._cells)

    def shrinkage(self) -> Array:
        return self._first(self._from_the_edge)

    expansion = shrinkage

    def attrition(self) -> Array:
        """Whole patches, from the smallest up. The last of them only shrinks."""
        pieces = self._land.pieces(self._land.habitat)
        return self._patch_by_patch(pieces, pieces.areas)

    def guided_attrition(self) -> Array:
        """As `attrition`, but on bad ground a patch goes as soon as a far smaller one does."""
        if self._slope is None:
            return self.attrition()
        land = self._land
        pieces, cells = land.pieces(land.habitat), np.flatnonzero(land.habitat)
        sums = np.zeros(len(pieces.areas), np.int64)
        np.add.at(sums, pieces.labels[cells], land.flat(self._slope)[cells])
        times = pieces.areas * paces_at(sums // np.maximum(pieces.areas, 1))
        return self._patch_by_patch(pieces, times)

    def _patch_by_patch(self, pieces: Pieces, times: Array) -> Array:
        patches = in_order(shuffled(np.arange(len(pieces.areas)), self._stream), times)
        return self._first(
            in_order(self._from_the_edge, ranks_of(patches, len(patches))[pieces.labels])
        )

    def perforation(self) -> Array:
        """Holes grow from deep cells. They break through to the edge only if they must."""
        land = self._land
        walls = np.zeros(len(land.habitat), np.int8)  # how near the edge each cell is
        near = ~land.habitat
        for _ in range(_WALL + 1):
            walls += (near := land.beside(near, land.around))
        liked = in_order(quick_first(self._cells, self._paces, 3), walls)
        sources = np.zeros(len(walls), bool)
        sources[spaced(land, [liked], *self._openings())] = True
        # Holes grow at nearly one speed, so that they keep to about their size.
        paces = (4 * np.sqrt(np.sqrt(self._paces))).astype(np.int32)
        paces <<= 4 * np.maximum(walls - 1, 0).astype(np.int32)
        times = arrival(land, sources, land.may_change & ~sources, paces, self._stream)
        return self._first(in_order(self._cells, times))

    def dissection(self) -> Array:
        """Straight roads, each through a random cell of habitat. The last may end on its way."""
        land, left = self._land, self._amount
        habitat, chances = land.habitat.copy(), Stream(derive(self._stream, 2))
        for start in map(int, self._cells):
            if not left:
                break
            if habitat[start]:
                road = _road(land, start, self._size or 1, chances)
                road = road[habitat[road] & land.may_change[road]][:left]
                habitat[road], left = False, left - len(road)
        return habitat

    def new_patches(self) -> Array:
        """They touch no other patch. If there is no room for that, the old patches expand too."""
        land = self._land
        number, area = self._openings()
        room = land.grid(land.may_change & ~land.beside(land.habitat))
        apart = Land(np.zeros_like(room), room, land.grid(land.inside), land.connectivity)
        habitat, goal = apart.habitat, Goal(self._amount, *[(1, self._amount**2)] * 4)
        for turn in count():
            stream = derive(self._stream, 3, turn)
            more = min(number, self._amount - int(habitat.sum()))
            seeds = new_seeds(land, land.habitat | habitat, more, area, self._paces, stream)
            habitat[seeds] = True
            pieces = apart.pieces(habitat)
            liking = 1 + np.arange(pieces.count, dtype=np.int64) % 4
            if (result := grown(apart, pieces, liking, goal, self._paces, stream)) is not None:
                return np.asarray(land.habitat | result)
            if not len(seeds) or turn == 3:
                break
            number *= 2
        warn(
            "There is no room for all of the gain in new patches, so some of it joins the old ones."
        )
        return self._first(in_order(self._from_the_edge, ~apart.may_change))

    def wide_corridors(self) -> Array:
        """They cross the shortest gaps, large patches first, and widen with what is left."""
        land, width = self._land, self._size or CORRIDOR_WIDTH
        if width == 1:
            return self.corridors()
        brush, paces = Brush(land, width), np.sqrt(self._paces).astype(np.int32)
        bridges = WideBridges(brush, habitat := land.habitat.copy(), land.pieces(habitat), paces)
        left = self._amount
        for cells, groups in _worthiest(bridges, width * (sum(land.shape) // _LONGEST_GAP)):
            if len(cells) <= left:
                bridges.build(cells, groups)
                left -= len(cells)
        starts = np.flatnonzero(brush.fits & (brush.sums(habitat & ~land.habitat) > 0))
        if not len(starts):
            warn(
                f"No corridor of so few cells can be {width:,} cells wide and join two patches, so "
                "the habitat expands instead."
            )
            is_on_edge = (brush.sums(habitat) > 0) & (brush.sums(~habitat) > 0)
            starts = np.flatnonzero(brush.fits & is_on_edge)
        return brush.widened(habitat, left, starts, paces)

    def corridors(self) -> Array:
        """Lines of one cell, which widen unevenly with what is left."""
        land, width = self._land, self._size or CORRIDOR_WIDTH
        paces = np.sqrt(self._paces).astype(np.int32)
        bridges = Bridges(land, habitat := land.habitat.copy(), land.pieces(land.habitat), paces)
        left, lines = self._amount, list[int]()
        for cells, groups in _worthiest(bridges, sum(land.shape) // _LONGEST_GAP):
            if len(cells) * width <= left or (not lines and len(cells) <= left):
                bridges.build(cells, groups)
                left, lines = left - len(cells) * width, [*lines, *cells]
        if not lines:
            warn(
                "No corridor of so few cells can join two patches, so the habitat expands instead."
            )
            return self.expansion()
        sources = habitat & ~land.habitat
        # The widening passes through old habitat too, so that a short corridor flares at its ends.
        times = arrival(
            land, sources, (land.may_change | land.habitat) & ~sources, paces, self._stream
        )
        return self._first(in_order(self._cells, times))


def _worthiest(bridges: Bridges, longest: int) -> Iterator[tuple[list[int], list[int]]]:
    """The bridges that still join two groups, by their smaller patch's area for their length."""
    smaller = np.minimum(bridges.areas[bridges.ones], bridges.areas[bridges.others])
    too_long = bridges.lengths > max(
        longest, 2 * int(np.median(bridges.lengths)) if len(smaller) else 0
    )
    for bridge in np.lexsort((-smaller / bridges.lengths, too_long)).tolist():
        cells, groups = bridges.reach(bridge)
        if len(groups) > 1:
            yield cells, groups


def _road(land: Land, start: int, width: int, chances: Stream) -> Array:
    """The cells of a straight line across the map. They share sides, so it parts any patch."""
    while (
        not 0.01 < (x := 2 * chances.uniform() - 1) * x + (y := 2 * chances.uniform() - 1) * y <= 1
    ):
        pass  # a point in a disc gives every direction the same chance
    rows, cols = land.shape
    row, col = divmod(start, land.stride)
    is_level = abs(x) >= abs(y)
    length, breadth, along, across = (cols, rows, col, row) if is_level else (rows, cols, row, col)
    slope = y / x if is_level else x / y
    steps = np.arange(1, length + 1)
    ends = [np.floor(across + 0.5 + slope * (steps - along + half)) for half in (-0.5, 0.5)]
    first, last = np.minimum(*ends).astype(np.intp), np.maximum(*ends).astype(np.intp)
    sideways = first[:, np.newaxis] + np.arange(min(width, breadth) + 1)
    is_road = (sideways < last[:, np.newaxis] + width) & (sideways >= 1) & (sideways <= breadth)
    steps = np.broadcast_to(steps[:, np.newaxis], sideways.shape)
    return np.asarray(
        (sideways * land.stride + steps if is_level else steps * land.stride + sideways)[is_road]
    )


def way_named(name: str, is_corrected: bool) -> Callable[[Ways], Array]:
    """A recipe of release 2 goes two of the ways as they were then."""
    way: Callable[[Ways], Array] = getattr(
        Ways, _CORRECTED.get(name, name) if is_corrected else name
    )
    return way
