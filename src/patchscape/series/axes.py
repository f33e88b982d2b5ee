"""What a series varies: a control of the recipe, and the values that it takes."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import Any

from ..edge_targets import CAPS, SHARED, SPATIAL, changed_spatial, is_spatial
from ..errors import InputError
from ..indices import DEFINITIONS, FLAGS, NON_FOCAL, refuse_metric
from ..models import Model
from ..null_model import NULL_OPTIONS, on_rung
from ..options import GROWTH_OPTIONS, OPTIONS, SOLVING_OPTIONS
from ..proportions import Proportions
from ..rasters.class_lookup import ClassLookup
from ..recipe import Recipe, with_rules_of
from ..recipe.parts import recipe_extent, source_of, terrain_model
from ..structure import Structure
from ..support import checks
from ..support.frozen import with_fields
from ..support.limits import MAX_SERIES_VALUES
from ..support.notices import collecting
from ..support.units import units_of, with_unit
from ..targets.one_class import class_position
from .axis_units import in_unit, without_thousands, without_unit
from .changing import VARIED, varied_change

VARIED_OPTIONS = tuple(name for name in OPTIONS if name not in ("resample_terrain", "spread_like"))
_SIDES = ("nbRows", "nbCols")


def _decimal(value: Any, what: str) -> Decimal:
    return Decimal(repr(checks.number(value, what)))


def _plain(value: Any, what: str) -> Any:
    """One value as JSON holds it. In text, "10..20" is a pair."""
    if isinstance(value, str) and ".." in value:
        value = [end.strip() or None for end in value.split("..")]
    if checks.is_list(value):
        if len(value) != 2:
            raise InputError(f"{what} cannot be {checks.shown(value)}: a range has two ends.")
        return tuple(None if e in (None, float("inf")) else checks.number(e, what) for e in value)
    if value is None or str(value).strip().lower() == "none":
        return None
    if str(value).strip().lower() in ("true", "false"):
        return checks.flag(str(value).strip(), what)
    if isinstance(value, str) and re.fullmatch("[A-Za-z][A-Za-z_0-9]*", value.strip()):
        return value.strip()
    return checks.number(value, what)


def _steps(text: str, what: str) -> Iterable[Any]:
    """START:END:STEP in decimal arithmetic, so that 0:1:0.01 holds 0.07, and ends on 1."""
    if ":" not in text:
        return [text]
    parts = [_decimal(part, what) for part in text.split(":")]
    if len(parts) > 3:
        raise InputError(f"{what} must be START:END:STEP, but is {checks.shown(text)}.")
    start, end, step = (*parts, Decimal(1))[:3]
    if not step or (end - start) / step < 0:
        raise InputError(f"{what}: steps of {step} do not lead from {start} to {end}.")
    return (start + i * step for i in range(int((end - start) / step) + 1))


def values_in_text(text: str, key: str) -> list[Any]:
    """The values of a target, as `vary` takes them in text, each with its unit."""
    plain, unit = without_unit(without_thousands(text, key, key), key, key)
    values = (value for item in plain.split(",") for value in _steps(item, key))
    return [with_unit(_plain(value, key), unit) for value in islice(values, MAX_SERIES_VALUES)]


def _is_span(values: Any) -> bool:
    """Two words, two flags or two ranges are levels, even in a tuple."""
    if not isinstance(values, tuple) or len(values) != 2:
        return False
    ends = [_plain(value, "Each end of a range") for value in values]
    return not any(isinstance(end, str | bool | tuple) for end in ends)


@dataclass(frozen=True)
class Axis:
    """`name` is the column. `part` is "option", "terrain", "side", "weight", "target", "rung" or
    "change".

    In a Latin hypercube, an axis can be a span: it takes any number between its two `values`.
    """

    name: str
    part: str
    position: int | None
    key: str
    values: tuple[Any, ...]
    tolerance: str | None
    is_span: bool = False
    unit: str = ""  # of a target's values and tolerance, as it was typed

    @classmethod
    def of(
        cls, recipe: Recipe, name: Any, values: Any, tolerance: Any, spans: bool = False
    ) -> Axis:
        """With `spans`, a tuple of two numbers, or one range as text, is a span."""
        name = checks.text(name, "What to vary").strip()
        control, what = _control(recipe, name), f"Each value of {name}"
        if isinstance(values, str):
            values, *slack = re.split(r"±|\+/?-", values, maxsplit=1)
            if slack and tolerance is not None:
                raise InputError(f"{name} has two tolerances. Remove one.")
            tolerance = slack[0] if slack else tolerance
        unit = ""
        if isinstance(values, str):
            values = without_thousands(values, control[2], name)
        if control[0] == "target" or (units_of(control[2]) and control[0] in ("option", "change")):
            values, unit = without_unit(values, control[2], name)
        is_one_item = spans and isinstance(values, str) and "," not in values
        if is_one_item and len(ends := re.split(r"\.\.|:", values)) == 2:
            values = tuple(end.strip() or None for end in ends)
        is_span = spans and _is_span(values)
        if isinstance(values, str):
            values = [_steps(item, what) for item in values.split(",")]
        else:
            values = [values if isinstance(values, Iterable) else [values]]
        flat = islice((v for part in values for v in part), MAX_SERIES_VALUES + 1)
        plain = tuple(_plain(value, what) for value in flat)
        if not 1 <= len(plain) <= MAX_SERIES_VALUES:
            raise InputError(f"{name} must take 1 to {MAX_SERIES_VALUES:,} values.")
        if tolerance is not None:
            if control[0] != "target" or control[2] in (*FLAGS, *CAPS):
                raise InputError(f"{name} cannot have a tolerance: only a target's range can.")
            text = str(tolerance).strip()
            text = text if text.endswith("%") else str(in_unit(text, unit, control[2], name))
            size = checks.number(text.removesuffix("%"), f"The tolerance of {name}", 0)
            tolerance = f"{size}%" if text.endswith("%") else str(size)
        return cls(name, *control, plain, tolerance, is_span, unit)

    def setting(self, value: Any) -> Any:
        """A value with the tolerance around it, and with its unit."""
        if self.tolerance is None or value is None:
            return with_unit(value, self.unit)
        size, ends = Decimal(self.tolerance.removesuffix("%")), []
        for sign, end in zip((-1, 1), value if checks.is_list(value) else [value] * 2, strict=True):
            if end is not None:
                exact = _decimal(end, self.name)
                end = max(exact + sign * (exact * size / 100 if "%" in self.tolerance else size), 0)
            ends.append(end)
        return with_unit(ends, self.unit)

    def label(self, value: Any) -> Any:
        """A value as the table shows it."""
        if isinstance(value, tuple):
            return "..".join("" if end is None else str(end) for end in value)
        return value


def class_and_key(classes: ClassLookup, text: str) -> tuple[int, str]:
    """The two parts of "forest.MESH". A class can also be given by its number."""
    owner, _, key = text.rpartition(".")
    if owner not in classes.names and re.fullmatch("[0-9]{1,15}", owner):
        with collecting():
            [value] = classes.values_of(owner)
        if value < len(classes.names) or not classes.is_by_code:
            return class_position(classes.names, int(value)), key
    return class_position(classes.names, owner), key


def _control(recipe: Recipe, name: str) -> tuple[str, int | None, str]:
    owner, dot, key = name.rpartition(".")
    if name.lower().replace("-", "_") == "spread_like":
        raise InputError(
            "spread_like cannot be varied, since a table cannot show it. Give it to the recipe, "
            "and make one series for each real map."
        )
    if SHARED not in name.upper() and owner != "terrain":
        refuse_metric(key, f"{name} cannot be varied")
    model, names = terrain_model(recipe), source_of(recipe).names
    classes = ClassLookup(names, recipe_extent(recipe).legend)
    own = dict.fromkeys(VARIED_OPTIONS, "option") | dict.fromkeys(_SIDES, "side")
    own |= {NON_FOCAL.key: "target", "keep": "rung"} | dict.fromkeys(VARIED, "change")
    position, parameters = None, ("model", *(model.parameters if model else ()))
    if not dot:
        known = [
            *own,
            *(f"{each}.{key.upper()}" for each in names if key.upper() in DEFINITIONS | SPATIAL),
        ]
        if (key := next((k for k in own if k.lower() == name.lower().replace("-", "_")), "")) == "":
            raise InputError(f"{name} cannot be varied: {checks.suggestion(name, known)}")
        part = own[key]
    elif shared := re.fullmatch(rf"(.+?)\.{SHARED}\.(.+)", name, re.IGNORECASE | re.DOTALL):
        position = class_and_key(classes, f"{shared[1]}.")[0]
        part, key = "target", f"{SHARED}.{shared[2]}"
    elif owner == "terrain" and (owner not in names or key.lower() in parameters):
        part, key = "terrain", key.lower()
    else:
        position, key = class_and_key(classes, name)
        part = "weight" if key.lower() == "weight" else "target"
        key = "weight" if part == "weight" else key.upper()
    needs = {
        "a recipe with targets": part == "target"
        and not (recipe.change and position is not None)
        and not (recipe.targets or (recipe.structure and is_spatial(key))),
        "a null model": part == "rung" and recipe.null_model is None,
        "a recipe without a null model": recipe.null_model is not None
        and (part == "side" or (key in GROWTH_OPTIONS and key not in NULL_OPTIONS)),
        "a change": part == "change" and recipe.change is None,
        "a recipe without a change": recipe.change is not None
        and (part == "side" or key in {*GROWTH_OPTIONS, "roughness"} - {"terrain_dependency"})
        and part != "terrain",
        "a classified surface": part == "weight" and recipe.proportions is None,
        "a terrain that is a model": part == "terrain" and model is None,
        "the diamond-square terrain": name.lower() == "roughness" and recipe.terrain is not None,
        "targets to solve": part == "option" and key in SOLVING_OPTIONS and recipe.targets is None,
        "patches to grow": recipe.proportions is not None
        and key in GROWTH_OPTIONS
        and GROWTH_OPTIONS[key].needs_growth,
    }
    for need, lacking in needs.items():
        if lacking:
            raise InputError(f"{name} cannot be varied here: it needs {need}.")
    return part, position, key


def applied(recipe: Recipe, choices: Iterable[tuple[Axis, Any]]) -> Recipe:
    """The recipe with one value of each axis. They are set together, as one may limit another."""
    changes: dict[str, Any] = {}
    terrain: dict[str, Any] = {}
    of_change: dict[str, Any] = {}
    targets, shares, shape = recipe.targets, recipe.proportions, list(recipe_extent(recipe).shape)
    weights = list(shares.weights) if shares else []
    patches = list(recipe.structure.classes) if recipe.structure else []
    class_changes: dict[int, dict[str, Any]] = {}
    for axis, value in choices:
        if axis.part in ("option", "terrain"):
            (changes if axis.part == "option" else terrain)[axis.key] = axis.setting(value)
        elif recipe.null_model and axis.part == "rung":
            changes["null_model"] = on_rung(recipe.null_model, value)
        elif axis.part == "change":
            of_change[axis.key] = axis.setting(value)
        elif axis.part == "side":
            shape[_SIDES.index(axis.key)] = value
        elif axis.part == "weight":
            weights[axis.position or 0] = value
        elif targets and axis.position is None:
            targets = targets.replace(NON_FOCAL_PLAND=axis.setting(value))
        elif axis.position is not None:
            class_changes.setdefault(axis.position, {})[axis.key] = axis.setting(value)
    if recipe.change is not None:
        changes["change"] = varied_change(recipe.change, of_change, class_changes)
        class_changes = {}
    for position, wanted in class_changes.items():
        if targets:
            targets = targets.replace_class(position, **wanted)
        else:
            old = patches[position]
            spatial = changed_spatial(old.spatial, wanted, old.name)
            patches[position] = with_fields(old, _spatial=spatial)
    if terrain and (model := terrain_model(recipe)):
        kept = model.to_dict() if terrain.get("model", model.name) == model.name else {}
        parameters = kept | terrain
        if "roughness" in changes:  # it is the diamond-square terrain's, whichever axis set that
            roughness = changes.pop("roughness")
            if parameters.get("model") == "diamond_square" and "roughness" not in terrain:
                parameters["roughness"] = roughness
        changes["terrain"] = Model.from_dict(parameters)
    resized = tuple(shape) != recipe_extent(recipe).shape
    mask = recipe_extent(recipe).resized(shape)
    if shares:
        # A matrix takes what the classes give up, so that percentages stay percentages.
        freed = sum(_decimal(w, "A weight") for w in (*shares.weights, shares.matrix))
        matrix = (
            max(freed - sum(_decimal(w, "A weight") for w in weights), 0) if shares.matrix else 0
        )
        classes = list(zip(shares.names, weights, strict=True))
        changes["proportions"] = Proportions(
            shape, classes, matrix=float(matrix), exact=shares.exact, mask=mask
        )
    elif targets:
        changes["targets"] = targets.replace(shape=shape) if resized else targets
    elif recipe.structure:
        changes["structure"] = Structure(shape, patches, mask=mask)
    return with_rules_of(recipe, recipe.replace(**changes))
