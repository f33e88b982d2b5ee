"""What patchscape writes into a GeoTIFF or a PNG beside the cells, and how that is read again."""

from __future__ import annotations

import json
import zlib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ..errors import InputError
from ..georeference import Georeference
from ..support import checks
from ..support.nodata import NODATA
from ..support.notices import warn
from ..version import __version__
from .coding import CODES_TAG, stored_coding
from .jsontext import parse_json
from .legend import Legend
from .raster import Raster

RECIPE_TAG = "PATCHSCAPE_RECIPE"
CLASSES_TAG = "PATCHSCAPE_CLASSES"
CHECKSUM_TAG = "PATCHSCAPE_CHECKSUM"  # of the cells that the recipe gives
LEGEND_TAG = "PATCHSCAPE_LEGEND"  # the codes and colours of a real map, and the connectivity
PLACE_TAG = "PATCHSCAPE_PLACE"  # the georeference of a picture that has no recipe
SEEDS_TAG = "PATCHSCAPE_SEEDS"  # that a map without a recipe was once generated with
VERSION_TAG = "PATCHSCAPE_VERSION"
SURFACE_TAG = "PATCHSCAPE_SURFACE"  # of a grey picture: its lowest and highest value, and its place

_DAMAGE = (InputError, KeyError, TypeError, ValueError, RecursionError)


NO_CELLS = "none"
"""The checksum of a landscape that its recipe does not give, because targets were missed."""


def checksum(cells: np.ndarray[Any, Any]) -> str:
    """The CRC-32 of cells as little-endian int16, to tell whether they were changed later."""
    with np.errstate(invalid="ignore"):
        return f"{zlib.crc32(np.ascontiguousarray(cells, '<i2').data):08x}"


def surface_tags() -> dict[str, str]:
    return {VERSION_TAG: __version__}


def stored_names(tags: Mapping[str, str]) -> list[str]:
    names = parse_json(tags.get(CLASSES_TAG, "[]").encode())
    return [checks.name(name, "A class name") for name in names] if checks.is_list(names) else []


def legend_tags(legend: Legend, connectivity: int) -> dict[str, str]:
    return {LEGEND_TAG: json.dumps({"legend": legend.to_list(), "connectivity": connectivity})}


def _legend_keys(tags: Mapping[str, str]) -> dict[str, Any]:
    data = parse_json(tags.get(LEGEND_TAG, "{}").encode())
    return checks.fields(data, LEGEND_TAG, ("legend", "connectivity"))


def stored_legend(tags: Mapping[str, str]) -> Legend:
    return Legend.from_list(_legend_keys(tags).get("legend", []))


def stored_connectivity(tags: Mapping[str, str]) -> int | None:
    """What the raster's patches were grown or read with, if patchscape wrote it."""
    found = _legend_keys(tags).get("connectivity") or StoredRecipe(tags).rule("connectivity")
    return found if found in (4, 8) else None


def seeds_in(recipe: Any) -> tuple[int, ...]:
    """The seeds of the terrains in a recipe's data, and in that of the start of its change."""
    seeds: set[int] = set()
    with suppress(*_DAMAGE, AttributeError):
        if "change" not in recipe or "model" in recipe["terrain"]:
            seeds |= {int(recipe["seed"]), int(recipe["terrain"].get("seed", recipe["seed"]))}
        seeds |= set(seeds_in(recipe["change"]["start"]["recipe"]))
    return tuple(sorted(seeds))


def stored_seeds(tags: Mapping[str, str]) -> tuple[int, ...]:
    with suppress(*_DAMAGE):
        if RECIPE_TAG in tags:
            return seeds_in(json.loads(tags[RECIPE_TAG]))
        return tuple(map(int, json.loads(tags[SEEDS_TAG])))
    return ()


def is_landscape(tags: Mapping[str, str]) -> bool:
    """Whether patchscape wrote the raster's classes."""
    return CLASSES_TAG in tags or CODES_TAG in tags


class StoredRecipe:
    """What a raster's recipe says of its cells. A fact that is missing or damaged is None."""

    def __init__(self, tags: Mapping[str, str]) -> None:
        self._data: Any = None
        with suppress(*_DAMAGE):
            self._data = json.loads(tags[RECIPE_TAG])

    def rule(self, key: str) -> int | None:
        with suppress(*_DAMAGE):
            return checks.whole(self._data["placement"][key], key)
        return None

    def areas(self) -> list[list[int]] | None:
        with suppress(*_DAMAGE):
            return [list(map(int, c["AREA"])) for c in self._data["structure"]["classes"]]
        return None

    def georeference(self) -> Georeference | None:
        with suppress(*_DAMAGE):
            return Georeference.from_dict(self._data["georeference"])
        return None

    def colours(self) -> Any:
        return self._data.get("colours", ()) if isinstance(self._data, dict) else ()


def check_against_recipe(grid: Raster) -> None:
    """Warn if the recipe in a raster does not give its cells. A GIS keeps tags through an edit."""
    expected = grid.tags.get(CHECKSUM_TAG)
    if expected == NO_CELLS:
        warn(
            "This is the closest landscape to targets that were not reached. "
            "Its recipe ends in that error, and does not give these cells."
        )
        return
    cells = grid.values
    if (coding := stored_coding(grid.tags)) is not None:
        cells = coding.decoded(grid)[0]
    elif grid.valid is not None:
        cells = np.where(grid.valid, cells, np.int16(NODATA))
    if expected is not None:
        is_unchanged = checksum(cells) == expected
    else:  # release 1 stored no checksum, but the classes' areas are known
        totals = map(sum, StoredRecipe(grid.tags).areas() or ())
        is_unchanged = all(np.count_nonzero(cells == v) == n for v, n in enumerate(totals))
    if not is_unchanged:
        warn(
            "Its cells were changed after they were made. "
            "Its recipe gives the landscape as it was before that."
        )
