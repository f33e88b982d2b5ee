"""Reshaping: patches exchange boundary cells, one for one, until their edges meet the targets.

Some ground is more attractive than other ground (`texture`), and each cell side beyond
a target has a price. An exchange is made where it gains more than it costs. The price of a target
rises for as long as it is missed, so the patches change in the most natural places first.
"""

from __future__ import annotations

from collections.abc import Generator
from itertools import count

import numpy as np

from .edge_tally import tally_edges
from .exchanges import Exchanger, Offers, offers_of, paired
from .flaws import flaws_added_by, well_apart
from .moves import OUTSIDE, EdgeTally
from .patches import Array, Mosaic, Moves
from .smoothing import Smoothing
from .texture import UNIT, Texture

# Stored recipes depend on the prices and the patience.
_FIRST_REWARD, _FIRST_PRICE, _TOP_PRICE = UNIT // 32, UNIT // 8, UNIT * 64
_PATIENCE = 120  # rounds without a gain
_FLAW = 4 * UNIT  # what a flaw costs a solid patch
_BLAMELESS_ROUNDS = 8  # without a gain, before more edge may be bought with flaws
_SMOOTHINGS = 2  # rounds of smoothing after each round of reshaping


class Reshaping:
    """`closest` holds the labels that missed the fewest sides so far, and `missed` how many."""

    def __init__(self, mosaic: Mosaic) -> None:
        self._mosaic, self._tally = mosaic, tally_edges(mosaic)
        self.closest, self.missed = mosaic.labels.copy(), int(self._tally.missed[0])
        self._is_solid = mosaic.canvas.options.solid
        self._solid_reward = _FLAW * 3 // 4  # the most that a solid patch is paid for more edge

    def run(self, most_rounds: int | None = None) -> Generator[float, None, None]:
        """Yield the share that is done, until all is or nothing more is gained.

        With `most_rounds`, it ends after so many, and solid patches get no last smoothing.
        """
        mosaic, tally, first = self._mosaic, self._tally, self.missed
        if not first:
            return
        texture, exchanger = Texture(mosaic, tally), Exchanger(mosaic, tally)
        smoothing = Smoothing(mosaic, tally)
        mark, idle, roundness = first, 0, 100
        tally.prices[:] = np.where(tally.values < tally.lows, _FIRST_REWARD, _FIRST_PRICE)
        if self._is_solid:  # below this price, no flaw is ever worth making and mending
            np.maximum(tally.prices, UNIT // 2, out=tally.prices)
        for _ in count() if most_rounds is None else range(most_rounds):
            if not self.missed or idle >= _PATIENCE:
                break
            beyond = np.sign(tally.values - tally.values.clip(tally.lows, tally.highs))
            self._raise_prices(beyond, idle)
            for _ in exchanger.making(self._offers(texture, beyond, roundness), until_met=True):
                yield self._note_progress(first)
            for _ in range(_SMOOTHINGS if self._is_solid else 0):
                for _ in smoothing.one_round():
                    yield self._note_progress(first)
            mark, idle = (self.missed, 0) if self.missed < 0.99 * mark else (mark, idle + 1)
            if idle > _PATIENCE // 8:  # only squares have less edge than discs
                roundness = max(roundness - 2, 0)
        if self._is_solid and not self.missed and most_rounds is None:
            for _ in smoothing.run():
                yield 1
            self.closest = mosaic.labels.copy()

    def _raise_prices(self, beyond: Array, idle: int) -> None:
        """Raise those of the missed targets. `idle` counts the rounds without a gain."""
        prices = self._tally.prices
        prices[beyond != 0] = np.minimum(prices * 9 // 8, _TOP_PRICE)[beyond != 0]
        if self._is_solid:
            # More edge is worth less than a flaw, for as long as there are other ways to gain it.
            if idle > _BLAMELESS_ROUNDS and (prices[beyond < 0] > self._solid_reward).any():
                self._solid_reward += UNIT // 8
            prices[beyond < 0] = np.minimum(prices, self._solid_reward)[beyond < 0]

    def _note_progress(self, first: int) -> float:
        if self._tally.missed[0] < self.missed:
            self.closest, self.missed = self._mosaic.labels.copy(), int(self._tally.missed[0])
        return 1 - self.missed / first

    def _offers(self, texture: Texture, beyond: Array, roundness: int) -> Offers:
        """The exchanges that look worthwhile, the best first."""
        mosaic, tally = self._mosaic, self._tally
        kinds, first = mosaic.kinds, len(mosaic.kinds)
        slopes = beyond * tally.prices
        own = slopes[:first] + slopes[first + kinds]  # what one more side costs each label
        restless = (beyond[:first] != 0) | (beyond[first + kinds] != 0)
        if len(tally.pairs):
            restless |= (beyond[tally.pairs] != 0).reshape(tally.kinds, -1).any(axis=1)[kinds]
        moves = mosaic.boundary(releasing=True, corners=roundness < 100 and not self._is_solid)
        moves = mosaic.allowed(mosaic.involving(moves, restless), cutting=0.1)
        costs = texture.costs(moves, own, beyond, roundness)
        if self._is_solid:
            costs += _FLAW * flaws_added_by(mosaic, moves)
        here, there = paired(mosaic, moves, costs + _edge_prices(mosaic, tally, slopes, own, moves))
        if self._is_solid:
            apart = well_apart(mosaic, moves.cells[here], moves.cells[there])
            here, there = here[apart], there[apart]
        return offers_of(moves, here, there, costs)


def _edge_prices(
    mosaic: Mosaic, tally: EdgeTally, slopes: Array, own: Array, moves: Moves
) -> Array:
    """What each move would add to the price paid, if no length came into its window or left it.

    `slopes` says what one more side costs each length of the tally, and `own` each label.
    """
    if mosaic.loops:
        prices = np.empty(len(moves.cells), np.int64)
        mosaic.loops.score_edges(mosaic.layout, tally, slopes, own, moves.listed(), prices)
        return prices
    kinds, first, sides = mosaic.kinds, len(mosaic.kinds), moves.around[:4]
    old, new = kinds[moves.givers], kinds[moves.takers]
    given, taken, border = (
        (sides == label).sum(axis=0, dtype=np.int8)
        for label in (moves.givers, moves.takers, OUTSIDE)
    )
    prices = own[moves.givers] * (2 * given - 4) + own[moves.takers] * (4 - 2 * taken)
    prices += (slopes[first + old] - slopes[first + new]) * border
    for beside in kinds[sides] if len(tally.pairs) else ():
        prices += slopes[tally.pairs[new * tally.kinds + beside]]
        prices -= slopes[tally.pairs[old * tally.kinds + beside]]
    return np.asarray(prices)
