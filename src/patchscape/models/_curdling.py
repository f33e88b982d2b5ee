"""Hierarchical random maps."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..support.limits import check_cells
from ..support.notices import warn
from ..support.parameters import Number
from ..support.streams import Rng
from ..surfaces.declaration import declared
from ..surfaces.scaling import Surface
from ._chance import stream_of, uniforms

_USUAL_LEVELS = 3


@declared(
    "Hierarchical curdling",
    has_plateaus=True,
    classes=("non-habitat", "habitat"),
    source="{ONeill1992} and {Lavorel1993} brought curdling to neutral models, and {Keitt2000} "
    "describes it. NLMR, by {Sciaini2018}, has it with wheys.",
    curds=Number("Curds", 0, 1, several=True),
    wheys=Number("Wheys", 0, 1, several=True),
    divisions=Number("Divisions", 2, 1000, 1, end=8, several=True),
    levels=Number("Levels", 1, 12, 1, end=4),
)
def curdling(
    shape: Sequence[int],
    curds: float | Sequence[float] = 0.7,
    wheys: float | Sequence[float] = 0,
    divisions: int | Sequence[int] = 4,
    levels: int = _USUAL_LEVELS,
    *,
    mask: Any = None,
    rng: Rng = None,
) -> Surface:
    """Habitat (1) is thinned in ever smaller square tiles.

    At each level every tile is cut into `divisions` by `divisions`. Of a habitat tile's parts the
    share `curds` stays habitat, and of another tile's parts the share `wheys` becomes habitat,
    each to the nearest part. The first tile spans the longer side. Any of the three may list a
    value for each level, which then sets `levels`.

    Parameters
    ----------
    curds
        The share of a habitat tile's parts that stays habitat.
    wheys
        The share of any other tile's parts that becomes habitat.
    divisions
        The number of parts along each side of a tile.
    levels
        The number of times that the tiles are cut.

    Examples
    --------
    >>> from patchscape import models
    >>> surface = models.curdling((16, 16), curds=0.5, divisions=4, levels=2, rng=1)
    >>> float(surface.mean())  # half of a half
    0.25
    """
    lengths = {len(each) for each in (curds, wheys, divisions) if isinstance(each, Sequence)}
    if len(lengths) > 1:
        raise InputError("curdling: the lists of curds, wheys and divisions differ in length.")
    if lengths and levels not in (_USUAL_LEVELS, *lengths):
        warn(f"curdling: levels has no effect, since the lists set {max(lengths)} levels.")
    count = max(lengths, default=levels)
    longest = max(shape)
    columns = (np.broadcast_to(each, count).tolist() for each in (curds, wheys, divisions))
    tiles = np.ones((1, 1), bool)
    across = 1  # the number of tiles along the longer side
    for level, (kept, gained, cuts) in enumerate(zip(*columns, strict=True)):
        rows, cols = tiles.shape
        check_cells(rows * cuts, cols * cuts, "The finest level of curdling")
        order = uniforms(stream_of(rng, level), rows, cols, cuts * cuts).argsort(kind="stable")
        wanted = np.where(tiles, int(kept * cuts**2 + 0.5), int(gained * cuts**2 + 0.5))
        parts = (order < wanted[..., np.newaxis]).reshape(rows, cols, cuts, cuts).swapaxes(1, 2)
        across *= cuts
        down, right = ((side * across + longest - 1) // longest for side in shape)  # rounded up
        tiles = parts.reshape(rows * cuts, cols * cuts)[:down, :right]
    at = (np.arange(side, dtype=np.int64) * across // longest for side in shape)
    return tiles[np.ix_(*at)].astype(np.float32)
