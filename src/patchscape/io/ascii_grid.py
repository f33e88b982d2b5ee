"""Esri's ASCII grid. It is read without GDAL, so that a browser reads the same values."""

from __future__ import annotations

import math
import re
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..georeference import Georeference
from ..support import checks
from ..support.limits import check_cells
from ..support.notices import warn
from .band import Band
from .geotiff import backend
from .jsontext import decode_text
from .sidecars import projection_file

if TYPE_CHECKING:
    from numpy.typing import NDArray

_KEYS = "ncols|nrows|[xy]llcorner|[xy]llcenter|cellsize|d[xy]|nodata_value|nodata"
_ENTRY = re.compile(rf"\s*({_KEYS})(?:\s*[=:]\s*|\s+)(\S+)", re.IGNORECASE)
_ONLY_NUMBERS = re.compile(r"\s*(?:[-+.]?[0-9]|NA)(?:[-+0-9.,;eE\s]|NA?|nan?|NaN?)*")
_SPACE = re.compile(r"\s")
_FORMATS = {"float32": "%.9g", "float64": "%r"}
_CHUNK = 1 << 20
_DRIFT = 1e-3  # of a cell: how far the grid's far corner may move for the sake of one cell size


def _first_words(start: bytes) -> str:
    return start.lstrip(b"\xef\xbb\xbf\xff\xfe").replace(b"\0", b"").decode("latin-1")


def is_ascii_grid(start: bytes) -> bool:
    return _ENTRY.match(_first_words(start)) is not None


def is_bare_grid(start: bytes) -> bool:
    """Whether a file starts with rows of numbers, as FRAGSTATS's grids without a header do."""
    is_binary = b"\0" in start and not start.startswith((b"\xff\xfe", b"\xfe\xff"))
    return not is_binary and _ONLY_NUMBERS.fullmatch(_first_words(start)) is not None


def read_ascii_grid(path: Path) -> Band:
    with open(path, "rb") as file:
        start = file.read(1024).replace(b"\0", b"").lower()
    sides = [re.search(key + rb"[\s=:]+([0-9]{1,30})\s", start) for key in (b"nrows", b"ncols")]
    rows, cols = (int(side[1]) if side else 1 for side in sides)
    check_cells(rows, cols, "The raster")  # before the rest is read
    return _band(decode_text(path.read_bytes()), projection_file(path))


def _band(text: str, projection: Path | None) -> Band:
    header, at = dict[str, str](), 0
    while entry := _ENTRY.match(text, at):
        key = "nodata_value" if entry[1].lower() == "nodata" else entry[1].lower()
        if key in header:
            raise InputError(f"The header of the ASCII grid has {key} twice.")
        header[key], at = entry[2].replace(",", "."), entry.end()

    def given(*keys: str) -> float:
        key = next((key for key in keys if key in header), None)
        if key is None:
            raise InputError(f"The header of the ASCII grid has no {keys[0]}.")
        return checks.number(header[key], key)

    rows, cols = checks.shape((given("nrows"), given("ncols")))
    sides = given("cellsize", "dx"), given("cellsize", "dy")
    width, height = Georeference(resolution=sides).resolution
    x = given("xllcorner", "xllcenter") - width / 2 * ("xllcorner" not in header)
    y = given("yllcorner", "yllcenter") - height / 2 * ("yllcorner" not in header)
    values = _numbers(text, at)
    if len(values) != rows * cols:
        raise InputError(
            f"The header says {rows:,} x {cols:,} = {rows * cols:,} cells, "
            f"but the file holds {len(values):,} values."
        )
    crs, per_unit = _crs(projection)
    transform = [term / per_unit for term in (width, 0, x, 0, -height, y + rows * height)]
    return Band(values.reshape(rows, cols), nodata=_nodata(header), transform=transform, crs=crs)


def _nodata(header: dict[str, str]) -> float | None:
    if "nodata_value" not in header:
        return None
    text = header["nodata_value"]
    try:
        return np.nan if text.upper() == "NA" else float(text)
    except ValueError:
        raise InputError(f"NODATA_value must be a number, but is {checks.shown(text)}.") from None


def _crs(projection: Path | None) -> tuple[str | None, int]:
    """The CRS in a .prj file, and how many of the grid's units make one of the CRS's."""
    text = "" if projection is None else decode_text(projection.read_bytes()).strip()
    if not text:
        return None, 1
    in_arc_seconds = re.search(r"^Units\s+DS\b", text, re.MULTILINE | re.IGNORECASE)
    try:
        return backend().tidy_crs(text), 3600 if in_arc_seconds else 1
    except InputError:
        warn("Its .prj file holds no CRS that is known, so it is read without one.")
        return None, 1


def read_bare_grid(path: Path) -> Band:
    """One row a line, with spaces, tabs, semicolons or commas between the cells."""
    text = decode_text(path.read_bytes()).strip()
    has_decimal_commas = ";" in text or re.search(r"[^\s,][ \t]+[^\s,]", text)
    if re.search(r"(?m)^[ ]*[,;\t]|[,;\t][ ]*[,;\t]", text):
        raise InputError("This grid has no header, and some cells are empty. Write NA in those.")
    lines = text.replace(";" if has_decimal_commas else ",", " ").splitlines()
    rows: list[NDArray[np.float64]] = []
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        rows.append(_numbers(line, 0))
        check_cells(len(lines), len(rows[0]), "The raster")
        if len(rows[-1]) != len(rows[0]):
            raise InputError(
                f"This grid has no header, and line {number:,} has {len(rows[-1]):,} values where "
                f"the first has {len(rows[0]):,}. Give it the header of an ASCII grid."
            )
    warn(
        f"It has no header, so it is read as {len(rows):,} rows of {len(rows[0]):,} cells, "
        "without a georeference."
    )
    return Band(np.array(rows))


def _numbers(text: str, at: int) -> NDArray[np.float64]:
    parts = [np.empty(0)]
    while at < len(text):
        space = _SPACE.search(text, at + _CHUNK)
        end = space.end() if space else len(text)
        words = text[at:end].replace(",", ".").split()
        words = ["nan" if word == "NA" else word for word in words] if "NA" in words else words
        try:
            parts.append(np.fromiter(map(float, words), np.float64, len(words)))
        except ValueError as error:
            word = str(error).partition(": ")[2][:80]
            raise InputError(f"The ASCII grid holds {word}, which is not a number.") from None
        at = end
    return np.concatenate(parts)


def write_ascii_grid(
    file: IO[bytes], values: NDArray[Any], georeference: Georeference, nodata: float
) -> None:
    """With the six usual lines of header. Only oblong cells take seven, for `dx` and `dy`."""
    rows, cols = values.shape
    sizes = _cell_sizes(georeference, max(rows, cols))
    header = {
        "ncols": cols,
        "nrows": rows,
        "xllcorner": georeference.x,
        "yllcorner": georeference.y - rows * list(sizes.values())[-1],
        **sizes,
    }
    cell_format = _FORMATS.get(values.dtype.name, "%d")
    lines = [f"{key} {np.format_float_positional(float(v), trim='-')}" for key, v in header.items()]
    # RangeShifter reads this as a whole number, and would take the rest of -9999.0 for a cell.
    is_whole = abs(nodata) < 2**31 and nodata == int(nodata)
    written = int(nodata) if is_whole else cell_format % values.dtype.type(nodata).item()
    lines.append(f"NODATA_value {written}")
    file.write("".join(f"{line}\n" for line in lines).encode())
    row_format = " ".join([cell_format] * cols) + "\n"
    for row in values:
        line = row_format % tuple(row.tolist())
        # Some programs compare each cell with the nodata value as text.
        line = line.replace(f"{written}.0 ", f"{written} ").replace(
            f"{written}.0\n", f"{written}\n"
        )
        file.write(line.encode())


def _cell_sizes(where: Georeference, longest_side: int) -> dict[str, float]:
    """Reprojection leaves cells such as 30.000000000000004 by 29.999999999999996. That is 30."""
    width, height = where.resolution
    for size in (float(f"{width:.8g}") if width >= 1 else width, width):
        if max(abs(size - width), abs(size - height)) * longest_side <= _DRIFT * size:
            return {"cellsize": size}
    size = float(f"{math.sqrt(width * height):.10g}")  # which keeps the area
    drift = abs(width - height) / 2 * max(longest_side, 100) / size
    if drift < 0.5:
        warn(
            f"An ASCII grid has one cell size, so cells of {width:g} by {height:g} are written as "
            f"{size:g}. That moves none by half a cell. A GeoTIFF keeps their size exactly."
        )
        return {"cellsize": size}
    return {"dx": width, "dy": height}
