"""A site's folder, which is replaced whole, and only if the builder made all that is in it."""

from __future__ import annotations

import json
import os
import shutil
from contextlib import suppress
from pathlib import Path

from patchscape.errors import InputError

MARKER = "patchscape-site.json"
_LITTER = (".DS_Store", "Thumbs.db", "desktop.ini")


def check_replaceable(folder: Path) -> None:
    if not os.path.lexists(folder):
        return
    if not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the site.")
    ours = {MARKER}
    with suppress(OSError, ValueError, KeyError, TypeError):
        ours.update(json.loads((folder / MARKER).read_bytes())["files"])
    for path in folder.rglob("*"):
        name = path.relative_to(folder).as_posix()
        if (
            (path.is_symlink() or not path.is_dir())
            and name not in ours
            and path.name not in _LITTER
        ):
            raise InputError(
                f"{folder} holds {name}, which the builder did not make and would delete. "
                "Move it away, or name a new folder."
            )
    if Path.cwd().is_relative_to(folder.resolve()):
        raise InputError(f"{folder} holds the working folder. Build from outside it.")


def write_site(folder: Path, files: dict[str, bytes]) -> None:
    check_replaceable(folder)
    target, tag = folder.resolve(), os.urandom(4).hex()
    fresh, old = (target.with_name(f".{target.name}.{tag}.{kind}") for kind in ("new", "old"))
    try:
        for name, content in {
            **files,
            MARKER: json.dumps({"files": sorted(files)}).encode(),
        }.items():
            (fresh / name).parent.mkdir(parents=True, exist_ok=True)
            (fresh / name).write_bytes(content)
        if target.exists():
            target.rename(old)
        fresh.rename(target)
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
        for leftover in (fresh, old):
            shutil.rmtree(leftover, ignore_errors=True)
