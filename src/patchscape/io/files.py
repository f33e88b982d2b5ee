"""Paths, and files that are written whole or not at all."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import IO, Any, TypeAlias

from ..errors import InputError
from ..support import checks
from ..support.notices import reworded, warn
from .guard import check_not_an_input, note_input

PathLike: TypeAlias = "str | os.PathLike[str]"

_REMOTE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://|/vsi")


def as_path(value: Any, what: str) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{what} must be a path, but is {checks.shown(value)}.")
    name = os.fsdecode(value)
    if not name or "\0" in name:
        raise InputError(f"{what} must be a path, but is {checks.shown(name)}.")
    if _REMOTE.match(name):
        raise InputError(f"{what} must be a local file, but is {name[:200]}. Download it first.")
    return Path(name)


def existing(value: Any, what: str) -> Path:
    path = as_path(value, what)
    if os.path.isdir(path):
        raise InputError(f"{what} must be a file, but {path} is a folder.")
    if not os.path.isfile(path):
        raise InputError(f"{what} {path} does not exist. Check the name and the working folder.")
    note_input(path)
    return path


def absolute(path: Path) -> Path:
    """The path from the root, with links followed. A Windows drive letter stays one.

    `Path.resolve` turns a mapped drive into its server's name, which no file may hold.
    """
    resolved = path.resolve()
    return Path(os.path.abspath(path)) if server_of(resolved) else resolved


def server_of(path: Path | str) -> str | None:
    """The server of a Windows network path, such as //server/share/file."""
    found = re.match(r"[\\/]{2}([^\\/]*)", str(path))
    return found and found[1].casefold()


def candidates(value: Any, folder: Path | None, what: str) -> list[Path]:
    """Where a path that is written in a file may lead, from the likeliest place on.

    Windows would contact a server that the path names. So that is left out, unless the file itself
    lies on that server.
    """
    written = checks.text(value, what).replace("\\", "/")
    path, server = as_path(written, what), server_of(written)
    if folder is None:
        if server is not None:
            raise InputError(f"{what} must be a local file, but is {written[:200]}.")
        return [path]
    beside = folder / PurePosixPath(written).name
    if server is not None and server != server_of(folder.resolve()):
        return [beside]
    return [folder / path, path, beside]


def locate(value: Any, folder: Path | None, what: str) -> Path:
    """The file that a path inside a JSON file in `folder` names."""
    places = candidates(value, folder, what)
    is_remote = folder is not None and len(places) == 1
    for place in filter(os.path.isfile, places):
        if is_remote:
            warn(f"{what} lies on another server, so {place} is used.")
        elif place not in places[:2]:
            warn(f"{what} {places[1]} does not exist, so {place} is used.")
        return place
    if is_remote:
        raise InputError(
            f"{what} must be a local file, but is {checks.shown(value)}. Copy it to {folder}."
        )
    where = "" if folder is None else f" in {folder} or in the working folder"
    raise InputError(f"{what} names {checks.shown(value)}, but there is no such file{where}.")


def relative(path: Path, folder: Path | None) -> str:
    """A path as it is written into a file in `folder`. It never names a server."""
    if folder is not None and path.is_absolute():
        with suppress(ValueError):  # another drive
            return Path(os.path.relpath(path, absolute(folder))).as_posix()
    return path.name if server_of(path) else path.as_posix()


def writable(value: Any) -> Path:
    """A path that can take a file, checked before the work that makes it."""
    path = as_path(value, "The output")
    if os.path.isdir(path):
        raise InputError(f"The output must be a file, but {path} is a folder.")
    if not os.path.isdir(path.parent):
        raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist.")
    check_not_an_input(path)
    return path


@contextmanager
def replacing(value: PathLike) -> Iterator[IO[bytes]]:
    """A file that takes the path's place only when it is complete."""
    path = writable(value)
    target = Path(os.path.realpath(path))
    if os.path.exists(target) and not os.path.isfile(target):
        raise InputError(f"Cannot write {path}: it is not an ordinary file.")
    partial = target.with_name(f".{os.urandom(6).hex()}.partial")
    try:
        with open(partial, "xb") as file:
            yield file
        os.replace(partial, target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            partial.unlink()


def write_bytes(path: PathLike, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


@contextmanager
def naming(name: object) -> Iterator[None]:
    """Put a file's name before the errors about its content."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror or error}.") from error


@contextmanager
def reading(name: object) -> Iterator[None]:
    """Put a raster's name before the errors and the warnings about its content."""
    with reworded(lambda message: f"{name}: {message}"), naming(name):
        yield
