"""How values are pickled: through their stored form, so that no pickle depends on private parts.

A pickle names one function, `restore`, and holds plain data and other public values. The pickles of
release 1 held the objects as they were, and name modules that `moved` keeps importable.
"""

from __future__ import annotations

import copyreg
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from .changes import Trajectory
from .changes.plan import Change, as_in_release_2, has_corrected_steps
from .changes.step import Step, restored_step, stored_step
from .georeference import Georeference
from .io.legend import Legend
from .io.raster import Raster
from .landscape import (
    Landscape,
    account_of,
    checksum_as_made,
    earlier_seeds,
    legend_of,
    terrain_raster,
)
from .nulls.result import NullTest, restored_test, stored_test
from .options import OPTIONS, SOLVING_OPTIONS, SolvingOptions, changed_options
from .proportions import Proportions
from .rasters.extent import extent_of, with_extent
from .rasters.own_terrain import OwnTerrain, stored_window
from .recipe import Recipe, exact_recipe, fields_of, has_drawn_seed, version_of
from .recipe.corrections import CORRECTED_IN
from .series.plan import Series, base_recipe, restored_series, stored_plan, was_given_a_seed
from .sources import source_fields
from .structure import ClassStructure, Structure, solved_with
from .support import checks
from .support.frozen import with_fields
from .support.notices import collecting
from .support.versions import format_version
from .surfaces.declaration import Model
from .targets import ClassTargets, Targets
from .walking import Walks

Data = dict[str, Any]

VERSION = 3
"""The newest version. A value is pickled in the oldest that can hold it."""
_LANDSCAPE_FIELDS = [
    "array",
    "names",
    "georeference",
    "connectivity",
    "recipe",
    "attempts",
    "kernel",
    "repaired",
]


def _path_as_text(path: Path | None) -> str | None:
    """Linux cannot unpickle a path of Windows."""
    return None if path is None else path.as_posix()


def _store_with_mask(value: Any) -> Data:
    """The mask's cells travel too, since its file may not be where the pickle is opened."""
    extent = extent_of(value)
    stored = with_extent(value, replace(extent, path=None)).to_dict()
    return {"stored": stored, "mask_path": _path_as_text(extent.path)}


def _restore_with_mask(kind: Any, data: Data) -> Any:
    value = kind.from_dict(data["stored"])
    if data["mask_path"] is None:
        return value
    return with_extent(value, replace(extent_of(value), path=Path(data["mask_path"])))


def _store_structure(structure: Structure) -> Data:
    options = solved_with(structure)
    data = _store_with_mask(structure) | {"targets": structure.targets, "spread": None}
    if options is not None:
        data |= {"spread": options.spread, **changed_options(SOLVING_OPTIONS, options)}
    return data


def _restore_structure(data: Data) -> Any:
    structure = _restore_with_mask(Structure, data)
    given = {name: data[name] for name in SOLVING_OPTIONS if name in data}
    options = None if data["spread"] is None else SolvingOptions(**given)
    return with_fields(structure, targets=data["targets"], _solved_with=options)


def _store_patches(patches: ClassStructure) -> Data:
    keys = ("name", "areas", "is_square", "spatial")
    return {key: getattr(patches, key) for key in keys}


def _store_raster(raster: Raster) -> Data:
    return {
        "values": raster.values,
        "valid": raster.valid,
        "georeference": raster.georeference,
        "path": _path_as_text(raster.path),
        "tags": dict(raster.tags),
        "literal": raster.literal,
    } | ({"window": list(raster.window)} if raster.window else {})


def _restore_raster(data: Data) -> Raster:
    path, window = data["path"] and Path(data["path"]), stored_window(data.get("window"))
    fields: Data = {**data, "path": path, "window": window}
    return Raster(**fields)


def _store_recipe(recipe: Recipe) -> Data:
    """Its arguments, since its JSON holds only the fingerprint of a terrain, and not the cells."""
    changed = changed_options(OPTIONS, recipe)
    fields = {
        name: value
        for name, value in fields_of(recipe).items()
        if name not in OPTIONS or name in changed or OPTIONS[name].since == 1
    }
    for name, source in source_fields().items():
        if source.since > 1 and fields[name] is None:  # an earlier release does not know it
            del fields[name]
    data = {"fields": fields, "seed_was_drawn": has_drawn_seed(recipe)}
    return data | ({"version": version} if (version := version_of(recipe)) >= CORRECTED_IN else {})


def _store_change(plan: Change) -> Data:
    is_corrected = has_corrected_steps(plan) and not plan._predates_corrections  # noqa: SLF001
    return plan.to_dict() | ({"version": CORRECTED_IN} if is_corrected else {})


def _restore_change(data: Data) -> Change:
    plan = Change.from_dict({key: part for key, part in data.items() if key != "version"})
    return plan if "version" in data else as_in_release_2(plan)


def _restore_recipe(data: Data) -> Recipe:
    return exact_recipe(data["fields"], data["seed_was_drawn"], data.get("version", 1))


def _store_landscape(landscape: Landscape) -> Data:
    data: Data = {
        "fields": {key: getattr(landscape, key) for key in _LANDSCAPE_FIELDS},
        "terrain": None if landscape.terrain is None else terrain_raster(landscape),
        "checksum": checksum_as_made(landscape),
    }
    data |= {"account": account_of(landscape)} if account_of(landscape) else {}
    data |= {"seeds": seeds} if (seeds := earlier_seeds(landscape)) else {}
    return data | ({"legend": legend_of(landscape).to_list()} if legend_of(landscape) else {})


def _restore_landscape(data: Data) -> Landscape:
    recipe = data["fields"]["recipe"]
    return Landscape(
        **data["fields"],
        _structure=recipe and recipe.structure,
        _surface=data["terrain"],
        _checksum=data["checksum"],
        _legend=Legend.from_list(data.get("legend", [])),
        _account=data.get("account"),
        _earlier_seeds=data.get("seeds", ()),
    )


def _store_series(series: Series) -> Data:
    plan = stored_plan(series)
    return {"plan": plan, "recipe": base_recipe(series), "seeded": was_given_a_seed(series)}


_FORMS: dict[str, tuple[type, Callable[[Any], Data], Callable[[Data], Any]]] = {
    "georeference": (Georeference, Georeference.to_dict, Georeference.from_dict),
    "model": (Model, Model.to_dict, Model.from_dict),
    "class targets": (ClassTargets, ClassTargets.to_dict, lambda data: ClassTargets(**data)),
    "class structure": (ClassStructure, _store_patches, lambda data: ClassStructure(**data)),
    "targets": (Targets, _store_with_mask, lambda data: _restore_with_mask(Targets, data)),
    "proportions": (Proportions, _store_with_mask, lambda d: _restore_with_mask(Proportions, d)),
    "step": (Step, stored_step, restored_step),
    "change": (Change, _store_change, _restore_change),
    "trajectory": (
        Trajectory,
        lambda value: {"landscapes": value.landscapes},
        lambda data: Trajectory(**data),
    ),
    "walks": (Walks, lambda value: dict(vars(value)), lambda data: Walks(**data)),
    "structure": (Structure, _store_structure, _restore_structure),
    "raster": (Raster, _store_raster, _restore_raster),
    "terrain": (OwnTerrain, OwnTerrain.to_dict, OwnTerrain.from_dict),
    "recipe": (Recipe, _store_recipe, _restore_recipe),
    "landscape": (Landscape, _store_landscape, _restore_landscape),
    "null test": (NullTest, stored_test, restored_test),
    "series": (Series, _store_series, lambda data: restored_series(**data)),
}
"""For each name in a pickle: the class, how a value is stored, and how it is made again.

The value of a source that is not listed is stored by its `to_dict`.
"""


def restore(form: str, version: int, data: Data) -> Any:
    """The value that a pickle holds. Pickles name this function, so it must stay where it is."""
    checks.version({"version": version}, "pickle", VERSION)
    with collecting():  # the value gave its warnings when it was first made
        return _FORMS[form][2](data)


def _version_for(form: str, value: Any, data: Data) -> int:
    """So that an older patchscape refuses the pickle, and does not pass over what is new in it."""
    if form == "series":
        return int(data["plan"]["version"])
    if form in ("recipe", "change") and "version" in data:
        return int(data["version"])
    if form == "raster" and "window" in data:
        return 3
    if form == "landscape":
        return max(format_version(legend_of(value)), 2 if data["terrain"] is None else 1)
    if isinstance(value, Trajectory | Walks | NullTest):
        return 2
    since = [s.since for field, s in source_fields().items() if isinstance(value, s.fields[field])]
    if (declared := max([format_version(value), *since])) > 1:
        return declared
    names = {"recipe": data.get("fields", ()), "structure": data}.get(form, ())
    return max((OPTIONS[name].since for name in names if name in OPTIONS), default=1)


def _register(form: str, kind: type, store: Callable[[Any], Data]) -> None:
    def reduced(value: Any) -> tuple[Any, ...]:
        data = store(value)
        return restore, (form, _version_for(form, value, data), data)

    copyreg.pickle(kind, reduced)


def set_up() -> None:
    """Tell `pickle` of the stored forms."""
    for field, source in source_fields().items():
        kind = source.fields[field]
        _FORMS.setdefault(field.replace("_", " "), (kind, kind.to_dict, kind.from_dict))
    for form, (kind, store, _) in _FORMS.items():
        _register(form, kind, store)
