"""Each target beside the value that a structure reaches."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .errors import InputError
from .indices import DEFINITIONS, Exact, Range, format_range, quantities
from .structure import Structure
from .targets import Target, Targets


@dataclass(frozen=True)
class Comparison:
    """A `target`, the value `reached` and whether it is `met`.

    For AREA the value is (smallest, largest), and for a flag True or False. `rounded` says that
    the target's range holds no whole number of cells, so that the nearest one meets it.
    """

    target: Target
    reached: float | Range | bool
    met: bool
    rounded: bool = False


def compare(targets: Targets, structure: Structure) -> list[Comparison]:
    """Check a structure against targets, in exact arithmetic.

    Examples
    --------
    >>> import patchscape as ps
    >>> targets = ps.Targets((10, 10), [ps.ClassTargets("forest", PLAND=(20, 25))])
    >>> [row] = ps.compare(targets, ps.Structure((10, 10), [ps.ClassStructure("forest", [30])]))
    >>> row.reached, row.met
    (30.0, False)
    """
    if not isinstance(targets, Targets) or not isinstance(structure, Structure):
        raise InputError("compare takes Targets, then a Structure.")
    if len(targets.classes) != len(structure.classes):
        raise InputError(
            f"The targets have {len(targets.classes)} classes, "
            f"but the structure has {len(structure.classes)}."
        )
    lists = [c.areas for c in structure.classes]
    return [compare_areas(target, lists, structure.cells) for target in targets._each()]


def compare_areas(target: Target, lists: Sequence[Sequence[int]], cells: int) -> Comparison:
    """One target against the ascending areas of each class."""
    areas = () if target.class_index is None else lists[target.class_index]
    if isinstance(target.value, bool):
        if target.key == "IS_SQUARE":
            holds = all(math.isqrt(area) ** 2 == area for area in areas)
        else:
            holds = len(set(areas)) == len(areas)
        return Comparison(target, holds, holds)
    index = DEFINITIONS[target.key]
    low, high, rounded = index.amounts(target.value, cells)
    if index.quantity == "area":
        ends = (areas[0], areas[-1]) if areas else (0, 0)
        return Comparison(target, ends, not areas or (low <= ends[0] and ends[1] <= high), rounded)
    amount: Exact = quantities(areas)[index.quantity]
    if target.class_index is None:
        amount = cells - sum(map(sum, lists))
    return Comparison(target, index.value(amount, cells), low <= amount <= high, rounded)


def _shown(value: float | Range | bool, digits: int) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return format_range(value if isinstance(value, tuple) else (value, value), digits=digits)


def table_rows(comparisons: Sequence[Comparison]) -> list[tuple[str, str, str, str, str]]:
    """Class, index, target, value reached and verdict, as text."""
    return [
        (
            row.target.class_name or "(landscape)",
            row.target.key,
            _shown(row.target.value, 15),
            _shown(row.reached, 8),
            "NOT MET" if not row.met else "nearest" if row.rounded else "met",
        )
        for row in comparisons
    ]
