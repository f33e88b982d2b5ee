"""Gains with a least width. They are painted with a square brush, so they have no thinner part.

A *place* of the brush is the cell at its top left. The brush moves by sides, never over a corner.
"""

from __future__ import annotations

from heapq import heapify, heappop, heappush

import numpy as np

from ...grid.fronts import advance
from .bridges import Bridges
from .land import Array, Land, Pieces, best_of_each, in_order


class Brush:
    """`fits` has the places at which it covers only habitat and land that may be gained."""

    def __init__(self, land: Land, width: int) -> None:
        self.land, self.width = land, min(width, max(land.shape) + 1)
        self.steps = land.around[:4]
        self.fits = self.sums(land.habitat | land.may_change) == self.width**2

    def sums(self, values: Array) -> Array:
        """For each place, the sum of the values that the brush covers there."""
        totals = values.reshape(-1, self.land.stride).astype(np.int64)
        for _ in range(2):
            running = np.cumsum(totals[::-1], axis=0)[::-1]
            totals = running.copy()
            totals[: -self.width] -= running[self.width :]
            totals = totals.T
        return totals.ravel()

    def cells_at(self, places: Array) -> Array:
        """Those that it covers at any of these places."""
        down, across = np.indices((self.width, self.width)).reshape(2, -1)
        return np.unique(places[:, np.newaxis] + down * self.land.stride + across)

    def narrow_cells(self, habitat: Array) -> Array:
        """The habitat that the brush cannot cover without leaving it."""
        is_within = self.sums(habitat) == self.width**2
        return np.asarray(habitat & (self.sums(is_within[::-1])[::-1] == 0))

    def widened(self, habitat: Array, more: int, starts: Array, paces: Array) -> Array:
        """The habitat with so many more cells, painted around these places. No patches are joined.

        Where the brush finds no room, the rest is added cell by cell.
        """
        painting = _Painting(self, habitat, more, paces)
        painting.spread_from(starts)
        if painting.left:
            lacks = self.sums(~painting.habitat)
            places = np.flatnonzero(self.fits & (lacks > 0) & (lacks <= painting.left))
            for place in in_order(in_order(places, paces), lacks == self.width**2).tolist():
                painting.spread_from(np.array([place]))
                if not painting.left:
                    break
        land, habitat = self.land, painting.habitat
        cells = in_order(np.flatnonzero(land.may_change & ~habitat), paces)
        return land.changed(in_order(cells, ~land.beside(habitat))[: painting.left], habitat)


class _Painting:
    """`left` counts the cells that are still to be painted."""

    def __init__(self, brush: Brush, habitat: Array, left: int, paces: Array) -> None:
        self._brush, self.left = brush, left
        self._labels = brush.land.pieces(habitat).labels
        self._grid = self._labels.reshape(-1, brush.land.stride)
        self._is_untried, self._paces = brush.fits.copy(), brush.sums(paces)
        self._last_label = int(self._labels.max())

    @property
    def habitat(self) -> Array:
        return np.asarray(self._labels > 0)

    def spread_from(self, starts: Array) -> None:
        """The brush moves on from each place that it could paint, to the quickest one first."""
        starts = starts[self._is_untried[starts]]
        self._is_untried[starts] = False
        heapify(waiting := list(zip(self._paces[starts].tolist(), starts.tolist(), strict=True)))
        while waiting and self.left:
            time, place = heappop(waiting)
            if self._paint(place):
                for ahead in (place + step for step in self._brush.steps):
                    if self._is_untried[ahead]:
                        self._is_untried[ahead] = False
                        heappush(waiting, (time + int(self._paces[ahead]), ahead))

    def _paint(self, place: int) -> bool:
        """Unless that takes too many cells, or would let two patches touch."""
        (row, col), width = divmod(place, self._grid.shape[1]), self._brush.width
        square = self._grid[row : row + width, col : col + width]
        if not (lacking := square.size - int(np.count_nonzero(square))):
            return True
        around = self._grid[row - 1 : row + width + 1, col - 1 : col + width + 1]
        label = int(around.max())
        if lacking > self.left or ((around != label) & (around > 0)).any():
            return False
        if not label:
            label = self._last_label = self._last_label + 1
        elif not (around[1:-1].any() or around[:, 1:-1].any()):
            return False  # it would meet that patch only at a corner
        square[:], self.left = label, self.left - lacking
        return True


class WideBridges(Bridges):
    """Each runs from where the brush lies within one patch to where it lies within another.

    A patch that is too thin for the brush is reached where the brush covers most of it. Until a
    bridge is built, its length and its cost are estimates.
    """

    def __init__(self, brush: Brush, habitat: Array, pieces: Pieces, prices: Array) -> None:
        self._brush = brush
        super().__init__(brush.land, habitat, pieces, prices)

    def _find(self, land: Land, pieces: Pieces, prices: Array) -> None:
        brush, habitat = self._brush, self._habitat
        lacks = brush.sums(~habitat)
        middle = (brush.width - 1) // 2 * (land.stride + 1)
        labels = np.where(brush.fits, np.roll(pieces.labels, -middle), 0)
        sources, places = brush.fits & (lacks == 0), np.flatnonzero(labels)
        sources[places[best_of_each(labels[places], -lacks[places])]] = True
        paces = brush.sums(np.where(habitat, 0, prices))
        open_places = brush.fits & ~sources
        front = advance(
            sources & land.beside(brush.fits & (lacks > 0)), open_places, paces, brush.steps
        )
        self._meet(front, labels, brush.steps, lacks)
        # On its way the brush covers each cell as often as it is wide, but its ends only once.
        self._ends = front.origins()[np.stack([self._here, self._there])]
        self.lengths = np.maximum(self.lengths // brush.width + lacks[self._ends].sum(axis=0), 1)
        self.costs = np.maximum(self.costs // brush.width + paces[self._ends].sum(axis=0), 1)

    def cells_of(self, bridge: int) -> list[int]:
        places = np.array([*super().cells_of(bridge), *self._ends[:, bridge].tolist()], np.intp)
        return list(self._brush.cells_at(places).tolist())
