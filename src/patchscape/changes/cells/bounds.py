"""The bounds that no loss or no gain can break, and the goal for targets that keep within them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InfeasibleError
from ...indices import Quantity
from ...targets import Target
from ...targets.single import index_of, number_in_words
from .land import Land, Pieces
from .patch_areas import Goal, Span, most_uneven, product_of

_PIECES = 3  # the most patches that one cell can add by going, or take away by coming
_SIDES = 4


class Limit(NamedTuple):
    """A quantity must lie in `span` after the change. `reason` can stand before a colon."""

    quantity: Quantity
    span: tuple[float, float]
    reason: str


def _on(targets: Sequence[Target], quantity: Quantity) -> list[Target]:
    return [target for target in targets if index_of(target).quantity == quantity]


def _amounts(target: Target, cells: int) -> tuple[float, float]:
    assert not isinstance(target.value, bool)
    low, high, _ = index_of(target).amounts(target.value, cells)
    return low, high  # type: ignore[return-value]  # the mean's are fractions


def _span(targets: Sequence[Target], quantity: Quantity, cells: int, most: int) -> Span:
    ranges = [(0, most), *(_amounts(target, cells) for target in _on(targets, quantity))]
    return int(max(low for low, _ in ranges)), int(min(high for _, high in ranges))


def totals_to_try(targets: Sequence[Target], cells: int) -> list[int]:
    """The class's area. Of a range it is the middle, or an end if the middle is refused."""
    low, high = _span(targets, "total", cells, cells)
    if low > high:
        named = _on(targets, "total")
        if low > cells:
            raise InfeasibleError(
                f"{named[0]} is more than the map's {cells:,} cells.", (named[0],)
            )
        raise InfeasibleError(f"{' and '.join(map(str, named))} are not one area.", tuple(named))
    first = high if low == 0 else low if high == cells else (low + high) // 2
    return list(dict.fromkeys((first, low, high)))


def goal_of(targets: Sequence[Target], total: int, cells: int) -> Goal:
    count = _span(targets, "count", cells, total)
    for target in _on(targets, "mean"):
        low, high = _amounts(target, cells)
        fewest = math.ceil(total / high) if high else total + 1
        count = max(count[0], fewest), min(count[1], math.floor(total / low) if low else total)
    area, smallest, largest = (
        _span(targets, quantity, cells, total) for quantity in ("area", "smallest", "largest")
    )
    return Goal(
        total,
        count=(max(count[0], min(total, 1)), count[1]),
        product=_span(targets, "product", cells, total * total),
        smallest=(max(smallest[0], area[0], min(total, 1)), smallest[1]),
        largest=(largest[0], min(largest[1], area[1])),
        edge=_span(targets, "edge", cells, 2 * cells) if _on(targets, "edge") else None,
    )


def check_within_reach(land: Land, targets: Sequence[Target], total: int, no_room: str) -> None:
    """`no_room` says which cells a gain can take."""
    pieces, cells = land.pieces(land.habitat), int(land.inside.sum())
    now, free = int(pieces.areas.sum()), int(land.may_change.sum())
    amount = _on(targets, "total")[0]
    if abs(total - now) > free:
        why = (
            f"{now - free:,} of its cells are protected"
            if total < now
            else f"it has {now:,} cells, and {no_room} can give only {free:,} more"
        )
        bound = _in_words(amount, now - free if total < now else now + free, cells)
        end = "least" if total < now else "most"
        raise InfeasibleError(
            f"{amount} cannot be met: {why}. So it is at {end} {bound}.", (amount,)
        )
    limits = _of_loss if total < now else _of_gain if total > now else _of_no_change
    for limit in limits(land, pieces, total):
        for target in _on(targets, limit.quantity):
            low, high = _amounts(target, cells)
            if high < limit.span[0] or low > limit.span[1]:
                is_floor = high < limit.span[0]
                bound = _in_words(target, int(limit.span[0 if is_floor else 1]), cells)
                end = "least" if is_floor == (index_of(target).form == "times") else "most"
                raise InfeasibleError(
                    f"{target} cannot be met. {limit.reason}: from "
                    f"{now:,} cells to {total:,}, {target.key} will be at {end} {bound}.",
                    (amount, target),
                )


def _in_words(target: Target, amount: int, cells: int) -> str:
    return number_in_words(target, index_of(target).value(amount, cells), 6)


def _edge_limit(land: Land, changed: int) -> Limit:
    edge = land.edge(land.habitat)
    span = edge - _SIDES * changed, edge + _SIDES * changed
    return Limit("edge", span, "A cell has only four sides")


def _of_loss(land: Land, pieces: Pieces, total: int) -> Iterator[Limit]:
    areas = np.sort(pieces.areas[1:])[::-1]
    lost, kept = int(areas.sum()) - total, land.pieces(land.habitat & ~land.may_change)
    product = product_of(most_uneven(total, np.zeros_like(areas), areas))
    yield Limit("product", (0, product), "No loss can enlarge a patch, and so none can raise MESH")
    yield Limit("largest", (0, min(int(areas[0]), total)), "No loss can enlarge a patch")
    needed = int(np.searchsorted(np.cumsum(areas), total)) + 1 if total else 0
    if total:
        yield Limit("smallest", (0, int(areas[needed - 1])), "No loss can enlarge a patch")
        yield Limit("area", (0, int(areas[needed - 1])), "No loss can enlarge a patch")
    yield Limit("count", (needed, math.inf), "Fewer of the patches cannot hold that much")
    yield Limit("count", (0, min(pieces.count + _PIECES * lost, total)), "A cut takes cells")
    held = np.unique(pieces.labels[kept.labels > 0])
    yield Limit("count", (len(held), math.inf), "A patch with protected cells cannot vanish")
    reason = "The protected cells stay together"
    yield Limit("product", (kept.product, math.inf), reason)
    yield Limit("largest", (int(kept.areas.max()), math.inf), reason)
    yield Limit("area", (int(kept.areas.max()), math.inf), reason)
    yield _edge_limit(land, lost)


def _of_gain(land: Land, pieces: Pieces, total: int) -> Iterator[Limit]:
    gained = total - int(pieces.areas.sum())
    reason = "No gain can shrink a patch"
    yield Limit(
        "product", (pieces.product + gained, math.inf), f"{reason}, and so none can lower MESH"
    )
    for quantity in ("largest", "area"):
        yield Limit(quantity, (int(pieces.areas.max()), math.inf), reason)
    yield Limit("count", (0, pieces.count + gained), "A new patch takes a cell at least")
    yield Limit("count", (pieces.count - _PIECES * gained, math.inf), "A link takes cells")
    fields = land.pieces(land.habitat | land.may_change)
    reason = "Patches cannot join across land that may not change"
    held = np.unique(fields.labels[land.habitat])
    room = np.cumsum([fields.areas[held].sum(), *np.sort(np.delete(fields.areas, held))[::-1]])
    yield Limit("count", (len(held) + int(np.searchsorted(room, total)), math.inf), reason)
    yield Limit("largest", (0, min(int(fields.areas.max()), total)), reason)
    most = most_uneven(total, np.zeros_like(fields.areas), fields.areas)
    yield Limit(
        "product", (0, product_of(most)), reason if fields.count > 1 else "One patch is the most"
    )
    yield _edge_limit(land, gained)


def _of_no_change(land: Land, pieces: Pieces, total: int) -> Iterator[Limit]:
    areas, reason = pieces.areas[1:], "The area stays, so no cell changes"
    smallest, largest = int(areas.min(initial=total)), int(areas.max(initial=0))
    values: dict[Quantity, int] = {
        "count": pieces.count,
        "product": pieces.product,
        "smallest": smallest,
        "largest": largest,
        "edge": land.edge(land.habitat),
    }
    for quantity, value in values.items():
        yield Limit(quantity, (value, value), reason)
    if total:
        yield Limit("area", (largest, smallest), reason)
