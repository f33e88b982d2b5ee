"""A small series over one control, made a slice at a time. Its zip unpacks to a series' folder."""

from __future__ import annotations

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import InputError, PatchscapeError
from ..metrics.catalogue import METHODS
from ..recipe import Recipe
from ..recipe.parts import recipe_extent
from ..series import Series
from ..series.running import begin, self_contained, store
from ..series.table_file import TableFile
from ..series.work import Outcome, SeriesJob
from ..solver.budget import CountedSeconds
from ..support import checks
from ..support.units import with_unit
from .cache import CachedStages, Drawn
from .exports import chosen_codes, zipped
from .readout import Lens, finite, main_methods
from .state import check_size

MOST_STEPS, MOST_REPLICATES = 101, 20
_SECONDS = CountedSeconds(2)  # for solving


class Sweep:
    def __init__(
        self, recipe: Recipe, shown: Drawn, request: dict[str, Any], stages: CachedStages
    ) -> None:
        if not 1 <= len(request["values"]) <= MOST_STEPS:
            raise InputError(f"A sweep has 1 to {MOST_STEPS} steps.")
        name, methods = request["name"], main_methods(shown)
        has_links, lens = METHODS["PC"] in methods, Lens.of(request)
        self._lens = lens
        self._series = Series(
            recipe,
            {name: [with_unit(value, request.get("unit", "")) for value in request["values"]]},
            tolerance={name: request["tolerance"]} if request.get("tolerance") else None,
            metrics=[f"*.{m.key}" for m in methods if "class" in m.levels]
            + [m.key for m in methods if "landscape" in m.levels],
            units=lens.units,
            edge_depth=lens.edge_depth(shown),
            replicates=checks.whole(request.get("replicates", 1), "replicates", 1, MOST_REPLICATES),
            codes=chosen_codes(shown.landscape, request.get("codes")),
            dispersal_distance=lens.dispersal_distance(shown) if has_links else None,
        )
        self._job = SeriesJob(self_contained(self._series))
        self._outcomes: list[Outcome] = []
        self._steps = self._work(stages)

    def _work(self, stages: CachedStages) -> Iterator[object]:
        for number in range(1, len(self._series) + 1):
            try:
                recipe = self._job.series.recipe(number)
                check_size(recipe_extent(recipe).shape)
                drawn = yield from stages.draw(recipe, (_SECONDS,))
                self._outcomes.append(self._job.made(number, drawn.landscape))
            except PatchscapeError as error:
                self._outcomes.append(self._job.failed(number, error))
            yield None

    def lines(self) -> list[dict[str, Any]]:
        """What each value of a point is."""
        return [
            {
                "key": r.key,
                "name": self._lens.label(METHODS[r.key]),
                "unit": r.unit,
                "position": r.position,
            }
            for r in self._job.readings
        ]

    def advance(self, seconds: float) -> list[dict[str, Any]]:
        """Work for a while, and give the points that were finished."""
        deadline, before = time.monotonic() + seconds, len(self._outcomes)
        for _ in self._steps:
            if time.monotonic() >= deadline:
                break
        return [
            {"values": [finite(row[r.column]) for r in self._job.readings], "reason": row["reason"]}
            for row, *_ in self._outcomes[before:]
        ]

    def archive(self) -> bytes:
        with tempfile.TemporaryDirectory() as place:
            folder = Path(place)
            begin(self._job.series, folder)
            table = TableFile(self._job, folder)
            for outcome in self._outcomes:
                table.append(store(outcome, folder))
            return zipped(sorted(folder.iterdir()))
