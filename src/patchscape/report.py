"""Each target beside the value that a structure reaches."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

from .change_plan import Change, targets_of
from .edge_targets import ISOLATION, is_spatial
from .errors import InputError, NotReachedError
from .existing_map import ExistingMap
from .indices import Exact, Range, format_range, quantities
from .io.places import exact_metres
from .io.reading import RasterLike
from .landscape import Landscape, legend_of, recipe_of
from .metrics import measure
from .metrics.edges import edge_reading, survey_in_cells
from .metrics.isolation import isolation_reading
from .null_model import NullModel, background_value, edge_window, existing_map, moving_values
from .proportions import Proportions, shares_and_cells
from .rasters.class_lookup import ClassLookup, Position, positions
from .rasters.extent import Extent, extent_of
from .step import Step
from .structure import Structure, focal_cells
from .support import checks
from .support.notices import collecting, warn
from .support.units import suffix
from .targets import (
    ClassTargets,
    Target,
    Targets,
    all_names,
    area_targets,
    dispersal_settings,
    metres_used,
    spatial_targets,
)
from .targets.single import in_unit_of, index_of

_MAIN = ("NP", "PLAND", "LPI", "MESH")
REPAIRED = "Growth got stuck, so cells were moved between the patches to make room."


@dataclass(frozen=True)
class Comparison:
    """One target beside the value that was reached. `compare` gives a list of these.

    Parameters
    ----------
    target, reached, met, rounded : see below
        They are kept as attributes. You do not call this class yourself.

    Attributes
    ----------
    target : Target
        What was asked for.
    reached : float, (float, float) or bool
        The value that was reached, in the unit of the target. For AREA, it is the areas of the
        smallest and the largest patch. For PERIM and SHAPE, it is the highest value of any patch.
        For IS_SQUARE and ALL_DIFFERENT, it is True or False. For ENN_MN, it is NaN if the class has
        fewer than two patches.
    met : bool
        Whether the target is met.
    rounded : bool
        True if no whole number of cells or patches lies in the target's range. The nearest whole
        number then counts as meeting it.

    Examples
    --------
    >>> import patchscape as ps
    >>> targets = ps.Targets((10, 10), [ps.ClassTargets("forest", PLAND=20.4)])
    >>> comparison = ps.compare(targets, ps.solve(targets, rng=1))[0]
    >>> comparison.reached, comparison.met, comparison.rounded
    (20.0, True, True)
    """

    target: Target
    reached: float | Range | bool
    met: bool
    rounded: bool = False


def compare(
    targets: Targets | ClassTargets | Step | Sequence[ClassTargets | Step],
    structure: Structure | RasterLike,
) -> list[Comparison]:
    """Check whether a structure or a landscape meets each of the targets.

    The check uses exact arithmetic, so no rounding error can change its result. ENN_MN and PC are
    not ratios of whole numbers, and are checked with the values that `measure` gives.

    Parameters
    ----------
    targets : Targets, ClassTargets, Step or a sequence of the last two
        What was asked for. The targets of single classes, as `change` takes them, are matched by
        their names. `Targets` must have as many classes as the map, beside any fixed ones, and
        those are paired by their order.
    structure : Structure, Landscape or raster
        What to check. A map is measured on its cells. Targets on edge, shape and isolation are
        checked only for a map, because a structure has no outlines and no places.

    Returns
    -------
    list of Comparison
        One for each target, with the value that was reached and whether the target is met.

    Raises
    ------
    InputError
        The numbers of classes differ, or no class has the name.

    Examples
    --------
    >>> import patchscape as ps
    >>> targets = ps.Targets((10, 10), [ps.ClassTargets("forest", PLAND=(20, 25), NP=1)])
    >>> structure = ps.Structure((10, 10), [ps.ClassStructure("forest", [30])])
    >>> for row in ps.compare(targets, structure):
    ...     print(row.target.key, row.reached, row.met)
    PLAND 30.0 False
    NP 1 True
    """
    listed = [each.targets if isinstance(each, Step) else each for each in checks.listed(targets)]
    are_targets = isinstance(targets, Targets) or all(isinstance(c, ClassTargets) for c in listed)
    if not are_targets or isinstance(structure, Targets | ClassTargets | None):
        raise InputError("compare takes Targets or ClassTargets, then a Structure or a Landscape.")
    if not isinstance(structure, Structure | Landscape):
        structure = ExistingMap.of(structure)[0].landscape()
    if not isinstance(targets, Targets):
        return [row for each in listed for row in compare(_among_all(each, structure), structure)]
    if isinstance(structure, Landscape):
        rows = _on_cells(targets, structure, structure.extract_structure())
        return rows + _spatial(targets, structure)
    classes, matrix = structure.classes, extent_of(structure).open_cells - focal_cells(structure)
    if structure.names[len(targets.classes) :] == targets.fixed_names:
        classes = classes[: len(targets.classes)]
    if len(targets.classes) != len(classes):
        raise InputError(
            f"The targets have {len(targets.classes)} classes, "
            f"but the structure has {len(structure.classes)}."
        )
    names = structure.names[: len(classes)]
    if targets.names != names and set(targets.names) & set(names):
        warn(
            f"Classes are compared by position, not by name: {', '.join(targets.names)} "
            f"with {', '.join(names)}."
        )
    lists = [c.areas for c in classes]
    return [_compared(target, lists, structure.cells, matrix) for target in area_targets(targets)]


def _among_all(targets: ClassTargets, made: Structure | Landscape) -> Targets:
    """The targets of one class, on the grid of a map whose other classes have none."""
    if isinstance(made, Structure):
        extent = extent_of(made)
    else:
        extent = Extent(made.shape, made.array != made.nodata, None, made.georeference)
        extent = replace(extent, legend=legend_of(made))
    lookup = ClassLookup(made.names, extent.legend)
    position = lookup.position_named(targets.name)
    classes = [ClassTargets(name) for name in made.names]
    classes[position] = targets.replace(name=made.names[position])
    return Targets(classes=classes, mask=extent)


def _on_cells(targets: Targets, landscape: Landscape, measured: Structure) -> list[Comparison]:
    """The targets on areas. A patch with a square's area need not have a square's shape."""
    if metres_used(targets) is not None:
        _check_cell_size(targets, landscape)
    rows = compare(targets, measured)
    flagged = [i for i, row in enumerate(rows) if row.target.key == "IS_SQUARE" and row.met]
    compact = [replace(rows[i].target, key="SHAPE", value=(0, 1)) for i in flagged]
    survey = cache(partial(survey_in_cells, landscape))
    shapes = (edge_reading(target, landscape, targets.names, survey) for target in compact)
    for i, (_, is_square, _) in zip(flagged, shapes, strict=True):
        rows[i] = replace(rows[i], reached=is_square, met=is_square)
    return rows


def _check_cell_size(targets: Targets, landscape: Landscape) -> None:
    with collecting():  # the targets have warned of any distortion
        metres = exact_metres(landscape.georeference, landscape.shape)
    if metres is not None and metres != metres_used(targets):
        raise InputError(
            "The targets are in hectares or metres, for cells of another size than the "
            "landscape's. Use targets.replace(georeference=landscape)."
        )


def _spatial(source: Targets | Structure, landscape: Landscape) -> list[Comparison]:
    """The spatial targets of the source, on the landscape's cells."""
    if not (targets := spatial_targets(source)):
        return []
    survey, rows = cache(partial(survey_in_cells, landscape)), []
    for target in targets:
        assert target.class_index is not None
        if target.key in ISOLATION:
            dispersal = dispersal_settings(source, target.class_index)
            value, is_met = isolation_reading(target, survey(), dispersal)
            rows.append(Comparison(target, in_unit_of(target, value), is_met))
        else:
            reading = edge_reading(target, landscape, all_names(source), survey)
            rows.append(Comparison(target, *reading))
    return rows


def _kept_edges(model: NullModel, landscape: Landscape) -> list[Comparison]:
    """The total edge of each class that moves, beside that on the real map."""
    values, rows = moving_values(model), []
    real, null = (
        measure(each, "class", "TE", classes=positions(values)) for each in (model.real, landscape)
    )
    for value, edge, reached in zip(values, real["TE"].tolist(), null["TE"].tolist(), strict=True):
        low, high = edge_window(edge)
        target = Target(value, model.names[value], "TE", (low, high))
        rows.append(Comparison(target, reached, low <= reached <= high))
    return rows


def _of_last_step(plan: Change, landscape: Landscape, measured: Structure) -> list[Comparison]:
    """The targets of the step that made the landscape. The start has none."""
    rows, survey = [], cache(partial(survey_in_cells, landscape))
    for target in targets_of(plan, plan.steps[plan.step - 1]) if plan.step else ():
        if is_spatial(target.key):
            rows.append(Comparison(target, *edge_reading(target, landscape, plan.names, survey)))
        else:
            rows.append(_compared(target, [c.areas for c in measured.classes], plan.cells, 0))
    return rows


def not_reached(landscape: Landscape, late: bool) -> NotReachedError:
    model, plan = recipe_of(landscape).null_model, recipe_of(landscape).change
    if plan is not None:
        rows = _of_last_step(plan, landscape, landscape.structure)
    else:
        rows = _kept_edges(model, landscape) if model else _spatial(landscape.structure, landscape)
    missed = [row for row in rows if not row.met]
    listed = "; ".join(
        f"{row.target} (reached {_shown(row.reached, 6, row.target.unit)})" for row in missed[:5]
    )
    if len(missed) > 5:
        listed += f"; and {len(missed) - 5:,} more"
    means = {"spacing" if row.target.key in ISOLATION else "reshaping" for row in missed}
    work = " or ".join(sorted(means)) or "spacing"
    if not missed:  # the work was cut short, or ended on the very edge of a range
        listed = "the targets for certain"
    if late:
        cause = f"Time ran out before {work} met"
        advice = "Widen the target, or allow more time."
    else:
        cause = f"No {work} of the patches met"
        advice = "Widen the target, or try another seed."
        if any(row.target.key in ISOLATION and row.target.class_index for row in missed):
            advice += " A class has more room to be spaced if it comes earlier among the classes."
    if model is not None:
        advice = "Allow more time." if late else "Try another seed."
    if plan is not None:
        cause = "Time ran out before a change met" if late else "No change was found that meets"
        cause = f"Step {plan.step}: {cause}" if len(plan.steps) > 1 else cause
        advice = advice if late else "Widen the targets, take a larger step, or try another seed."
    return NotReachedError(f"{cause} {listed}. {advice}", landscape, tuple(rows))


def compare_areas(target: Target, lists: Sequence[Sequence[int]], extent: Extent) -> Comparison:
    """One target against the ascending areas of each class."""
    return _compared(target, lists, extent.cells, extent.open_cells - sum(map(sum, lists)))


def _compared(
    target: Target, lists: Sequence[Sequence[int]], cells: int, matrix: int
) -> Comparison:
    """`matrix` is how many of the landscape's cells are in no class."""
    areas = () if target.class_index is None else lists[target.class_index]
    if isinstance(target.value, bool):
        if target.key == "IS_SQUARE":
            holds = all(math.isqrt(area) ** 2 == area for area in areas)
        else:
            holds = len(set(areas)) == len(areas)
        return Comparison(target, holds, holds)
    index = index_of(target)
    low, high, rounded = index.amounts(target.value, cells)
    if index.quantity == "area":
        if not areas:
            return Comparison(target, (0, 0), True, rounded)
        smallest, largest = areas[0], areas[-1]
        reached = index.value(smallest, cells), index.value(largest, cells)
        return Comparison(target, reached, low <= smallest and largest <= high, rounded)
    amount: Exact = quantities(areas)[index.quantity]
    if target.class_index is None:
        amount = matrix
    return Comparison(target, index.value(amount, cells), low <= amount <= high, rounded)


def _shown(value: float | Range | bool, digits: int, unit: str = "") -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return format_range(value if isinstance(value, tuple) else (value, value), suffix(unit), digits)


class Row(NamedTuple):
    """A line of a report, as text. `position` is the class's."""

    position: int | None
    name: str
    key: str
    target: str
    reached: str
    verdict: str
    unit: str = ""  # that of the target, if it was given in one


def _verdict(comparison: Comparison) -> str:
    if not comparison.met:
        return "NOT MET"
    return "nearest" if comparison.rounded else "met"


def _target_rows(comparisons: Sequence[Comparison]) -> list[Row]:
    return [
        Row(
            row.target.class_index,
            row.target.class_name or "(landscape)",
            row.target.key,
            _shown(row.target.value, 15, row.target.unit),
            _shown(row.reached, 8, row.target.unit),
            _verdict(row),
            row.target.unit,
        )
        for row in comparisons
    ]


def _structure_rows(
    asked: Structure, measured: Structure, keys: Sequence[str] = _MAIN
) -> list[Row]:
    """The report where there are no targets: the main indices of the structure stand in."""
    rows = []
    for position, name in enumerate(asked.names):
        wanted = asked.indices(Position(position))
        reached = measured.indices(Position(position))
        for key in keys:
            verdict = "met" if wanted[key] == reached[key] else "NOT MET"
            rows.append(
                Row(position, name, key, _shown(wanted[key], 8), _shown(reached[key], 8), verdict)
            )
    return rows


def _proportion_rows(proportions: Proportions, measured: Structure) -> list[Row]:
    """The report on a classified surface: the share of each class."""
    shares, counts = shares_and_cells(proportions)
    shares = [share * extent_of(proportions).open_cells / proportions.cells for share in shares]
    rows = []
    for position, c in enumerate(measured.classes[: len(proportions.names)]):
        cells = sum(c.areas)
        target = _shown(float(100 * shares[position]), 6) if proportions.exact else "any"
        if not proportions.exact or cells == shares[position] * measured.cells:
            verdict = "met"
        elif cells == counts[position]:
            verdict = "nearest"
        else:
            verdict = "NOT MET"
        reached = _shown(100 * cells / measured.cells, 8)
        rows.append(Row(position, c.name, "PLAND", target, reached, verdict))
    return rows


def _null_rows(model: NullModel, landscape: Landscape, measured: Structure) -> list[Row]:
    """The report on a null map: what it keeps, with the real map's values as the targets."""
    real, moving = existing_map(model).structure, moving_values(model)
    rows = [
        r
        for r in _structure_rows(real, measured, ["PLAND"])
        if r.position == background_value(model)
    ]
    keys = ["PLAND"] if model.keep == "amount" else _MAIN
    rows += [row for row in _structure_rows(real, measured, keys) if row.position in moving]
    if model.keep == "edge":
        rows += _target_rows(_kept_edges(model, landscape))
    return sorted(rows, key=lambda row: row.position or 0)


def report_rows(landscape: Landscape, measured: Structure) -> list[Row]:
    """What a result's recipe asks for, beside what was measured on the result."""
    recipe = recipe_of(landscape)
    if recipe.null_model is not None:
        return _null_rows(recipe.null_model, landscape, measured)
    if recipe.change is not None:
        return _target_rows(_of_last_step(recipe.change, landscape, measured))
    if recipe.structure is None:
        assert recipe.proportions is not None
        return _proportion_rows(recipe.proportions, measured)
    if recipe.targets is None:
        rows = _structure_rows(recipe.structure, measured)
    else:
        rows = _target_rows(_on_cells(recipe.targets, landscape, measured))
    rows += _target_rows(_spatial(recipe.structure, landscape))
    return sorted(rows, key=lambda row: math.inf if row.position is None else row.position)
