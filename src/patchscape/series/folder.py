"""A series on disk: its plan, its table and its rasters. docs/series.md describes them."""

from __future__ import annotations

import re
import zlib
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import documents
from ..errors import InputError
from ..io.csvtext import without_guard
from ..io.files import PathLike, as_path
from ..table import Table
from .function_file import FILE, FunctionFile
from .plan import Series, axes_of
from .table_file import TABLE, TableFile
from .work import OK, WORTH_ANOTHER_TRY, SeriesJob

PLAN = "series.json"


@dataclass(frozen=True)
class SeriesFolder:
    """A folder that holds the landscapes of a series. `Series.run` and `read_series` give one.

    The folder has the rasters of each landscape, the results in table.csv, and the plan in
    series.json.

    Parameters
    ----------
    path, series : see below
        They are kept as attributes. You do not call this class yourself.

    Attributes
    ----------
    path : pathlib.Path
        Where the folder is.
    series : Series
        The plan of the series in it.

    Examples
    --------
    This example uses a temporary folder. Your own folder can be as simple as "forests".

    >>> import tempfile
    >>> import patchscape as ps
    >>> targets = ps.Targets((50, 50), [ps.ClassTargets("forest", NP=4)])
    >>> series = ps.Series(targets, {"forest.PLAND": [10, 20]}, rng=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     table = series.run(folder, workers=1).table()
    >>> table["file"].tolist(), table["PLAND_forest"].tolist()
    (['landscape_1.tif', 'landscape_2.tif'], [10.0, 20.0])
    """

    path: Path
    series: Series

    def __repr__(self) -> str:
        counts = "".join(f", {count:,} {status}" for status, count in self.counts().items())
        return f"<SeriesFolder {self.path}: {len(self.series):,} landscapes{counts}>"

    def counts(self) -> dict[str, int]:
        """Count how many landscapes have been made so far, and how many have failed.

        Returns
        -------
        dict
            The number of landscapes for each status that occurs. "ok" means that the landscape was
            made. The failures are "infeasible" (the targets conflict), "not_placed" (the patches
            did not fit), "not_reached" (a spatial target was missed), "time_limit",
            "invalid" (the values do not make a valid recipe) and "error" (anything else).
        """
        rows = TableFile(SeriesJob(self.series), self.path).rows()
        return dict(Counter(row["status"] for row, _ in rows))

    def table(self) -> Table:
        """Read the results so far from table.csv. `pandas.DataFrame(table)` converts them.

        Returns
        -------
        Table
            A row for each landscape. The columns are its number ("landscape"), the varied values,
            "replicate", "seed", "status" (see `counts`), "repaired" (1 if cells were moved to make
            room), the metrics, "units", "file", "crc32" (the file's checksum) and the "reason" for
            a failure. A metric of one class has a name such as "NP_forest". The results of your
            own function come last.

        Raises
        ------
        InputError
            The columns or the rows of table.csv no longer match the series.
        """
        job = SeriesJob(self.series)
        file = TableFile(job, self.path)
        rows = [row for row, _ in file.rows()]
        units = {axis.name: axis.unit for axis in axes_of(self.series) if axis.unit}
        units |= {reading.column: reading.unit for reading in job.readings}
        numeric = {*units, "crc32", "repaired"}
        columns = {key: [row[key] for row in rows] for key in file.columns}
        for key in file.columns[len(job.columns) :]:
            columns[key] = list(map(without_guard, columns[key]))
        texts = FunctionFile.of(self.path).texts
        typed = {
            key: np.array(fields, object) if key in texts else _typed(fields, key in numeric)
            for key, fields in columns.items()
        }
        return Table(typed, units)


def _typed(texts: list[str], numeric: bool) -> Any:
    """A column of the CSV file as whole numbers, else as floats, else as flags, else as text."""
    with suppress(ValueError, OverflowError):
        return np.array(list(map(int, texts)), np.int64)
    with suppress(ValueError):
        if all(text.isdigit() for text in texts):  # a seed that a float would round
            return np.array(list(map(int, texts)), object)
        if numeric or any(texts):
            return np.array([float(text or "nan") for text in texts])
    if set(texts) <= {"True", "False"}:
        return np.array(texts) == "True"
    if any(texts) and set(texts) <= {"True", "False", ""}:
        return np.array([text == "True" if text else None for text in texts], object)
    return np.array(texts, object)


def read_series(folder: PathLike) -> SeriesFolder:
    """Open the folder of a series, whether it is finished or not.

    Parameters
    ----------
    folder : str or pathlib.Path
        A folder that `Series.run` or the command `patchscape series` wrote.

    Returns
    -------
    SeriesFolder
        Its `table` method gives the results, and its `series` is the plan.

    Raises
    ------
    InputError
        The folder holds no series.

    Examples
    --------
    This example uses a temporary folder. Your own folder can be as simple as "forests".

    >>> import tempfile
    >>> import patchscape as ps
    >>> targets = ps.Targets((50, 50), [ps.ClassTargets("forest", NP=4, PLAND=20)])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     written = ps.Series(targets, replicates=3, rng=1).run(folder, workers=1)
    ...     ps.read_series(folder).counts()
    {'ok': 3}
    """
    path = as_path(folder, "The folder")
    if not (path / PLAN).is_file():
        raise InputError(f"{path} holds no series: it has no {PLAN}.")
    return SeriesFolder(path, documents.read(path / PLAN, Series.from_dict))


def is_of_series(name: str) -> bool:
    """Whether a series' folder may hold a file of this name."""
    return (
        name in (PLAN, TABLE, FILE) or re.match(r"landscape_[0-9]+[._]|terrain\.", name) is not None
    )


def is_settled(job: SeriesJob, folder: Path, row: dict[str, str]) -> bool:
    """Whether a row needs no more work: its rasters are whole, or it would fail again."""
    if row["status"] != OK:
        return row["status"] not in WORTH_ANOTHER_TRY
    with suppress(OSError):
        contents = [(folder / name).read_bytes() for name in job.file_names(int(row["landscape"]))]
        return not contents or str(zlib.crc32(b"".join(contents))) == row["crc32"]
    return False
