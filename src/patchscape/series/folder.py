"""A series on disk: its plan, its table and its rasters. docs/series.md describes them."""

from __future__ import annotations

import csv
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import documents
from ..errors import InputError
from ..io.csvtext import csv_lines, marked
from ..io.files import PathLike, as_path, naming
from ..table import Table
from .plan import Series
from .work import OK, WORTH_ANOTHER_TRY, Job

PLAN, TABLE = "series.json", "table.csv"


@dataclass(frozen=True)
class SeriesFolder:
    """A folder that `Series.run` wrote: its `path`, and the `series` that it holds."""

    path: Path
    series: Series

    def __repr__(self) -> str:
        counts = "".join(f", {count:,} {status}" for status, count in self.counts().items())
        return f"<SeriesFolder {self.path}: {len(self.series):,} landscapes{counts}>"

    def counts(self) -> dict[str, int]:
        """How many landscapes have each status so far."""
        return dict(Counter(row["status"] for row, _ in stored_rows(Job(self.series), self.path)))

    def table(self) -> Table:
        """A row for each landscape so far, as in table.csv. `pandas.DataFrame` takes it."""
        job = Job(self.series)
        rows = [row for row, _ in stored_rows(job, self.path)]
        units = {reading.column: reading.unit for reading in job.readings}
        numeric = {*units, "crc32", "repaired"}
        return Table(
            {key: _typed([row[key] for row in rows], key in numeric) for key in job.columns}, units
        )


def _typed(texts: list[str], numeric: bool) -> Any:
    with suppress(ValueError, OverflowError):
        return np.array(list(map(int, texts)), np.int64)
    with suppress(ValueError):
        if all(text.isdigit() for text in texts):  # a seed that a float would round
            return np.array(list(map(int, texts)), object)
        if numeric or any(texts):
            return np.array([float(text or "nan") for text in texts])
    if set(texts) <= {"True", "False"}:
        return np.array(texts) == "True"
    return np.array(texts, object)


def read_series(folder: PathLike) -> SeriesFolder:
    """Open a folder that holds a series, finished or not."""
    path = as_path(folder, "The folder")
    if not (path / PLAN).is_file():
        raise InputError(f"{path} holds no series: it has no {PLAN}.")
    return SeriesFolder(path, documents.read(path / PLAN, Series.from_dict))


def header(job: Job) -> bytes:
    return marked(csv_lines([job.columns]))


def stored_rows(job: Job, folder: Path) -> Iterator[tuple[dict[str, str], bytes]]:
    """Each whole row of the table, with its line. A last line that was cut short is left out."""
    path, start = folder / TABLE, header(job)
    if not path.exists():
        return
    advice = "It was changed since it was written. Move it away, and run the series again."
    with naming(path), open(path, "rb") as file:
        if not start.startswith(file.read(len(start))):
            raise InputError(f"Its columns are not this series'. {advice}")
        for number, line in enumerate(file, 1):
            if not line.endswith(b"\n"):
                return
            fields: list[str] = []
            with suppress(csv.Error, UnicodeDecodeError):
                fields = next(csv.reader([line.decode()]))
            if len(fields) != len(job.columns) or fields[0] != str(number):
                raise InputError(f"Row {number:,} is not that of landscape {number:,}. {advice}")
            yield dict(zip(job.columns, fields, strict=True)), line


def is_settled(job: Job, folder: Path, row: dict[str, str]) -> bool:
    """Whether a row needs no more work: its raster is whole, or it would fail again."""
    if row["status"] != OK:
        return row["status"] not in WORTH_ANOTHER_TRY
    with suppress(OSError):
        content = (folder / job.file_name(int(row["landscape"]))).read_bytes()
        return str(zlib.crc32(content)) == row["crc32"]
    return False
