"""Esri's ASCII grid. It is read without GDAL, so that a browser reads the same values."""

from __future__ import annotations

import re
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from .. import checks
from ..errors import InputError
from ..georeference import Georeference
from ..grid import Grid
from ..limits import check_cells
from .jsontext import decode_text

if TYPE_CHECKING:
    from numpy.typing import NDArray

_KEYS = "ncols|nrows|[xy]llcorner|[xy]llcenter|cellsize|d[xy]|nodata_value|nodata"
_ENTRY = re.compile(rf"\s*({_KEYS})(?:\s*[=:]\s*|\s+)(\S+)", re.IGNORECASE)
_SPACE = re.compile(r"\s")
_FORMATS = {"float32": "%.9g", "float64": "%r"}
_CHUNK = 1 << 20


def is_ascii_grid(start: bytes) -> bool:
    text = start.lstrip(b"\xef\xbb\xbf\xff\xfe").replace(b"\0", b"").decode("latin-1")
    return _ENTRY.match(text) is not None


def read_ascii_grid(path: Path) -> Grid:
    sidecar = path.with_suffix(".prj")
    crs = decode_text(sidecar.read_bytes()).strip() if sidecar.is_file() else ""
    with open(path, "rb") as file:
        start = file.read(1024).replace(b"\0", b"").lower()
    sides = [re.search(key + rb"[\s=:]+([0-9]{1,30})\s", start) for key in (b"nrows", b"ncols")]
    rows, cols = (int(side[1]) if side else 1 for side in sides)
    check_cells(rows, cols, "The raster")  # before the rest is read
    return parse_ascii_grid(path.read_bytes(), crs or None)


def parse_ascii_grid(content: bytes, crs: str | None = None) -> Grid:
    text, header, at = decode_text(content), dict[str, str](), 0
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
    width, height = given("cellsize", "dx"), given("cellsize", "dy")
    x = given("xllcorner", "xllcenter") - width / 2 * ("xllcorner" not in header)
    y = given("yllcorner", "yllcenter") - height / 2 * ("yllcorner" not in header)
    georeference = Georeference(x=x, y=y + rows * height, resolution=(width, height), crs=crs)
    values = _numbers(text, at)
    if len(values) != rows * cols:
        raise InputError(
            f"The header says {rows:,} x {cols:,} = {rows * cols:,} cells, "
            f"but the file holds {len(values):,} values."
        )
    values, valid = values.reshape(rows, cols), None
    if header.get("nodata_value", "nan").lower() not in ("nan", "-nan", "na", "inf", "-inf"):
        valid = values != given("nodata_value")
    return Grid(values, valid, georeference)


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
    file: IO[bytes], values: NDArray[Any], georeference: Georeference, nodata: float | None
) -> None:
    rows, cols = values.shape
    width, height = georeference.resolution
    header: dict[str, float] = {
        "ncols": cols,
        "nrows": rows,
        "xllcorner": georeference.x,
        "yllcorner": georeference.y - rows * height,
    }
    header |= {"cellsize": width} if width == height else {"dx": width, "dy": height}
    if nodata is not None:
        header["NODATA_value"] = nodata
    file.write("".join(f"{key} {value!r}\n" for key, value in header.items()).encode())
    line = " ".join([_FORMATS.get(values.dtype.name, "%d")] * cols) + "\n"
    for row in values:
        file.write((line % tuple(row.tolist())).encode())
