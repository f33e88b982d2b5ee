"""The cells of a null map. Stored recipes depend on each draw and constant here."""

from __future__ import annotations

import numpy as np

from ...io.raster import Raster
from ...pipeline.placing import Placed
from ...recipe import Recipe
from ...support.progress import Steps, labelled
from ...support.streams import Purpose, derive, draws
from ..model import NullModel, existing_map
from .ground import Ground, ground_of
from .grown_patches import Regrowing
from .outlines import moved_whole


def null_cells(
    model: NullModel, recipe: Recipe, surface: Raster | None, kernel: str, seconds: float
) -> Steps[Placed]:
    """Only the grown null models have a `surface`."""
    # With the real map in the stream, a null map of a null map is a new one, whatever their seeds.
    stream = derive(recipe.seed, Purpose.NULL, existing_map(model).fingerprint)
    ground = ground_of(model)
    if surface is not None:
        work = Regrowing(ground, recipe, surface, stream, kernel, seconds)
        return (yield from work.run(keeps_edge=model.keep == "edge"))
    if model.keep == "amount":
        return _shuffled(ground, stream)
    cells = yield from labelled("Moving patches", moved_whole(ground, stream))
    return Placed(cells, attempts=1, kernel="python")


def _shuffled(ground: Ground, stream: int) -> Placed:
    cells, values = ground.real.copy(), ground.real[ground.is_open]
    cells[ground.is_open] = values[np.argsort(draws(stream, 0, len(values)), kind="stable")]
    return Placed(cells, attempts=1, kernel="python")
