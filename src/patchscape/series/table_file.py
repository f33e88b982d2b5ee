"""The file table.csv. Its columns are the series' own, and then those of the user's function."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..io.csvtext import csv_lines, marked
from ..io.files import naming, replacing
from .plan import function_name
from .work import SeriesJob

TABLE = "table.csv"
_ADVICE = "It was changed since it was written. Move it away, and run the series again."

Row = dict[str, Any]


def _fields(line: bytes) -> list[str]:
    with suppress(csv.Error, UnicodeDecodeError):
        return next(csv.reader([line.decode("utf-8-sig")]))
    return []


class TableFile:
    def __init__(self, job: SeriesJob, folder: Path) -> None:
        self.path, self.columns = folder / TABLE, list(job.columns)
        if not self.path.exists():
            return
        with naming(self.path), open(self.path, "rb") as file:
            # The name of a class may hold a line break, so the header need not be one line.
            first = file.read(len(self.header.rstrip(b"\r\n"))) + file.readline()
            if function_name(job.series) is not None:
                self.columns += _fields(first)[len(self.columns) :]
            if not self.header.startswith(first):  # it may have been cut short
                raise InputError(f"Its columns are not this series'. {_ADVICE}")

    @property
    def header(self) -> bytes:
        return marked(csv_lines([self.columns]))

    def rows(self) -> Iterator[tuple[dict[str, str], bytes]]:
        """Each whole row, with its line. A last line that was cut short is left out."""
        if not self.path.exists():
            return
        with naming(self.path), open(self.path, "rb") as file:
            file.seek(len(self.header))
            for number, line in enumerate(file, 1):
                if not line.endswith(b"\n"):
                    return
                if len(fields := _fields(line)) != len(self.columns) or fields[0] != str(number):
                    raise InputError(
                        f"Row {number:,} is not that of landscape {number:,}. {_ADVICE}"
                    )
                yield dict(zip(self.columns, fields, strict=True)), line

    def append(self, row: Row) -> None:
        """The line is added whole or not at all."""
        if row.keys() - set(self.columns):
            self.rewrite({}, row)
        line = csv_lines([map(row.get, self.columns)])
        with open(self.path, "ab", buffering=0) as file:
            size = file.tell()
            try:
                while line:
                    line = line[file.write(line) :]
            except OSError:
                with suppress(OSError):
                    file.truncate(size)
                raise

    def rewrite(self, fresh: Mapping[int, Row], more: Iterable[str] = ()) -> None:
        """With some rows replaced, by their numbers, and with any columns that are new."""
        keys = (*self.columns, *more, *(key for row in fresh.values() for key in row))
        columns = list(dict.fromkeys(keys))
        padding = b"," * (len(columns) - len(self.columns))
        with replacing(self.path) as file:
            file.write(marked(csv_lines([columns])))
            for number, (_, line) in enumerate(self.rows(), 1):
                if number in fresh:
                    file.write(csv_lines([map(fresh[number].get, columns)]))
                else:
                    file.write(line.rstrip(b"\r\n") + padding + b"\r\n")
        self.columns = columns
