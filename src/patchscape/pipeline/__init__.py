"""From a recipe to its landscape. `Recipe.run`, the explorer and series all come through here.

Start with `PatchSource.make` in `patches`, which goes from targets to a structure to a landscape.
Its two large steps are `solver.solve` and `placing.placing`.
"""

from __future__ import annotations

from ..landscape import Landscape
from ..recipe import Recipe
from ..sources import source_for
from ..support.progress import Steps
from .stages import Stages as Stages


def making(recipe: Recipe, stages: Stages) -> Steps[Landscape]:
    """Make the landscape, pausing now and then to report progress."""
    return source_for(recipe).make(recipe, stages)
