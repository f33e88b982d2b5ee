"""The landscape on show, as a file to download."""

from __future__ import annotations

import io
import re
import tempfile
import zipfile
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..io.jsontext import json_bytes
from ..landscape import Landscape, legend_of, recipe_of, terrain_raster
from ..metrics import measure
from ..output.export import geotiff_bytes, save_terrain
from ..output.surface import stretched_to
from ..rasters.class_lookup import Position, positions
from ..rasters.extent import with_extent
from ..recipe import exact_copy
from ..recipe.parts import own_terrain, recipe_extent, source_of
from ..support import checks
from ..table import csv_bytes
from .cache import Drawn
from .code import python_code
from .state import named

FORMATS = {
    "GeoTIFF": "landscape.tif",
    "GeoTIFF with its legend": "landscape.tif",
    "ASCII grid": "landscape.asc",
    "PNG": "landscape.png",
    "Surface": "surface.tif",
    "Patch IDs": "patches.tif",
    "Conefor files": "conefor.zip",
    "Structure JSON": "structure.json",
    "Targets JSON": "targets.json",
    "Recipe": "recipe.json",
    "Metrics CSV": "metrics.csv",
    "FRAGSTATS CSV": "fragstats.csv",
    "Copy as Python": "landscape.py",
}


def chosen_codes(landscape: Landscape, choice: Any) -> Any:
    """The `codes` for what the user chose: a word, or a number for the matrix and each class.

    Until the user chooses, a map that came from a real one has that one's codes.
    """
    if checks.is_list(choice):
        return {Position(value): code for value, code in enumerate(choice, -1)}
    if choice is None or choice == "source":
        return "source" if has_source_codes(landscape) else None
    return None if choice == "usual" else choice


def has_source_codes(landscape: Landscape) -> bool:
    """A class that is only named by a number, as those of a classified surface are, has none."""
    return any(legend_of(landscape).find(name).codes for name in landscape.names)


def export(drawn: Drawn, label: str, choice: Any = None, stretch: Any = None) -> tuple[str, bytes]:
    """The file's name and content. A download may go anywhere, so it holds no path."""
    if label not in FORMATS:
        raise InputError(f"There is no export {checks.shown(label)}.")
    name, recipe = FORMATS[label], recipe_of(drawn.landscape)
    extent, codes = replace(recipe_extent(recipe), path=None), chosen_codes(drawn.landscape, choice)
    if (own := own_terrain(recipe)) is not None:
        recipe = exact_copy(recipe, terrain=named(own, own.path.name if own.path else None))
    landscape = replace(drawn.landscape, recipe=recipe)
    if label == "Structure JSON":
        if recipe.structure is None:  # it is measured, so it has the fixed classes too
            extent = replace(extent, fixed=None)
        return name, json_bytes(with_extent(landscape.structure, extent).to_dict())
    if label == "Targets JSON":
        if recipe.targets is None:
            raise InputError("This landscape has no targets. Export its Structure JSON.")
        return name, json_bytes(recipe.targets.replace(mask=extent).to_dict())
    if label == "Recipe":
        return name, json_bytes(recipe.to_dict())
    if label == "Metrics CSV":
        classes = positions(range(len(landscape.names)))
        return name, csv_bytes(measure(landscape, classes=classes, codes=codes))
    if label == "FRAGSTATS CSV":
        return name, csv_bytes(measure(landscape, units="fragstats", codes=codes))
    if label == "Copy as Python":
        return name, python_code(recipe, drawn.solved).encode()
    if label == "GeoTIFF":
        return name, geotiff_bytes(landscape, None, codes)
    with tempfile.TemporaryDirectory() as folder:
        _write(landscape, label, Path(folder, name), codes, stretch)
        files = sorted(Path(folder).iterdir())
        if len(files) == 1:
            return name, files[0].read_bytes()
        return f"{Path(name).stem}.zip", zipped(files)


def _write(landscape: Landscape, label: str, path: Path, codes: Any, stretch: Any) -> None:
    if label == "Surface":
        if landscape.terrain is None:
            raise InputError("This map was made without a terrain, so it has no surface.")
        save_terrain(stretched_to(terrain_raster(landscape), stretch), landscape.georeference, path)
    elif label == "Patch IDs":
        landscape.save_patch_ids(path)
    elif label == "Conefor files":
        for value, name in enumerate(source_of(recipe_of(landscape)).names):
            stem = f"{value + 1}_{re.sub(r'[^A-Za-z0-9]+', '_', name)[:40]}"
            nodes, links = (path.with_name(f"{kind}_{stem}.txt") for kind in ("nodes", "distances"))
            landscape.save_conefor(nodes, links, Position(value))
    elif label == "GeoTIFF with its legend":  # which only a file with codes can have
        landscape.save(path, codes=codes or "positive")
    else:
        landscape.save(path, codes=None if label == "PNG" else codes)


def zipped(files: Iterable[Path]) -> bytes:
    """Files that belong together, such as an ASCII grid and its .prj, as one download."""
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for path in files:
            archive.write(path, path.name)
    return content.getvalue()
