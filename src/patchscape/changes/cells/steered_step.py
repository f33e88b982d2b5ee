"""A change that meets targets on the patches and the edge.

An attempt first lets the habitat shrink or expand as it would by itself, for a share of the change.
The rest is steered. Later attempts leave more to steering, so the first that succeeds looks the
most natural.
"""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import NamedTuple

import numpy as np

from ...support.streams import derive
from . import steered_gain, steered_loss
from .fronts import FINEST_GRAIN, USUAL_GRAIN, from_the_edge, paces_of
from .land import Array, Land, in_order
from .patch_areas import Goal, share_off

_NATURAL_SHARES = (85, 70, 50, 30, 12, 0)  # per cent of the change
_FIELDS = 6  # of noise, each with all of those shares
_STRAINS = (1, 1, 1.1, 0.92, 1.25, 1)
_MOST_RESHAPINGS = 3

Reshaper = Callable[[Array, int], Generator[float, None, Array]]
"""Takes habitat and a stream, and gives habitat with the same patch areas and a nearer edge."""


class Attempt(NamedTuple):
    missed: float
    habitat: Array


class Steering:
    """`closest` is the best attempt so far. It has the goal's total, whatever else it misses."""

    def __init__(
        self, land: Land, goal: Goal, slope: Array | None, reshape: Reshaper, stream: int
    ) -> None:
        self._land, self._goal, self._slope, self._stream = land, goal, slope, stream
        self._reshape, self._reshapings = reshape, 0
        change = goal.total - int(land.habitat.sum())
        self._is_loss, self._amount = change < 0, abs(change)
        self._begin_field(0, USUAL_GRAIN)
        self.closest = self._judged(land.changed(self._order[: self._amount]))

    def _begin_field(self, field: int, grain: int) -> None:
        land, stream = self._land, derive(self._stream, field)
        self._paces = paces_of(land, self._slope, grain, stream)
        times = from_the_edge(land, land.habitat, self._is_loss, self._paces, stream)
        self._order = in_order(np.flatnonzero(land.may_change), times)

    def _judged(self, habitat: Array) -> Attempt:
        missed = self._goal.missed_by(self._land.pieces(habitat).areas[1:])
        if self._goal.edge is not None:
            missed += share_off(self._land.edge(habitat), self._goal.edge)
        return Attempt(missed, habitat)

    def run(self) -> Generator[float, None, None]:
        """Yield the share of the attempts that is used up."""
        grain = USUAL_GRAIN
        for field in range(_FIELDS if self._amount else 0):
            if not self.closest.missed or self._reshapings == _MOST_RESHAPINGS:
                return
            if self._goal.edge is not None:
                grain = self._grain_for(self._land.edge(self._natural(100)), grain, self._goal.edge)
            if field or grain != USUAL_GRAIN:
                self._begin_field(field, grain)
            for number, share in enumerate(_NATURAL_SHARES):
                yield (field + number / len(_NATURAL_SHARES)) / _FIELDS
                habitat = self._steered(share, _STRAINS[field], derive(self._stream, field, number))
                if habitat is None:
                    continue
                has_areas = not self._goal.missed_by(self._land.pieces(habitat).areas[1:])
                if has_areas and self._goal.edge is not None:
                    self._reshapings += 1
                    habitat = yield from self._reshape(habitat, derive(self._stream, field, 99))
                if (attempt := self._judged(habitat)).missed < self.closest.missed:
                    self.closest = attempt
                if has_areas:
                    break

    def _natural(self, share: int) -> Array:
        return self._land.changed(self._order[: self._amount * share // 100])

    @staticmethod
    def _grain_for(edge: int, grain: int, wanted: tuple[int, int]) -> int:
        """Noise that gives about the edge by itself leaves less to reshape."""
        if 10 * edge < 9 * wanted[0]:
            return min(grain + 1 + (3 * edge < 2 * wanted[0]), FINEST_GRAIN)
        return max(grain - 1, 0) if 9 * edge > 10 * wanted[1] else grain

    def _steered(self, share: int, strain: float, stream: int) -> Array | None:
        habitat, work = self._natural(share), steered_loss if self._is_loss else steered_gain
        if share and work.is_too_far(self._land, self._land.pieces(habitat), self._goal):
            return None
        steer = steered_loss.steered_loss if self._is_loss else steered_gain.steered_gain
        return steer(self._land, habitat, self._goal, self._paces, strain, stream)
