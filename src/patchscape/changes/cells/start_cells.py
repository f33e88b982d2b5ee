"""The cells from which new patches, or holes, start to grow."""

from __future__ import annotations

from collections.abc import Iterable
from math import isqrt

import numpy as np

from .land import Array, Land, shuffled

_WIDEST_MARGIN = 8


def quick_first(cells: Array, paces: Array, among: int) -> Array:
    """Of each few cells, the one where change comes most quickly. Then all of them."""
    few = cells[: len(cells) // among * among].reshape(-1, among)
    return np.append(few[np.arange(len(few)), paces[few].argmin(axis=1)], cells)


def spaced(land: Land, offers: Iterable[Array], count: int, area: int) -> Array:
    """Up to so many cells that do not touch, with room around each for this area if there is any.

    A later list of `offers` is used only where the earlier ones run out.
    """
    chosen: list[int] = []
    for cells in offers:
        for gap in dict.fromkeys((3 * isqrt(area) // 2, isqrt(area) // 2 or 1, 1)):
            is_near = np.zeros((len(land.habitat) // land.stride, land.stride), bool)
            known = len(chosen)
            for at, cell in enumerate([*chosen, *cells[: 16 * count + 64].tolist()]):
                if len(chosen) == count:
                    return np.array(chosen, np.intp)
                row, col = divmod(cell, land.stride)
                if at < known or not is_near[row, col]:
                    is_near[
                        max(row - gap, 0) : row + gap + 1, max(col - gap, 0) : col + gap + 1
                    ] = True
                    chosen += [cell] * (at >= known)
    return np.array(chosen, np.intp)


def new_seeds(
    land: Land, habitat: Array, count: int, area: int, paces: Array, stream: int
) -> Array:
    """Up to so many open cells that touch no patch, and lie well away from all if they can."""
    if not count:
        return np.zeros(0, np.intp)
    rings = [land.beside(habitat)]
    for _ in range(min(isqrt(area) // 2 + 1, _WIDEST_MARGIN)):
        rings.append(land.beside(rings[-1], land.around))
    fields = (land.may_change & ~ring for ring in reversed(rings))
    # A field that the new patches would crowd is passed over, unless it is the last.
    roomy = [field for field in fields if field.sum() >= count * area]
    offers = (
        quick_first(shuffled(np.flatnonzero(field), stream), paces, 4)
        for field in (*roomy, land.may_change & ~rings[0])
    )
    return spaced(land, offers, count, area)
