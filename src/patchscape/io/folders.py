"""Folders, and sets of files that are written into one together or not at all."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError
from .files import PathLike, as_path
from .guard import check_not_an_input
from .sidecars import remove_stale_sidecars


def made_folder(value: PathLike) -> Path:
    folder = as_path(value, "The folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made: {error.strerror}.") from None
    return folder


@contextmanager
def replacing_files(folder: Path, old: Iterable[Path]) -> Iterator[Path]:
    """A place to write new files. Only when all are complete do they replace the old ones."""
    place = made_folder(folder / f".{os.urandom(6).hex()}.partial")
    try:
        yield place
        names = sorted(path.name for path in place.iterdir())  # a raster before its side files
        outdated = [path for path in old if path.name not in names]
        for path in (*outdated, *(folder / name for name in names)):
            check_not_an_input(path)
        for name in names:
            was_there = (folder / name).exists()
            os.replace(place / name, folder / name)
            remove_stale_sidecars(folder / name, was_there)
        for path in outdated:
            path.unlink(missing_ok=True)
    except InputError as error:
        raise InputError(str(error).replace(f"{place.name}{os.sep}", "")) from None
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror or error}.") from error
    finally:
        shutil.rmtree(place, ignore_errors=True)
