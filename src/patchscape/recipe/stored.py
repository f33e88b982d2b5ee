"""A recipe as JSON data. docs/files.md describes the format."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from ..errors import InputError
from ..georeference import Georeference
from ..io.files import candidates, relative
from ..options import (
    GROWTH_OPTIONS,
    OPTIONS,
    SOLVING_OPTIONS,
    TERRAIN_OPTIONS,
    first_version_for,
)
from ..rasters.own_terrain import OwnTerrain, stored_window
from ..rasters.warp import Warp
from ..sources import all_sources, source_fields, source_for
from ..support import checks
from ..support.versions import format_version
from ..surfaces.declaration import Model
from ..targets.single import NoCellSize
from .parts import (
    own_terrain,
    terrain_model,
)

if TYPE_CHECKING:
    from . import Recipe

T = TypeVar("T")

FORMAT = "patchscape-recipe"
VERSION = 3
"""The newest version. A recipe is written in the oldest that can hold it."""
_KEYS = (
    "format",
    "version",
    "seed",
    *SOLVING_OPTIONS,
    "terrain",
    "placement",
    "georeference",
    "colours",
)


def version_of_parts(recipe: Recipe) -> int:
    """The oldest version of the format that has every part of the recipe. Each says its own."""
    options = OPTIONS if recipe.targets else GROWTH_OPTIONS | TERRAIN_OPTIONS
    of_parts = source_for(recipe).version(recipe), format_version(own_terrain(recipe))
    return max(first_version_for(options, recipe), *of_parts)


def stored_form(recipe: Recipe, folder: Path | None, version: int) -> dict[str, Any]:
    """The recipe as plain data. A terrain's path is written relative to `folder`."""
    data: dict[str, Any] = {"format": FORMAT, "version": version, "seed": recipe.seed}
    data |= source_for(recipe).to_data(recipe)
    terrain: dict[str, Any] = {}
    if own := own_terrain(recipe):
        terrain = {"raster": own.path and relative(own.path, folder), "sha256": own.sha256}
        terrain |= {"resample": True} if recipe.resample_terrain else {}
        terrain |= own.fitting()
    elif model := terrain_model(recipe):
        terrain = model.to_dict() | (
            {} if recipe.terrain_seed is None else {"seed": recipe.terrain_seed}
        )
    data["terrain"] = {**terrain, "invert": recipe.invert_terrain}
    data["placement"] = {
        name: getattr(recipe, name)
        for name, option in GROWTH_OPTIONS.items()
        if option.since <= version
    }
    if recipe.georeference is not None:
        data["georeference"] = recipe.georeference.to_dict()
    if recipe.colours:
        data["colours"] = list(recipe.colours)
    return data


def is_recipe(data: Any) -> bool:
    keys = {str(key).lower() for key in data} if isinstance(data, Mapping) else set()
    return bool(keys & {"format", *source_fields()})


def stored_fields(data: Any, folder: Path | None) -> dict[str, Any]:
    """The arguments of the recipe that this data describes, in any version of the format."""
    checks.version(data, "recipe", VERSION)
    if isinstance(data, Mapping) and not is_recipe(data):
        raise InputError("This is not a recipe: it has no format, targets or structure key.")
    keys = checks.fields(data, "The recipe", (*_KEYS, *source_fields()))
    checks.choice(keys.get("format", FORMAT), "format", [FORMAT])
    fields: dict[str, Any] = {
        key: keys[key] for key in ("seed", *SOLVING_OPTIONS, "colours") if key in keys
    }
    fields |= checks.fields(keys.get("placement", {}), "placement", list(GROWTH_OPTIONS))
    sources = [source for source in all_sources() if source.fields.keys() & keys.keys()]
    may_be_none = any(not source.has_usual_terrain for source in sources)
    fields |= _terrain(keys.get("terrain", {}), folder, may_be_none)
    if (where := keys.get("georeference")) is not None:
        fields["georeference"] = Georeference.from_dict(where)
    for source in sources:
        fields |= source.from_data(keys, folder)
    return fields


def placed_if_need_be(parse: Callable[..., T], data: Any, folder: Path | None, where: Any) -> T:
    """Targets in hectares that do not know their cell size take it from this georeference."""
    try:
        return parse(data, folder=folder)
    except NoCellSize:
        if not where:
            raise
    others = {key: value for key, value in data.items() if key.strip().lower() != "georeference"}
    return parse({**others, "georeference": where}, folder=folder)


def _terrain(data: Any, folder: Path | None, may_be_none: bool) -> dict[str, Any]:
    if not isinstance(data, Mapping):
        raise InputError(f"terrain must be an object with keys, but is {checks.shown(data)}.")
    keys = {str(key).strip().lower(): value for key, value in data.items()}
    fields = {"invert_terrain": keys.pop("invert", None) or False}
    fields["resample_terrain"] = keys.pop("resample", None) or False
    if may_be_none and not keys:
        return fields
    if not keys.keys() & {"raster", "sha256"}:
        return {**fields, "terrain_seed": keys.pop("seed", None), "terrain": Model.from_dict(keys)}
    keys = {key: value for key, value in keys.items() if value is not None}
    warp = Warp.from_dict(keys.pop("warp")) if "warp" in keys else None
    window = stored_window(keys.pop("window", None))
    if extra := sorted(keys.keys() - {"raster", "sha256"}):
        raise InputError(f"terrain cannot have both a raster and a {extra[0]}. Remove one.")
    digest = checks.text(keys["sha256"], "sha256").lower() if "sha256" in keys else None
    if digest is not None and not re.fullmatch("[0-9a-f]{64}", digest):
        raise InputError(f"The terrain's sha256 is damaged: {checks.shown(digest)}.")
    places = candidates(keys["raster"], folder, "The terrain") if "raster" in keys else []
    return {**fields, "terrain": OwnTerrain(None, digest, tuple(places), window).warped(warp)}
