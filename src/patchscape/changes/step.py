"""One step of a change: the targets of one class, and how it is to get there."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from ..edge_targets import DISPERSAL, DISTANCE, PROBABILITY, checked_spatial
from ..errors import InputError
from ..indices import FLAGS
from ..support import checks
from ..support.frozen import set_fields
from ..support.help_text import with_help
from ..support.units import DISTANCES, has_unit, split_unit
from ..targets import ClassTargets
from ..targets.one_class import area_items, class_entries, spatial_items

LOSSES = {
    "shrinkage": "Patches wear away from their edges.",
    "attrition": "The smallest patches vanish.",
    "perforation": "Holes open inside the patches.",
    "dissection": "Straight roads cut across the map.",
    "random": "Single cells change, anywhere.",
}
GAINS = {
    "expansion": "Patches spread from their edges.",
    "new_patches": "New patches grow, apart from the old ones.",
    "corridors": "Strips of habitat join neighbouring patches.",
    "random": LOSSES["random"],
}
WAYS = LOSSES | GAINS
SIZED = ("perforation", "dissection", "new_patches", "corridors")
_SIZED_BY_AREA = ("perforation", "new_patches")
OBJECTIVES = ("MESH", "PC")
AMOUNTS = ("CA", "PLAND")
_EDGES = ("TE", "ED")

TARGETS_HELP = """targets : ClassTargets
    The class, by its name on the map, and what it is to be like afterwards. CA or PLAND gives its
    area: less than now is a loss, and more is a gain. Of a range, the middle is taken, or the one
    end that is given. The other 12 indices, TE and ED can be bounded too."""
HELP = """way : str, optional
    How the amount changes, where nothing else is asked for. A loss can be by "shrinkage" from the
    edges, which is the default, by "attrition" of the smallest patches, by "perforation", or by
    "dissection" with roads. A gain can be by "expansion", which is the default, by "new_patches"
    or by "corridors". Either can be "random", cell by cell.
size : int or str, optional
    The usual area of a hole or a new patch, the width of a road, or the least width of a corridor
    or of a gain that is to `maximise`. It counts cells, unless it has a unit, as "90 m" has. By
    default an area is a 600th of the map, a corridor is 3 cells wide, and the others are 1.
maximise : {"MESH", "PC"}, optional
    Spend a gain where it raises this metric most. This is a heuristic: the result is good, but is
    not proved to be the best. `Landscape.improvement` puts it beside a random gain.
minimise : {"MESH", "PC"}, optional
    The same for the worst loss.
becomes : str, optional
    The class of the map that lost cells turn into. By default it is the matrix.
replaces : str or a sequence of str, optional
    The classes that a gain may take cells from, which can include "matrix". By default it is the
    matrix alone, or on a map that has no matrix, every class.
dispersal_distance : float or str, optional
    For PC: the distance between patches, in cells or with a unit, that animals cross with the
    `dispersal_probability`.
dispersal_probability : float, optional
    Above 0 and below 1. By default it is 0.5.
between : {"centroid", "edge"}, optional
    For PC: what distances are measured between. By default it is the centroids of the patches, but
    the gaps between their edges say more about what an animal must cross."""


@with_help(targets=TARGETS_HELP, how=HELP)
@dataclass(frozen=True, repr=False)
class Step:
    """One loss or gain of one class. Give these to `trajectory` where its steps differ in kind.

    Parameters
    ----------
    <targets>
    <how>

    Attributes
    ----------
    targets : ClassTargets
        The other parameters are attributes too, and are None where they were not given.

    Examples
    --------
    >>> import patchscape as ps
    >>> ps.Step(ps.ClassTargets("forest", PLAND=20), way="dissection", size=2)
    Step(ClassTargets('forest', PLAND=20), way='dissection', size=2)
    """

    targets: ClassTargets
    _: KW_ONLY
    way: str | None = None
    size: int | str | None = None
    maximise: str | None = None
    minimise: str | None = None
    becomes: str | None = None
    replaces: str | Sequence[str] | None = None
    dispersal_distance: float | str | None = None
    dispersal_probability: float | None = None
    between: str | None = None

    def __post_init__(self) -> None:
        _check_targets(self.targets)
        checkers: dict[str, Callable[[Any], Any]] = {
            "way": lambda value: checks.choice(value, "way", list(WAYS)),
            "size": lambda value: _size(value, self.way),
            "between": lambda value: checks.choice(value, "between", ("centroid", "edge")),
            "maximise": lambda value: _objective(value, "maximise", self.targets),
            "minimise": lambda value: _objective(value, "minimise", self.targets),
            "becomes": lambda value: _class_name(value, "becomes"),
            "replaces": lambda value: tuple(
                _class_name(each, "Each class of replaces") for each in checks.listed(value)
            ),
        }
        given = options_of(self)
        set_fields(self, **{key: checkers[key](given[key]) for key in checkers if key in given})
        _check_together(self)
        set_fields(self, **_checked_dispersal(self))

    def _format_version(self) -> int:
        has_width = self.size is not None and self.maximise is not None
        return 3 if has_width or isinstance(self.size, str) or self.between else 2

    def __repr__(self) -> str:
        options = "".join(f", {key}={value!r}" for key, value in options_of(self).items())
        return f"Step({self.targets!r}{options})"


OPTION_NAMES = tuple(field.name for field in dataclasses.fields(Step))[1:]


def options_of(step: Step) -> dict[str, Any]:
    """Those that were given."""
    return {key: value for key in OPTION_NAMES if (value := getattr(step, key)) is not None}


def objective_of(step: Step) -> str | None:
    return step.maximise or step.minimise


def steered_keys(targets: ClassTargets) -> list[str]:
    """The keys of the targets beside the amount."""
    return [key for key, _ in area_items(targets) + spatial_items(targets) if key not in AMOUNTS]


def stored_step(step: Step) -> dict[str, Any]:
    options = options_of(step)
    if step.replaces is not None:
        options["replaces"] = list(step.replaces)
    return {"targets": step.targets.to_dict(), **options}


def restored_step(data: Mapping[str, Any]) -> Step:
    keys = checks.fields(data, "Each step", ("targets", *OPTION_NAMES))
    [(name, targets)] = class_entries({"classes": [keys.pop("targets", None)]}, "A step")
    return Step(ClassTargets(name, **targets), **keys)


def _size(value: Any, way: Any) -> int | str:
    if not has_unit(value := checks.unboxed(value)):
        return checks.whole(value, "size", 1)
    key = "AREA" if str(way).lower() in _SIZED_BY_AREA else DISTANCES
    number, unit = split_unit(value, key, "size")
    if not number or (unit and unit.cells_power):
        raise InputError(f"size must be a length or an area above 0, but is {checks.shown(value)}.")
    return str(value).strip()


def _objective(value: Any, what: str, targets: ClassTargets) -> str:
    key = checks.text(value, what).strip().removeprefix(f"{targets.name}.").upper()
    if key not in OBJECTIVES:
        raise InputError(f"{what} can be {' or '.join(OBJECTIVES)}, but is {checks.shown(value)}.")
    return key


def _class_name(value: Any, what: str) -> str:
    """On a map that is read as it is, a class is named by its code."""
    value = checks.unboxed(value)
    return checks.name(value, what) if isinstance(value, str) else str(checks.whole(value, what))


def _check_targets(targets: Any) -> None:
    if not isinstance(targets, ClassTargets):
        raise InputError(
            "A change takes the ClassTargets of one class, such as "
            f'ClassTargets("forest", PLAND=20), but was given {checks.shown(targets)}.'
        )
    others = [key for key, _ in spatial_items(targets) if key not in (*_EDGES, *DISPERSAL)]
    for key in others + [flag for flag in FLAGS if getattr(targets, flag)]:
        hint = ' To raise it, give maximise="PC".' if key == "PC" else ""
        raise InputError(
            f"{targets.name}: a change cannot have a target on {key}. "
            f"It takes the 14 indices, TE and ED.{hint}"
        )
    if targets.CA is None and targets.PLAND is None:
        raise InputError(
            f"{targets.name}: a change needs CA or PLAND, the area that the class is to have."
        )


def _check_together(step: Step) -> None:
    rivals = [key for key in ("way", "maximise", "minimise") if getattr(step, key)]
    if len(rivals) > 1:
        raise InputError(f"{' and '.join(rivals)} each decide which cells change. Give only one.")
    if rivals and (keys := steered_keys(step.targets)):
        raise InputError(
            f"{rivals[0]} is for a change in which only the amount is given, but "
            f"{step.targets.name} has a target on {', '.join(keys)} too. Remove one or the other."
        )
    if step.size is not None and step.way not in SIZED and step.maximise is None:
        raise InputError(
            f"size belongs to one of the ways {', '.join(SIZED)}, or to maximise. Give one."
        )
    if step.replaces == ():
        raise InputError("replaces names no class. Leave it out for the matrix.")
    if step.targets.name in (step.becomes, *(step.replaces or ())):
        raise InputError(f"{step.targets.name} cannot become or replace itself.")


def _checked_dispersal(step: Step) -> dict[str, Any]:
    given = {key: getattr(step, key) for key in DISPERSAL if getattr(step, key) is not None}
    if objective_of(step) != "PC":
        if unused := [*given, *(["between"] if step.between else [])]:
            raise InputError(f'{min(unused)} belongs to maximise="PC" or minimise="PC".')
        return {}
    if DISTANCE not in given:
        raise InputError(
            f"PC needs a {DISTANCE}: the distance, in cells or with a unit, that animals cross "
            f"with the {PROBABILITY}."
        )
    return dict(checked_spatial({"PC": (0, 1), **given}, step.targets.name)[1:])
