"""A target on the edge: the patches are reshaped, but only where the step may change cells."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from ...mosaic.from_cells import mosaic_from_cells
from ...mosaic.reshape import Reshaping
from ...options import GrowthOptions
from ...support.nodata import MATRIX, NODATA
from .land import Array, Land
from .patch_areas import Span


class EdgeFitter:
    """`kernel` is the one that reshaped last. `slope` is high where habitat is least at home."""

    def __init__(self, land: Land, edge: Span | None, slope: Array | None, kernel: str) -> None:
        self._land, self._edge, self._slope, self._choice = land, edge, slope, kernel
        self.kernel = "python"

    def reshaped(self, habitat: Array, stream: int) -> Generator[float, None, Array]:
        """Habitat with the same patch areas, and an edge as near to its target as was found."""
        land, slope = self._land, self._slope
        options = GrowthOptions(
            terrain_dependency=0 if slope is None else GrowthOptions.terrain_dependency,
            min_distance=1,
            connectivity=land.connectivity,
        )
        cells = land.grid(np.where(habitat, 0, np.where(land.inside, MATRIX, NODATA)))
        mosaic, self.kernel = mosaic_from_cells(
            cells,
            [{"TE": self._edge}],
            options,
            stream,
            self._choice,
            heights=slope,
            movable=land.grid(land.may_change),
        )
        reshaping = Reshaping(mosaic)
        yield from reshaping.run()
        return land.flat(mosaic.array(reshaping.closest) == 0)
