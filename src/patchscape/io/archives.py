"""Rasters and polygons that come packed, in a .gz or a .zip file."""

from __future__ import annotations

import gzip
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PureWindowsPath
from typing import IO

from ..errors import InputError
from ..support.limits import MAX_CELLS
from .sidecars import projection_file

_MOST_BYTES = 16 * MAX_CELLS  # what the largest raster takes as text
_RASTERS = (
    ".tif",
    ".tiff",
    ".asc",
    ".img",
    ".npy",
    ".bil",
    ".flt",
    ".rst",
    ".sdat",
    ".grd",
    ".gpkg",
)
POLYGONS = (".shp", ".gpkg", ".geojson", ".kml")


@contextmanager
def unpacked(path: Path, endings: tuple[str, ...] = _RASTERS) -> Iterator[Path]:
    """The file itself, or a temporary copy of the one file of this kind that is packed in it."""
    with open(path, "rb") as file:
        start = file.read(4)
    is_gzip = start.startswith(b"\x1f\x8b")
    if not is_gzip and start != b"PK\3\4":
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        try:
            inner = _gunzip(path, Path(folder)) if is_gzip else _unzip(path, Path(folder), endings)
        except (EOFError, RuntimeError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error) as error:
            raise InputError(f"This archive cannot be unpacked: {error}") from None
        yield inner


def _gunzip(path: Path, folder: Path) -> Path:
    inner = folder / path.stem
    with gzip.open(path) as source:
        _copy(source, inner, _MOST_BYTES)
    if (projection := projection_file(path.with_name(path.stem))) is not None:
        shutil.copy(projection, inner.with_suffix(".prj"))
    return inner


def _members(archive: zipfile.ZipFile) -> list[tuple[PureWindowsPath, zipfile.ZipInfo]]:
    members = [(PureWindowsPath(entry.filename), entry) for entry in archive.infolist()]
    return [(name, entry) for name, entry in members if not entry.is_dir() and name.name[:1] != "."]


def packed_endings(path: Path) -> set[str]:
    """Those of the rasters and the polygons in a .zip file. A damaged one has none."""
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return {name.suffix.lower() for name, _ in _members(archive)} & {*_RASTERS, *POLYGONS}
    return set()


def _unzip(path: Path, folder: Path, endings: tuple[str, ...]) -> Path:
    with zipfile.ZipFile(path) as archive:
        members = _members(archive)
        found = [name for name, _ in members if name.suffix.lower() in endings]
        if endings == _RASTERS and len(found) > 1:  # a GeoPackage beside a raster has polygons
            found = [name for name in found if name.suffix.lower() != ".gpkg"]
        if len(found) != 1:
            kind = "rasters" if endings == _RASTERS else "files of polygons"
            raise InputError(
                f"This archive holds {len(found)} {kind}, but must hold one. Unpack it first."
            )
        [wanted], room = found, _MOST_BYTES
        for name, entry in members:
            if name.parent == wanted.parent and name.name.startswith(f"{wanted.stem}."):
                # Only the last part of a name is used, so nothing is written outside the folder.
                with archive.open(entry) as source:
                    room -= _copy(source, folder / name.name, room)
    return folder / wanted.name


def _copy(source: IO[bytes] | gzip.GzipFile, target: Path, room: int) -> int:
    with open(target, "wb") as file:
        while part := source.read(1 << 20):
            file.write(part)
            if file.tell() > room:
                raise InputError(f"This unpacks to over {_MOST_BYTES:,} bytes, which is too much.")
        return file.tell()
