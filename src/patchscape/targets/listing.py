"""All the targets of a landscape, one by one, as they read on its grid."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..edge_targets import DISPERSAL, ISOLATION, check_partners, first_version_with
from ..indices import NON_FOCAL
from ..rasters.extent import HasClasses, check_fixed_names, extent_of
from ..support.units import Unit, split_unit
from ..support.versions import format_version
from .one_class import ClassTargets, area_items, spatial_items
from .single import Target, number_in_cells, target_of

if TYPE_CHECKING:
    from ..structure import ClassStructure, Structure
    from . import Targets


def area_targets(targets: Targets) -> list[Target]:
    """The targets on areas, which are the solver's."""
    extent = extent_of(targets)
    each = [
        target_of(position, c.name, key, value, extent)
        for position, c in enumerate(targets.classes)
        for key, value in area_items(c)
    ]
    if targets.NON_FOCAL_PLAND is not None:
        each.append(target_of(None, None, NON_FOCAL.key, targets.NON_FOCAL_PLAND, extent))
    return each


def spatial_targets(source: Targets | Structure) -> list[Target]:
    """The targets on edge, shape and isolation of all the classes."""
    classes: Sequence[ClassTargets | ClassStructure] = source.classes
    return [
        target_of(position, c.name, key, value, extent_of(source))
        for position, c in enumerate(classes)
        for key, value in spatial_items(c)
        if key not in DISPERSAL
    ]


def dispersal_settings(source: Targets | Structure, position: int) -> dict[str, Any]:
    """The arguments with which `measure` gives, in cells, the PC that a class's target is on."""
    one_class = source.classes[position]
    return {
        key: number_in_cells(value, key, extent_of(source), f"{one_class.name}: {key}")
        for key, value in spatial_items(one_class)
        if key in DISPERSAL
    }


def all_names(source: HasClasses) -> tuple[str, ...]:
    """The names of the classes on the map: those that are placed, and then the fixed ones."""
    return (*source.names, *source.fixed_names)


def units_used(source: Targets | Structure) -> set[Unit]:
    """Those that its targets are written in."""
    items = [item for c in source.classes for item in spatial_items(c)]
    items += [item for c in source.classes if isinstance(c, ClassTargets) for item in area_items(c)]
    items.append((NON_FOCAL.key, source.NON_FOCAL_PLAND))
    texts = (
        (key, end)
        for key, value in items
        for end in (value if isinstance(value, tuple) else [value])
        if isinstance(end, str)
    )
    return {unit for key, text in texts if (unit := split_unit(text, key, key)[1])}


def metres_used(source: Targets | Structure) -> tuple[float, float] | None:
    """The size of a cell, if any target depends on it."""
    is_metric = any(unit.side_power for unit in units_used(source))
    return extent_of(source).metres if is_metric else None


def version_of_targets(source: Targets | Structure) -> int:
    """The oldest version of the stored formats that has its grid, its targets and their units."""
    extent, units = extent_of(source), units_used(source)
    versions = [first_version_with(target.key) for target in spatial_targets(source)]
    has_lengths = any(unit.side_power % 2 for unit in units)
    if has_lengths and extent.metres and extent.metres[0] != extent.metres[1]:
        versions.append(3)  # cells that are all but square
    return max(format_version(extent), 2 if units else 1, *versions)


def check_on_extent(source: Targets | Structure) -> None:
    """Refuse names, and units of spatial targets, that do not suit the grid."""
    check_fixed_names(source.names, extent_of(source))
    spatials = [*map(spatial_items, source.classes), *[()] * len(source.fixed_names)]
    check_partners(all_names(source), spatials)
    if units_used(source):
        spatial_targets(source)
        for position in range(len(source.classes)):
            dispersal_settings(source, position)


def edge_targets(source: Targets | Structure) -> list[Target]:
    """The spatial targets that reshaping meets: those on edge and shape."""
    return [target for target in spatial_targets(source) if target.key not in ISOLATION]


def isolation_targets(source: Targets | Structure) -> list[Target]:
    """The spatial targets that spacing meets: those on ENN_MN and PC."""
    return [target for target in spatial_targets(source) if target.key in ISOLATION]
