"""A rule of thumb for how many patches, and how much cover, can be placed.

The solver knows nothing of gaps, so its ranges and its fixes reach far beyond what fits. With the
gap g, n patches of S cells in all take about (√S + g √n)² cells. The constants are close to the
limit for many small patches, and cautious for few large ones. tests/explorer/test_room.py checks
that what they allow can be placed.
"""

from __future__ import annotations

import math

from ..recipe import Recipe
from ..recipe.parts import recipe_extent
from ..solver.bounds import reduce_targets
from ..targets import Targets

_FILLED = 0.8  # of the open land, which one class with its gaps can take
_SHARED = 0.98  # of it, which all the classes can cover together
_GAP_WEIGHT = {4: 0.8, 8: 1.1}  # with 4 neighbours, gaps are narrower across the corners


class RoomNeeded:
    """For the classes of some targets, each at its fewest patches and its least cover."""

    def __init__(self, recipe: Recipe, targets: Targets) -> None:
        self._land = recipe_extent(recipe).open_cells
        widest = recipe.max_distance or recipe.min_distance
        self._gap = _GAP_WEIGHT[recipe.connectivity] * (recipe.min_distance + widest) / 2 + 0.3
        self._counts, self._totals = [], []
        for bounds in reduce_targets(targets).classes:
            total = max(bounds.total[0], bounds.count[0] * max(bounds.area[0], 1))
            # A low MESH, or a cap on the areas, calls for many patches.
            by_mesh = total * total / max(bounds.product[1], 1)
            by_area = total / max(min(bounds.area[1], bounds.largest[1], bounds.mean[1]), 1)
            self._counts.append(max(bounds.count[0], math.ceil(by_mesh), math.ceil(by_area), 1))
            self._totals.append(total)

    def most_patches(self, position: int) -> int:
        side = math.sqrt(_FILLED * self._land)
        beside_cover = (max(side - math.sqrt(self._totals[position]), 0) / self._gap) ** 2
        return max(int(min(beside_cover, (side / (1 + self._gap)) ** 2)), 1)

    def most_cells(self, position: int) -> int:
        left = _SHARED * self._land - sum(self._totals) + self._totals[position]
        if (count := self._counts[position]) == 1:
            return max(int(left), 0)
        side = math.sqrt(_FILLED * self._land) - self._gap * math.sqrt(count)
        return max(int(min(left, max(side, 0) ** 2)), 0)

    def is_enough(self, position: int) -> bool:
        return self._counts[position] <= self.most_patches(position)


def with_room(recipe: Recipe, position: int, key: str) -> Targets:
    """The targets, with the count and the cover of a class bounded by its room.

    `key` is the target whose range is wanted. The bounds are put on indices that it leaves free.
    """
    assert recipe.targets is not None
    targets = recipe.targets.replace_class(position, **{key: None})
    room, own, cells = RoomNeeded(recipe, targets), targets.classes[position], targets.cells
    bounds: dict[str, tuple[float, float]] = {}
    if own.NP is None and own.PD is None:
        most = room.most_patches(position)
        bounds |= {"NP": (1, most)} if key == "PD" else {"PD": (0, most / cells)}
    if own.CA is None and own.PLAND is None:
        most = room.most_cells(position)
        bounds |= {"PLAND": (0, 100 * most / cells)} if key == "CA" else {"CA": (0, most)}
    return recipe.targets.replace_class(position, **bounds)
