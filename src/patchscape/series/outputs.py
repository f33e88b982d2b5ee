"""What a series keeps of each landscape: its rasters, and the results of the user's function."""

from __future__ import annotations

import numbers
import pickle
import re
import tempfile
import traceback
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, PatchscapeError
from ..io.guard import guarding
from ..landscape import Landscape
from ..output.export import geotiff_bytes
from ..support import checks
from .fingerprints import fingerprint

FORMATS = ("tif", "asc", "png", "npy", "patches.tif", "patches.asc", "patches.npy")
USUAL_FORMATS = ("tif",)


def checked_formats(formats: Any) -> tuple[str, ...]:
    given = [] if formats is None else checks.listed(formats)
    names = (checks.text(each, "A format").strip().removeprefix(".") for each in given)
    return tuple(dict.fromkeys(checks.choice(name, "A format", FORMATS) for name in names))


def file_name(stem: str, form: str) -> str:
    return f"{stem}{'_' if form.startswith('patches') else '.'}{form}"


def raster_files(
    landscape: Landscape, stem: str, formats: Sequence[str], codes: Any
) -> dict[str, bytes]:
    """The content of each file by its name. The rasters come first, and their side files after."""
    names = [file_name(stem, form) for form in formats]
    if tuple(formats) == USUAL_FORMATS and codes is None:
        return {names[0]: geotiff_bytes(landscape, None)}
    with tempfile.TemporaryDirectory() as folder:
        for form, name in zip(formats, names, strict=True):
            if form.startswith("patches"):
                landscape.save_patch_ids(Path(folder, name))
            else:
                landscape.save(Path(folder, name), codes=codes)
        others = sorted(path.name for path in Path(folder).iterdir())
        return {name: Path(folder, name).read_bytes() for name in dict.fromkeys(names + others)}


class FunctionError(PatchscapeError):
    """The user's function failed on a landscape, or gave what a table cannot hold."""


class OwnFunction:
    """The user's function. It travels by value, so that any executor can take a lambda."""

    def __init__(self, function: Callable[[Landscape], Any]) -> None:
        if not callable(function):
            raise InputError(f"function must be a function, but is {checks.shown(function)}.")
        self._function = function
        name = getattr(getattr(function, "func", function), "__name__", "")  # of a partial too
        self.name = name if isinstance(name, str) and name.isidentifier() else "result"

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self._function)

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        return _unpickled, (cloudpickle.dumps(self._function),)

    def why_it_cannot_travel(self) -> str:
        try:
            self.__reduce__()
        except Exception as error:  # whatever the function holds can raise anything
            return " ".join(str(error).split())[:200] or type(error).__name__
        return ""

    def columns(self, landscape: Landscape, taken: Collection[str]) -> dict[str, Any]:
        """Its results. `taken` are the columns that the table has for itself."""
        try:
            with guarding(
                False
            ):  # it may well write a file of its own, read it, and write it again
                result = self._function(landscape)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            where = f"{Path(place.filename).name}, line {place.lineno}"
            raise FunctionError(f"The function raised {error!r} in {where}.") from error
        if result is None:
            return {}
        items = result.items() if hasattr(result, "items") else [(self.name, result)]
        return {_column(key, taken): _field(value, key) for key, value in items}


def _unpickled(content: bytes) -> OwnFunction:
    return OwnFunction(pickle.loads(content))


def _column(key: Any, taken: Collection[str]) -> str:
    name = str(key)
    if name in taken:
        raise FunctionError(f"The function gives {name}, a column that the table has. Rename it.")
    if not name.isprintable() or not re.match(r"\w", name):
        raise FunctionError(f"A column's name must start with a letter or digit, unlike {name!r}.")
    return name


def _field(value: Any, key: Any) -> Any:
    """A row is one line of the table, so text loses its line breaks."""
    value = checks.unboxed(value)
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, str):
        return " ".join(value.replace("\0", " ").splitlines())
    if isinstance(value, int | None):
        return value
    if isinstance(value, numbers.Real):
        return float(value)
    raise FunctionError(
        f"The function must give a dict of single numbers, texts or flags, or one such value, but "
        f"for {key} it gave {checks.shown(value)}."
    )
