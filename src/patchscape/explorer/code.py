"""A recipe as a Python script. Users' text enters it only through repr."""

from __future__ import annotations

import math
import textwrap
from contextlib import suppress
from typing import Any

from ..errors import PatchscapeError
from ..placement.rules import Rules
from ..recipe import Recipe
from ..solver import solve
from ..targets import ClassTargets
from .state import frame_keys

_ALWAYS_SHOWN = ("terrain_dependency", "min_distance", "connectivity")


def _call(name: str, arguments: dict[str, str]) -> str:
    lines = "".join(f"{key}={value},\n" for key, value in arguments.items())
    return f"{name}(\n{textwrap.indent(lines, '    ')})"


def _listed(items: list[str]) -> str:
    return "[\n" + textwrap.indent("".join(f"{item},\n" for item in items), "    ") + "]"


def _bounds(value: Any) -> str:
    if isinstance(value, bool):
        return repr(value)
    return repr(
        value[0] if value[0] == value[1] else tuple(None if b == math.inf else b for b in value)
    )


def _class_targets(c: ClassTargets) -> str:
    return f"ps.ClassTargets({c.name!r}{''.join(f', {k}={_bounds(v)}' for k, v in c._items)})"


def _areas(areas: tuple[int, ...]) -> str:
    lines = textwrap.wrap(", ".join(map(str, areas)), 80)
    return "[" + "".join(f"\n    {line}" for line in lines) + "\n]"


def _solves_to_its_structure(recipe: Recipe) -> bool:
    """Not so where the structure was solved with another seed, or under constraints."""
    with suppress(PatchscapeError):
        return recipe.targets is not None and recipe.structure == solve(
            recipe.targets, rng=recipe.seed, spread=recipe.spread, time_limit=1, progress=False
        )
    return False


def python_code(recipe: Recipe, solved: bool) -> str:
    """The script for a result's recipe. `solved` says that its own seed gave its structure."""
    targets, structure, where = recipe.targets, recipe.structure, recipe.georeference
    assert structure is not None
    assert where is not None
    lines, grid = ["import patchscape as ps", ""], {"shape": repr(structure.shape)}
    if structure.mask is not None:
        packed, (rows, cols) = frame_keys(structure._frame)["mask"], structure.shape
        lines[0] = "import base64\nimport zlib\n\nimport numpy as np\n\n" + lines[0]
        lines += [
            f"packed = zlib.decompress(base64.b64decode({packed!r}))",
            f"mask = np.unpackbits(np.frombuffer(packed, 'uint8'), count={rows * cols})",
        ]
        grid = {"mask": f"mask.reshape({rows}, {cols})"}
    if targets is not None and (solved or _solves_to_its_structure(recipe)):
        grid["classes"] = _listed([_class_targets(c) for c in targets.classes])
        if targets.NON_FOCAL_PLAND is not None:
            grid["NON_FOCAL_PLAND"] = _bounds(targets.NON_FOCAL_PLAND)
        lines += [
            f"targets = {_call('ps.Targets', grid)}",
            f"structure = ps.solve(targets, spread={recipe.spread!r}, rng={recipe.seed})",
        ]
    else:
        grid["classes"] = _listed([
            f"ps.ClassStructure({c.name!r}, {_areas(c.areas)}{', is_square=True' * c.is_square})"
            for c in structure.classes
        ])  # fmt: skip
        lines.append(f"structure = {_call('ps.Structure', grid)}")

    options = {"roughness": repr(recipe.roughness)}
    if recipe.terrain is not None:
        path = recipe.terrain.path
        lines.append(
            f"terrain = {path.name!r}  # put this file in the working folder"
            if path
            else "# Set `terrain` to the array that you gave the explorer."
        )
        options = {"terrain": "terrain"}
    elif recipe.terrain_seed is not None:
        arguments = f"structure.shape, {recipe.roughness!r}, rng={recipe.terrain_seed}"
        options = {"terrain": f"ps.models.diamond_square({arguments})"}
    if recipe.invert_terrain:
        options["invert_terrain"] = "True"
    for key, usual in vars(Rules()).items():
        if getattr(recipe, key) != usual or key in _ALWAYS_SHOWN:
            options[key] = repr(getattr(recipe, key))
    options |= {"georeference": f"ps.{where!r}", "rng": str(recipe.seed)}
    call = _call("ps.generate", options).replace("(\n", "(\n    structure,\n", 1)
    return "\n".join([*lines, f"landscape = {call}", ""])
