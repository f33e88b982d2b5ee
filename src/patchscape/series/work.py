"""One landscape of a series, as a row and its files. It needs no folder, so it can run anywhere."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ..errors import (
    InfeasibleError,
    InputError,
    NotReachedError,
    PatchscapeError,
    PlacementError,
    TimeLimitError,
)
from ..landscape import Landscape
from ..metrics.cover import read_cover
from ..metrics.measuring import Measurer
from ..sources import Source, source_for
from ..support.notices import collecting
from .outputs import FunctionError, OwnFunction, file_name, raster_files
from .plan import Series, axes_of, base_recipe, choices_of, dispersal_of
from .readings import Reading, readings, take

OK = "ok"
WORTH_ANOTHER_TRY = ("time_limit", "not_reached", "error")  # these may depend on the machine
_FUNCTION_FAILED = (
    "Your function failed on a landscape. The column reason says why, and running the series "
    "again tries that landscape anew."
)
_STATUSES = {
    NotReachedError: "not_reached",
    InfeasibleError: "infeasible",
    PlacementError: "not_placed",
    TimeLimitError: "time_limit",
    InputError: "invalid",
}


class Outcome(NamedTuple):
    row: dict[str, Any]
    files: dict[str, bytes]
    notes: Sequence[str] = ()  # its warnings, which nobody would see on a worker


@dataclass(frozen=True)
class SeriesJob:
    """A terrain of the series has only its name as its path, as the rasters' recipes need it."""

    series: Series
    kernel: str = "auto"
    time_limit: float | None = 60
    function: OwnFunction | None = None

    @cached_property
    def readings(self) -> tuple[Reading, ...]:
        return readings(self.series.metrics, base_recipe(self.series), self.series.units)

    @property
    def _source(self) -> Source[Any]:
        return source_for(base_recipe(self.series))

    @cached_property
    def _source_columns(self) -> list[str]:
        return self._source.series_columns(base_recipe(self.series))

    @cached_property
    def columns(self) -> list[str]:
        varied = [
            column
            for axis in axes_of(self.series)
            for column in (axis.name, *([f"{axis.name}_unit"] if axis.unit else []))
        ]
        measured = [reading.column for reading in self.readings]
        measured += self._source_columns
        before = ["landscape", *varied, "replicate", "seed", "status", "repaired"]
        return [*before, *measured, "units", "file", "crc32", "reason"]

    def _stem(self, number: int) -> str:
        return f"landscape_{number:0{len(str(len(self.series)))}}"

    def file_names(self, number: int) -> list[str]:
        """Of its rasters, without their side files. The row has the checksum of them all."""
        return [file_name(self._stem(number), form) for form in self.series.formats]

    def __call__(self, number: int) -> Outcome:
        try:
            with collecting() as notes:
                recipe = self.series.recipe(number, time_limit=self.time_limit)
                landscape = recipe.run(
                    kernel=self.kernel, time_limit=self.time_limit, progress=False
                )
                outcome = self.made(number, landscape)
            return outcome._replace(notes=notes)
        except Exception as error:  # whatever it is, the other landscapes go on
            return self.failed(number, error)

    def _row(self, number: int, **fields: Any) -> dict[str, Any]:
        choices, replicate, seed = choices_of(self.series, number)
        fields |= {axis.name: axis.label(value) for axis, value in choices}
        fields |= {f"{axis.name}_unit": axis.unit for axis, _ in choices if axis.unit}
        fields |= {"landscape": number, "replicate": replicate + 1, "seed": seed}
        return {**dict.fromkeys(self.columns), **fields, "units": self.series.units}

    def measured(self, landscape: Landscape) -> list[Any]:
        """The value of each reading."""
        if not self.readings:
            return []
        series = self.series
        connectivity = landscape.connectivity if self._source.keeps_its_connectivity else None
        settings = series.units, connectivity, None, dispersal_of(series), series.edge_depth
        return take(self.readings, Measurer(read_cover(landscape), *settings))

    def made(self, number: int, landscape: Landscape) -> Outcome:
        values = self.measured(landscape)
        files = raster_files(landscape, self._stem(number), self.series.formats, self.series.codes)
        row = self._row(number, status=OK, repaired=int(landscape.repaired))
        if names := self.file_names(number):
            row |= {"file": names[0], "crc32": zlib.crc32(b"".join(map(files.__getitem__, names)))}
        row |= {r.column: v for r, v in zip(self.readings, values, strict=True)}
        row |= zip(self._source_columns, self._source.series_values(landscape), strict=True)
        if self.function is not None:  # it comes last, since it may change the cells
            row |= self.function.columns(landscape, self.columns)
        return Outcome(row, files)

    def failed(self, number: int, error: Exception) -> Outcome:
        status = next((s for kind, s in _STATUSES.items() if isinstance(error, kind)), "error")
        reason = str(error) if isinstance(error, PatchscapeError) else repr(error)
        row = self._row(number, status=status, reason=" ".join(reason.split()))
        return Outcome(row, {}, [_FUNCTION_FAILED] if isinstance(error, FunctionError) else ())
