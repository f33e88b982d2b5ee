"""A teacher's presets, in a folder. docs/site.md describes the files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .. import documents
from ..errors import InputError
from ..georeference import Georeference
from ..indices import NON_FOCAL
from ..io.files import PathLike, as_path, locate
from ..io.jsontext import write_json
from ..options import OPTIONS, SPREAD_OPTIONS
from ..output.export import save_terrain, terrain_suffix
from ..recipe import Recipe
from ..recipe.parts import own_terrain
from ..support import checks
from ..targets import Target, area_targets, spatial_targets
from .presets import Preset
from .start import starting_recipe

_OTHER_CONTROLS = [
    "roughness",
    "seed",
    "size",
    "georeference",
    "classes",
    "load",
    "model",
    "metrics",
    "sweep",
    "null_test",
    "change",
    "stages",
    "way",
    "amount",
    "time",
    "course",
]
CONTROLS = (*(name for name, option in OPTIONS.items() if option.panel), *_OTHER_CONTROLS)
_KEYS = ("name", "about", "instructions", "recipe", "shown", "locked")


def read_presets(folder: PathLike) -> list[Preset]:
    """Each JSON file of the folder, in the order of their names."""
    path = as_path(folder, "The folder of presets")
    files = sorted(f for f in path.glob("*.[jJ][sS][oO][nN]") if not f.name.startswith("."))
    if not files:
        raise InputError(f"The folder of presets, {path}, is missing or holds no JSON file.")
    found = [
        documents.read(file, lambda data, folder, name=file.stem: _preset(data, folder, name))
        for file in files
    ]
    names = [preset.name for preset in found]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"Two presets are named {twice}. Links need each name to be its own.")
    return found


def _preset(data: Any, folder: Path, stem: str) -> Preset:
    plain = not isinstance(data, dict) or "recipe" not in map(str.lower, data)
    keys = {"recipe": data} if plain else checks.fields(data, "The preset", _KEYS)
    source = keys.get("recipe")
    if isinstance(source, str):
        document = documents.read(locate(source, folder, "recipe"), documents.any_document)
    else:
        document = documents.any_document(source, folder=folder)
    recipe = starting_recipe(document, None, None, {})
    if (own := own_terrain(recipe)) is not None:
        own.raster()
    name, about, instructions = (_text(keys, key) for key in _KEYS[:3])
    preset = Preset(name or stem, about, recipe, instructions)
    return lesson(preset, keys.get("shown"), keys.get("locked", ()))


def lesson(preset: Preset, shown: Any = None, locked: Any = ()) -> Preset:
    """The preset with only some controls on show, or some locked."""
    known = _controls(preset.recipe)
    fixed, hidden = _named(locked, known, "locked"), set[str]()
    if shown is not None:
        hidden = set().union(*known.values()) - _named(shown, known, "shown") - fixed
    if fixed or hidden:  # either would let a student undo the other locks
        fixed |= {"load"} - hidden
        if (fixed | hidden) & known["targets"]:
            fixed |= {"classes"} - hidden
    return preset._replace(hidden=(*sorted(hidden),), locked=(*sorted(fixed),))


def _text(keys: dict[str, Any], key: str) -> str:
    """Text, or a list of paragraphs."""
    value = keys.get(key) or []
    return "\n".join(checks.text(line, key) for line in checks.listed(value))


def _controls(recipe: Recipe) -> dict[str, set[str]]:
    """The names that a teacher may use, each with the explorer's names for those controls."""
    known = {name: {name} for name in CONTROLS} | {"targets": set[str]()}
    known["spread"] = {name for name in SPREAD_OPTIONS if name in CONTROLS}
    for target in _targets(recipe):
        own = NON_FOCAL.key if target.class_index is None else f"{target.class_index}.{target.key}"
        typed = f"{target.class_name}.{target.key}" if target.class_name else own
        for name in (typed, own, "targets"):
            known.setdefault(name, set()).add(own)
    for position, name in enumerate(recipe.proportions.names if recipe.proportions else ()):
        for typed in (f"{name}.weight", f"{position}.weight", "targets"):
            known.setdefault(typed, set()).add(f"{position}.weight")
    return known


def _targets(recipe: Recipe) -> list[Target]:
    source = recipe.targets or recipe.structure
    spatial = spatial_targets(source) if source else []
    return [*(area_targets(recipe.targets) if recipe.targets else ()), *spatial]


def _named(names: Any, known: dict[str, set[str]], what: str) -> set[str]:
    controls = set[str]()
    for value in checks.listed(names):
        if (name := checks.text(value, f"Each of {what}")) not in known:
            raise InputError(f"{what} names no control in {name}: {checks.suggestion(name, known)}")
        controls |= known[name]
    return controls


def write_presets(presets: Sequence[Preset], folder: Path) -> None:
    """The presets with their terrains, in a form that needs no other file and no GDAL."""
    for number, preset in enumerate(presets):
        data = preset.recipe.to_dict()
        if (terrain := own_terrain(preset.recipe)) is not None and terrain.path:
            grid = terrain.raster()
            name = Path(f"{number:04}", terrain.path.stem + terrain_suffix(grid))
            (folder / name).parent.mkdir()
            save_terrain(grid, grid.georeference or Georeference(), folder / name)
            data["terrain"]["raster"] = name.as_posix()
        shown = set().union(*_controls(preset.recipe).values()) - set(preset.hidden)
        words = {key: getattr(preset, key) for key in _KEYS[:3]}
        rules = {"shown": sorted(shown), "locked": list(preset.locked)}
        write_json(folder / f"{number:04}.json", {**words, **rules, "recipe": data})
