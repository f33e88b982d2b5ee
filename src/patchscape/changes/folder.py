"""A trajectory as a folder of numbered files."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..io.files import PathLike, as_path
from ..support import checks

FORMATS = ("tif", "asc", "png", "npy")
_OURS = re.compile(
    r"(landscape|patches)_[0-9]+\.(tif|asc|png|npy|prj)(\.aux\.xml)?"
    r"|metrics\.csv|lineage\.csv|recipe\.json|animation\.gif"
)


def checked_formats(formats: Any) -> list[str]:
    return [checks.choice(each, "Each format", FORMATS) for each in checks.listed(formats)]


def files_in_the_way(value: PathLike, overwrite: bool) -> list[Path]:
    """Those of an earlier trajectory. If any stayed, it would pass for a step of the new one."""
    folder = as_path(value, "The folder")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, and not a folder.")
    found = sorted(path for path in folder.glob("*") if _OURS.fullmatch(path.name))
    if found and not overwrite:
        raise InputError(
            f"{folder} already has {found[0].name}, which would be lost. "
            "Choose another folder, or allow it to be overwritten."
        )
    return found


def made_folder(value: PathLike) -> Path:
    folder = as_path(value, "The folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made: {error.strerror}.") from None
    return folder
