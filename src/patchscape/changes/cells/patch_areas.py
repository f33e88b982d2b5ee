"""The area that each patch is to have: arithmetic on whole numbers, with no map."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .land import Array

Span = tuple[int, int]
_FINE = 1 << 24  # steps between the natural areas and the most extreme ones
_MOST_TRANSFERS, _MOST_PAIRED = 40, 120


@dataclass(frozen=True)
class Goal:
    """The targets as bounds on whole numbers. `product` is the sum of the squared areas."""

    total: int
    count: Span
    product: Span
    smallest: Span
    largest: Span
    edge: Span | None = None

    def missed_by(self, areas: Array) -> float:
        """0 if these areas meet it, and else the sum of the shares by which they miss."""
        values = (
            len(areas),
            product_of(areas),
            int(areas.min(initial=self.total)),
            int(areas.max(initial=0)),
        )
        spans = self.count, self.product, self.smallest, self.largest
        return sum(map(share_off, values, spans))

    def aim(self, now: int) -> int:
        """A product well inside its range, on the side of this one."""
        low, high = max(self.product[0], self.largest[0] ** 2), self.product[1]
        margin = min((high - low) // 2, (low if now < low else high) // 30)
        return min(max(now, low + margin), high - margin) if not low <= now <= high else now


def share_off(value: int, span: Span) -> float:
    nearest = min(max(value, span[0]), span[1])
    return abs(value - nearest) / max(value, nearest, 1)


def product_of(areas: Array) -> int:
    return int((areas * areas).sum())


def shared_out(
    total: int, floors: Array, caps: Array, weights: Array, base: Array | int = 0
) -> Array:
    """Areas with this sum: `base` plus a multiple of the weights, between the floors and caps."""
    low, high = 0.0, float(total + np.max(np.abs(base), initial=0) + 1)

    def areas(times: float) -> Array:
        return np.asarray(np.clip(base + np.floor(weights * times), floors, caps).astype(np.int64))

    for _ in range(64):
        middle = (low + high) / 2
        low, high = (middle, high) if areas(middle).sum() <= total else (low, middle)
        if (high - low) * float(weights.max(initial=0)) < 0.01:
            break
    return _topped_up(areas(low), areas(high), total, caps)


def _topped_up(areas: Array, preferred: Array, total: int, caps: Array) -> Array:
    for limits in (preferred, caps):
        room = limits - areas
        areas = areas + np.clip(total - areas.sum() - (np.cumsum(room) - room), 0, room)
    return areas


def most_even(total: int, floors: Array, caps: Array) -> Array:
    return shared_out(total, floors, caps, np.ones(len(floors)))


def most_uneven(total: int, floors: Array, caps: Array) -> Array:
    """The patches that can be largest get all that they can take."""
    order = np.lexsort((-floors, -caps))
    areas = np.empty_like(floors)
    areas[order] = _topped_up(floors[order], floors[order], total, caps[order])
    return areas


def limits_for(goal: Goal, now: Array, floors: Array, caps: Array) -> tuple[Array, Array]:
    """The patches' own limits, narrowed by the targets on single areas as far as they can be."""
    floors = np.minimum(np.maximum(floors, goal.smallest[0]), caps)
    caps = np.maximum(np.minimum(caps, goal.largest[1]), floors)
    if len(now):
        largest, smallest = np.lexsort((now, caps))[-1], np.lexsort((now, floors))[0]
        floors[largest] = min(max(floors[largest], goal.largest[0]), caps[largest])
        caps[smallest] = max(min(caps[smallest], goal.smallest[1]), floors[smallest])
    return floors, caps


def planned(goal: Goal, now: Array, floors: Array, caps: Array) -> Array | None:
    """Areas with the goal's total, as like those of now as its other bounds allow.

    They may miss those bounds. It is None if not even the total can be had.
    """
    if not floors.sum() <= goal.total <= caps.sum():
        return None
    narrowed = limits_for(goal, now, floors, caps)
    if narrowed[0].sum() <= goal.total <= narrowed[1].sum():
        floors, caps = narrowed
    natural = shared_out(goal.total, floors, caps, now.astype(np.float64))
    aim = goal.aim(product_of(natural))
    if aim == product_of(natural):
        return natural
    is_raised = aim > product_of(natural)
    extreme = (most_uneven if is_raised else most_even)(goal.total, floors, caps)

    def between(steps: int) -> Array:
        return np.asarray(natural + (extreme - natural) * steps // _FINE)

    low, high = 0, _FINE
    while high - low > 1:
        middle = (low + high) // 2
        is_short = (product_of(between(middle)) < aim) == is_raised
        low, high = (middle, high) if is_short else (low, middle)
    areas = between(high)
    areas = _topped_up(areas, np.minimum(areas + 1, caps), goal.total, caps)
    return _fine_tuned(areas, floors, caps, goal.product)


def _fine_tuned(areas: Array, floors: Array, caps: Array, wanted: Span) -> Array:
    """Move cells from one patch to another until the product is in its range, or no nearer.

    To move k cells from a patch of area b to one of area a adds 2k(a - b + k) to the product.
    """
    free = np.flatnonzero(floors < caps)
    free = free[np.argsort(areas[free], kind="stable")]
    free = (
        free[np.unique(np.arange(_MOST_PAIRED) * len(free) // _MOST_PAIRED)] if len(free) else free
    )
    takers, givers = (free[each] for each in np.nonzero(~np.eye(len(free), dtype=bool)))
    for _ in range(_MOST_TRANSFERS if len(takers) else 0):
        product = product_of(areas)
        if not (lack := min(max(product, wanted[0]), wanted[1]) - product):
            break
        gap = areas[takers] - areas[givers]
        most = np.minimum(caps[takers] - areas[takers], areas[givers] - floors[givers])
        root = np.sqrt(np.maximum(gap * gap + 2.0 * lack, 0))
        guesses = np.floor((np.stack([root, -root]) - gap) / 2).astype(np.int64)
        moved = np.clip(np.concatenate([guesses, guesses + 1]), 0, most)
        products = product + 2 * moved * (gap + moved)
        misses = np.maximum(np.maximum(wanted[0] - products, products - wanted[1]), 0)
        guess, pair = divmod(int(np.argmin(misses)), len(takers))
        if misses[guess, pair] >= abs(lack):
            break
        areas[takers[pair]] += moved[guess, pair]
        areas[givers[pair]] -= moved[guess, pair]
    return areas
