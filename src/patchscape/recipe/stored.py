"""A recipe as JSON data. docs/files.md describes the format."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from ..change_plan import Change
from ..errors import InputError
from ..georeference import Georeference
from ..io.files import candidates, relative
from ..io.stored_classes import stored_items
from ..null_model import GROWN, NullModel, avoiding
from ..options import (
    GROWTH_OPTIONS,
    OPTIONS,
    SOLVING_OPTIONS,
    TERRAIN_OPTIONS,
    changed_options,
    first_version_for,
)
from ..proportions import Proportions
from ..rasters.extent import EXTENT_KEYS, extent_of
from ..rasters.own_terrain import OwnTerrain, stored_window
from ..rasters.warp import Warp
from ..structure import CONSTRAINED, Structure
from ..support import checks
from ..support.versions import format_version
from ..surfaces.declaration import Model
from ..targets import Targets
from ..targets.one_class import spatial_items
from ..targets.single import NoCellSize
from .parts import (
    SOURCES,
    avoids_its_seed,
    is_constrained,
    own_terrain,
    recipe_extent,
    source_of,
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
    "targets",
    *SOLVING_OPTIONS,
    "structure",
    "terrain",
    "placement",
    "georeference",
    "colours",
    "proportions",
    "null_model",
    "change",
)


def _stored_null_model(recipe: Recipe) -> NullModel | None:
    """Without the seeds that it avoids, unless they decide this recipe's terrain."""
    if recipe.null_model is None or (avoids_its_seed(recipe) and recipe.null_model.keep in GROWN):
        return recipe.null_model
    return avoiding(recipe.null_model, ())


def version_of_parts(recipe: Recipe) -> int:
    """The oldest version of the format that has every part of the recipe. Each says its own."""
    options = OPTIONS if recipe.targets else GROWTH_OPTIONS | TERRAIN_OPTIONS
    parts = recipe.targets or _stored_null_model(recipe) or source_of(recipe), own_terrain(recipe)
    return max(first_version_for(options, recipe), *map(format_version, parts))


def stored_form(recipe: Recipe, folder: Path | None, version: int) -> dict[str, Any]:
    """The recipe as plain data. A terrain's path is written relative to `folder`."""
    data: dict[str, Any] = {"format": FORMAT, "version": version, "seed": recipe.seed}
    extent = replace(
        recipe_extent(recipe), path=None
    )  # the mask itself, so that the recipe can travel
    if recipe.targets is not None:
        data |= {"targets": recipe.targets.replace(mask=extent).to_dict(), "spread": recipe.spread}
        data |= {k: _plain(v) for k, v in changed_options(SOLVING_OPTIONS, recipe).items()}
    if recipe.structure is not None:
        data["structure"] = {} if recipe.targets else extent.to_dict()
        data["structure"]["classes"] = [
            {"name": c.name, "AREA": list(c.areas), **({"IS_SQUARE": True} if c.is_square else {})}
            | stored_items(() if recipe.targets else spatial_items(c))
            for c in recipe.structure.classes
        ]
        if is_constrained(recipe):
            data["structure"]["notes"] = [CONSTRAINED]
    if recipe.proportions is not None:
        data["proportions"] = recipe.proportions.to_dict()
    if (null_model := _stored_null_model(recipe)) is not None:
        data["null_model"] = null_model.to_dict()
    if recipe.change is not None:
        data["change"] = recipe.change.to_dict()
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


def _plain(value: Any) -> Any:
    """With lists in place of tuples, as JSON gives them back."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return list(value) if isinstance(value, tuple) else value


def is_recipe(data: Any) -> bool:
    keys = {str(key).lower() for key in data} if isinstance(data, Mapping) else set()
    return bool(keys & {"format", *SOURCES})


def stored_fields(data: Any, folder: Path | None) -> dict[str, Any]:
    """The arguments of the recipe that this data describes, in any version of the format."""
    checks.version(data, "recipe", VERSION)
    if isinstance(data, Mapping) and not is_recipe(data):
        raise InputError("This is not a recipe: it has no format, targets or structure key.")
    keys = checks.fields(data, "The recipe", _KEYS)
    checks.choice(keys.get("format", FORMAT), "format", [FORMAT])
    fields: dict[str, Any] = {
        key: keys[key] for key in ("seed", *SOLVING_OPTIONS, "colours") if key in keys
    }
    fields |= checks.fields(keys.get("placement", {}), "placement", list(GROWTH_OPTIONS))
    fields |= _terrain(keys.get("terrain", {}), folder, may_be_none="change" in keys)
    if (where := keys.get("georeference")) is not None:
        fields["georeference"] = Georeference.from_dict(where)
    if "targets" in keys:
        fields["targets"] = placed_if_need_be(Targets.from_dict, keys["targets"], folder, where)
    if "proportions" in keys:
        fields["proportions"] = Proportions.from_dict(keys["proportions"], folder=folder)
    if "null_model" in keys:
        fields["null_model"] = NullModel.from_dict(keys["null_model"])
    if "change" in keys:
        fields["change"] = Change.from_dict(keys["change"])
    if "structure" in keys:
        stored = keys["structure"]
        if "targets" in keys and isinstance(stored, Mapping) and not stored.keys() & EXTENT_KEYS:
            stored = {**replace(extent_of(fields["targets"]), path=None).to_dict(), **stored}
        fields["structure"] = placed_if_need_be(Structure.from_dict, stored, folder, where)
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
