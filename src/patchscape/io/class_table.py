"""A table of land-cover codes and their names: a CSV file, a DataFrame or an attribute table."""

from __future__ import annotations

import csv
import os
import re
import struct
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError
from ..support import checks
from ..support.limits import MAX_JSON_BYTES
from .files import existing, reading
from .jsontext import decode_text

Rows = list[list[str]]

_ENDINGS = (".csv", ".tsv", ".txt", ".dbf", ".xlsx", ".xls", ".ods")
_DELIMITERS = ",;\t|"
_CODE = re.compile(r"\+?(-?[0-9]{1,15})(?:[.,]0*)?")
_RANGE = re.compile(r"-?[0-9]{1,15}\s*\.\.\s*-?[0-9]{1,15}")
_COLOUR = re.compile("#[0-9A-Fa-f]{6}")
_CODE_WORDS = ("value", "code", "id", "dn")
_NAME_WORDS = ("name", "label", "class", "category", "cover")
_NO_CODES = ("count", "red", "green", "blue", "r", "g", "b", "alpha", "opacity", "histogram")


class TableRow(NamedTuple):
    """`code` is a number, or a range such as "311..313"."""

    code: int | str
    name: str
    colour: str | None


def is_table(value: Any) -> bool:
    """Whether `classes` is a table. Other text is the name of one class."""
    if isinstance(value, str):
        return value.lower().endswith(_ENDINGS)
    return isinstance(value, os.PathLike) or hasattr(value, "columns")


def read_class_table(value: Any, present: Collection[float], column: str | None) -> list[TableRow]:
    """`present` are the map's codes, and `column` is the heading of the names, if it is known."""
    if not isinstance(value, str | os.PathLike):
        with reading("The table of classes"):
            return classes_in(_rows_of_frame(value), present, column)
    path = existing(value, "The table of classes")
    with reading(path):
        if path.suffix.lower() in _ENDINGS[-3:]:
            raise InputError("Save this sheet as CSV, or give it as a DataFrame.")
        if path.stat().st_size > MAX_JSON_BYTES:
            raise InputError("This is too large for a table of classes.")
        is_dbf = path.suffix.lower() == ".dbf"
        return classes_in((rows_of_dbf if is_dbf else _rows_of_csv)(path), present, column)


def _rows_of_frame(frame: Any) -> Rows:
    if hasattr(frame, "reset_index") and (frame.index.name or len(frame.columns) == 1):
        frame = frame.reset_index()  # which has the codes or the names
    columns = [
        [str(name), *("" if str(x) in ("nan", "None", "<NA>") else str(x) for x in frame[name])]
        for name in frame.columns
    ]
    return [list(row) for row in zip(*columns, strict=True)]


def _rows_of_csv(path: Path) -> Rows:
    """The delimiter is the one that gives the most rows with a code and something beside it."""
    lines = decode_text(path.read_bytes()).replace("\x1a", "").splitlines(keepends=True)
    try:
        readings = [
            list(csv.reader(lines, delimiter=d, skipinitialspace=True)) for d in _DELIMITERS
        ]
    except csv.Error as error:
        raise InputError(f"This is not a CSV file, or it is damaged: {error}.") from None
    return max(readings, key=lambda rows: sum(map(_has_code, rows)))


def rows_of_dbf(path: Path) -> Rows:
    """dBASE, in which ArcGIS keeps the attribute table of a raster."""
    content = path.read_bytes()
    try:
        count, start, length = struct.unpack_from("<IHH", content, 4)
        fields = [struct.unpack_from("11s5xB", content, at) for at in range(32, start - 32, 32)]
    except struct.error:
        fields = []
    if not fields or start + count * length > len(content) or not length:
        raise InputError("This .dbf file is damaged.")
    layout = "c" + "".join(f"{width}s" for _, width in fields)
    if struct.calcsize(layout) > length:
        raise InputError("This .dbf file is damaged.")
    records = (struct.unpack_from(layout, content, start + i * length) for i in range(count))
    kept = [record for mark, *record in records if mark != b"*"]
    rows = [[name.partition(b"\0")[0] for name, _ in fields], *kept]
    return [[decode_text(text.strip(b"\0 ")) for text in row] for row in rows]


def _code(text: str) -> int | str | None:
    text = text.strip().removeprefix("'")  # by which a spreadsheet keeps a number as text
    if whole := _CODE.fullmatch(text):
        return int(whole[1])
    return text if _RANGE.fullmatch(text) else None


def _has_code(row: Sequence[str]) -> bool:
    filled = [text for text in row if text.strip()]
    return len(filled) > 1 and any(_code(text) is not None for text in filled)


def classes_in(rows: Rows, present: Collection[float], column: str | None) -> list[TableRow]:
    """The heading is the last row before the codes. Titles above it, and notes, are passed over."""
    width = max(map(len, rows), default=0)
    numbered = [
        (number, [*(" ".join(text.split()) for text in row), *[""] * (width - len(row))])
        for number, row in enumerate(rows, 1)
        if any(text.strip() for text in row)
    ]
    first = next((at for at, (_, row) in enumerate(numbered) if _has_code(row)), None)
    if first is None:
        raise InputError("It needs a column of codes, which are whole numbers, and one of names.")
    above = numbered[first - 1][1] if first else []
    heading = above if sum(map(bool, above)) > 1 else [""] * width
    body = [(number, row) for number, row in numbered[first:] if row != heading]
    columns = list(zip(*(row for _, row in body if _has_code(row)), strict=True))
    codes = _column_of_codes(heading, columns, present)
    names = _column_of_names(heading, columns, codes, column)
    table = []
    for number, row in body:
        if (code := _code(row[codes])) is not None:
            table.append(TableRow(code, row[names], _colour(row)))
        elif sum(map(bool, row)) > 1 or (row[names] and names):
            shown = checks.shown(row[codes]) if row[codes] else "empty"
            raise InputError(f"In row {number}, the code must be a whole number, but is {shown}.")
    return table


def _words(heading: str) -> set[str]:
    return set(re.findall("[a-z]+", heading.lower()))


def _one_of(places: list[int], heading: Sequence[str], what: str, way_out: str) -> int:
    if not places:
        raise InputError(f"It has no column of {what}.")
    if len(places) > 1:
        listed = " or ".join(heading[at] or f"column {at + 1}" for at in places)
        raise InputError(f"The {what} could be in {listed}. {way_out}")
    return places[0]


def _column_of_codes(
    heading: Sequence[str], columns: Sequence[Sequence[str]], present: Collection[float]
) -> int:
    """Of several with numbers, it is the one that is headed so, or that alone fits the map."""
    places = [
        at
        for at, texts in enumerate(columns)
        if 2 * sum(_code(text) is not None for text in texts) > len(texts)
        and heading[at].lower() not in _NO_CODES
    ]
    headed = [
        at for at in places if any(word.endswith(_CODE_WORDS) for word in _words(heading[at]))
    ]
    places = headed or places
    fitting = [at for at in places if set(map(_code, columns[at])) & set(present)]
    complete = [at for at in fitting if set(map(_code, columns[at])) >= set(present)]
    return _one_of(complete or fitting or places, heading, "codes", "Remove the others.")


def _column_of_names(
    heading: Sequence[str], columns: Sequence[Sequence[str]], codes: int, chosen: str | None
) -> int:
    if chosen is not None:
        places = [at for at, text in enumerate(heading) if text.lower() == chosen.lower()]
        if not places:
            hint = checks.suggestion(chosen, filter(None, heading))
            raise InputError(f"It has no column {chosen}: {hint}")
        return places[0]
    places = [
        at
        for at, texts in enumerate(columns)
        if at != codes
        and any(re.search(r"[^\W\d_]", text) and not _COLOUR.fullmatch(text) for text in texts)
    ]
    for word in _NAME_WORDS:
        if headed := [at for at in places if word in heading[at].lower()]:
            places = headed
            break
    return _one_of(places, heading, "names", "Choose one, with class_names or --class-names.")


def _colour(row: Sequence[str]) -> str | None:
    """One that is written as #009e73."""
    return next((text.lower() for text in row if _COLOUR.fullmatch(text)), None)
