"""The last step to exact sums: move a few patches by a few rungs each.

The patches are split into two halves. All combinations of moves are listed for each half, and
a pair that makes up the difference is looked up, so m listed combinations test m² lists.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter

from ..streams import Stream
from .budget import Budget
from .exhaustive import Rest
from .ladder import Ladder

_Moves = list[tuple[int, int]]  # the new rung, and the change in (S, Q) packed into one number


def meets(ladder: Ladder, rest: Rest, rungs: list[int]) -> bool:
    """Whether a descending list of rungs meets every bound."""
    areas = [ladder.area(x) for x in rungs]
    return (
        rest.large <= rungs[0] <= rest.cap
        and ladder.low <= rungs[-1] <= ladder.small
        and rest.s0 <= sum(areas) <= rest.s1
        and rest.q0 <= sum([a * a for a in areas]) <= rest.q1
        and (not ladder.gap or len(set(rungs)) == len(rungs))
    )


def _choose(
    ladder: Ladder, rest: Rest, rungs: list[int], size: int, stream: Stream
) -> list[dict[int, list[int]]]:
    """Two halves of patches with the rungs that each may take, at most `size` combinations each."""
    k, taken = rest.k, set(rungs) if ladder.gap else set()
    reach = 1 + stream.below(2)
    while k > 1 and (2 * reach + 3) ** ((min(k, 40) + 1) // 2) <= size:
        reach += 1 + reach // 8
    halves: list[dict[int, list[int]]] = [{}, {}]
    sizes, seen, used = [1, 1], set(), Counter[int]()
    for _ in range(min(5 * k, 300)):
        # The few large patches carry most of Q, so they are drawn more often.
        i = stream.below(1 + stream.below(k) if stream.below(2) else k)
        if i in seen or used[rungs[i]] >= 4:
            continue
        seen.add(i)
        low = max(rest.large if i == 0 else ladder.low, rungs[i] - reach)
        high = min(min(ladder.small, rest.cap) if i == k - 1 else rest.cap, rungs[i] + reach)
        options = [x for x in range(low, high + 1) if x == rungs[i] or x not in taken]
        side = int(sizes[1] < sizes[0])
        if sizes[side] * len(options) > size:
            break
        if len(options) > 1:
            used[rungs[i]] += 1
            halves[side][i] = options
            sizes[side] *= len(options)
    return halves


def _layers(half: list[_Moves]) -> list[set[int]]:
    """The changes that the first 0, 1, 2, ... patches of a half can make together."""
    layers = [{0}]
    for moves in half:
        layers.append({total + change for total in layers[-1] for _, change in moves})
    return layers


def _trace(half: list[_Moves], layers: list[set[int]], total: int) -> list[int]:
    """The rungs that make this change."""
    rungs = []
    for moves, before in zip(reversed(half), reversed(layers[:-1]), strict=True):
        x, change = next(move for move in moves if total - move[1] in before)
        rungs.append(x)
        total -= change
    return rungs[::-1]


def nudge(
    ladder: Ladder, rest: Rest, rungs: list[int], size: int, stream: Stream, budget: Budget
) -> list[int] | None:
    """A list near `rungs` that meets the bounds, if one try of about `size` steps finds one."""
    budget.tick(40 + rest.k // 10 + size // 8)
    areas = [ladder.area(x) for x in rungs]
    s, q = sum(areas), sum([a * a for a in areas])
    # The tighter of the two sums goes in the high digits, so that its matches are adjacent.
    s_leads = (rest.s1 - rest.s0) * (1 + areas[0] - areas[-1]) <= rest.q1 - rest.q0
    base = 1 << (8 * max(q, rest.q1) + 8 * size**4).bit_length()
    s_unit, q_unit = (base, 1) if s_leads else (1, base)
    lowest = (rest.s0 - s) * s_unit + (max(rest.q0, 0) - q) * q_unit
    highest = (rest.s1 - s) * s_unit + (rest.q1 - q) * q_unit
    minor_width = rest.q1 - max(rest.q0, 0) if s_leads else rest.s1 - rest.s0

    def moves(i: int, options: list[int]) -> _Moves:
        a = areas[i]
        nearest = sorted(options, key=lambda x: abs(x - rungs[i]))
        return [
            (x, ((b := ladder.area(x)) - a) * s_unit + (b * b - a * a) * q_unit) for x in nearest
        ]

    chosen = _choose(ladder, rest, rungs, size, stream)
    halves = [[moves(i, options) for i, options in half.items()] for half in chosen]
    layers = [_layers(half) for half in halves]
    lefts, rights = layers[0][-1], layers[1][-1]
    if lowest == highest:
        pairs = [(a, lowest - a) for a in sorted(lefts & {lowest - b for b in rights}, key=abs)]
    else:
        budget.tick(size // 4)
        ordered, pairs = sorted(rights), []
        for a in sorted(lefts):
            at = bisect_left(ordered, lowest - a)
            for b in ordered[at : at + 4]:
                if a + b <= highest and (a + b - lowest) % base <= minor_width:
                    pairs.append((a, b))
        pairs.sort(key=lambda pair: abs(pair[0]) + abs(pair[1]))
    for pair in pairs[:20]:  # a pair fails only where two patches move to one rung
        budget.tick(5 + rest.k // 10)
        result = list(rungs)
        for half, options, layer, total in zip(chosen, halves, layers, pair, strict=True):
            for i, x in zip(half, _trace(options, layer, total), strict=True):
                result[i] = x
        result.sort(reverse=True)
        if meets(ladder, rest, result):
            return result
    return None
