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


_OF_ONE_FILE = {
    **dict.fromkeys((".tif", ".tiff", ".asc", ".png", ".npy"), "trajectory[-1].save, or -o"),
    ".gif": "trajectory.save_animation, or -o",
    ".json": "trajectory.recipe.save, or -o",
    ".csv": "trajectory.table().save",
}


def is_of_trajectory(name: str) -> bool:
    return _OURS.fullmatch(name) is not None


def checked_formats(formats: Any) -> list[str]:
    return [checks.choice(each, "Each format", FORMATS) for each in checks.listed(formats)]


def files_in_the_way(value: PathLike, overwrite: bool) -> list[Path]:
    """Those of an earlier trajectory. If any stayed, it would pass for a step of the new one."""
    folder = as_path(value, "The folder")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, and not a folder.")
    if not folder.exists() and folder.suffix.lower() in _OF_ONE_FILE:
        raise InputError(
            f"A trajectory is saved as a folder, but {folder.name} is the name of a file. "
            f"Give a folder's name. For that one file, use {_OF_ONE_FILE[folder.suffix.lower()]}."
        )
    found = sorted(path for path in folder.glob("*") if is_of_trajectory(path.name))
    if found and not overwrite:
        raise InputError(
            f"{folder} already has {found[0].name}, which would be lost. "
            "Choose another folder, or allow it to be overwritten."
        )
    return found
