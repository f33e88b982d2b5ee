"""A null test on one null model, made a slice at a time, so that its distribution fills in."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..errors import InputError, PatchscapeError
from ..landscape import Landscape
from ..metrics.catalogue import METHODS
from ..nulls.measured import observations, series_metrics
from ..nulls.model import NullModel, moving_values
from ..nulls.result import NullTest, panels_of, result_of
from ..rasters.class_lookup import positions
from ..recipe import Recipe
from ..series import Series
from ..series.work import OK, SeriesJob
from ..support import checks
from ..support.notices import collecting
from ..table import Table, csv_bytes
from .cache import CachedStages, Drawn
from .readout import Lens, finite, main_methods

MOST_NULLS = 999


def null_recipe(landscape: Landscape, fixed: Sequence[str]) -> Recipe:
    """The recipe that places a map's classes by chance, but for those that are fixed."""
    classes = positions(range(len(landscape.names) - len(fixed)))
    return Recipe(null_model=NullModel(landscape, classes), seed=1)


class NullRun:
    def __init__(self, recipe: Recipe, shown: Drawn, request: dict[str, Any], kernel: str) -> None:
        if (model := recipe.null_model) is None:
            raise InputError("This landscape is not a null map.")
        keys = [method.key for method in main_methods(shown) if "class" in method.levels]
        self._lens = lens = Lens.of(request)
        with collecting():  # of a terrain that this null model does not use
            series = Series(
                recipe,
                {"keep": [model.keep]},
                replicates=checks.whole(request["count"], "The number of maps", 1, MOST_NULLS),
                metrics=series_metrics(keys, model.names, moving_values(model)),
                units=lens.units,
                edge_depth=lens.edge_depth(shown),
                dispersal_distance=lens.dispersal_distance(shown) if "PC" in keys else None,
                formats=(),
            )
        self._job, self._rung = SeriesJob(series), model.keep
        self._observed = observations(self._job, model, None)
        self._rows: list[dict[str, Any]] = []
        self._steps = self._work(CachedStages(kernel))

    def _work(self, stages: CachedStages) -> Iterator[object]:
        job = self._job
        for number in range(1, len(job.series) + 1):
            try:
                drawn = yield from stages.draw(job.series.recipe(number), ())
                self._rows.append(job.made(number, drawn.landscape).row)
            except PatchscapeError as error:
                self._rows.append(job.failed(number, error).row)
            yield None

    def test(self) -> NullTest:
        """Of the maps so far."""
        columns = {
            key: np.array([row[key] for row in self._rows], object) for key in self._job.columns
        }
        return result_of(self._job.series, self._observed, Table(columns))

    def advance(self, seconds: float) -> dict[str, Any]:
        """Work for a while, and give all that is known so far: a `Nulls` of js/src/types.ts."""
        deadline = time.monotonic() + seconds
        for _ in self._steps:
            if time.monotonic() >= deadline:
                break
        lines = [
            {
                "key": observed.key,
                "name": self._lens.label(METHODS[observed.key]),
                "unit": observed.unit,
                "position": observed.position,
                "values": list(map(finite, values)),
                **{key: finite(getattr(found, key)) for key in ("observed", "mean", "p", "fixed")},
            }
            for observed, (values, found) in panels_of(self.test(), self._rung).items()
        ]
        return {
            "lines": lines,
            "seeds": [str(row["seed"]) for row in self._rows if row["status"] == OK],
            "failures": [row["reason"] for row in self._rows if row["status"] != OK],
        }


def table_bytes(runs: Sequence[NullRun]) -> bytes:
    """The table of `null_test` for these null models, as CSV."""
    tables = [run.test().table() for run in runs]
    return csv_bytes(Table({key: np.concatenate([t[key] for t in tables]) for key in tables[0]}))
