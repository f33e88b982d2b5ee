"""Land cover as the cells of a landscape, with its codes merged into classes."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..io.files import reading
from ..io.legend import LARGEST_CODE, Legend, merged
from ..support import checks
from ..support.limits import MAX_CLASSES, check_classes
from ..support.nodata import MATRIX, NODATA
from ..support.notices import collecting, warn
from .class_lookup import ClassLookup
from .land_cover import Cover, check_categorical, check_variety

if TYPE_CHECKING:
    from numpy.typing import NDArray

Groups = list[tuple[str | None, list[int]]]
"""The name of each new class, or None for the matrix, with the values that it takes in."""

_RANGE = re.compile(r"\s*(-?[0-9]{1,15})\s*\.\.\s*(-?[0-9]{1,15})\s*")


class Merged(NamedTuple):
    """`cells` are as a landscape has them."""

    cells: NDArray[np.int16]
    names: tuple[str, ...]
    legend: Legend


def cell_counts(cover: Cover) -> dict[int, int]:
    """The cells of each value that occurs inside the landscape, from the lowest value up."""
    values, counts = np.unique(cover.cells, return_counts=True)
    pairs = zip(values.tolist(), counts.tolist(), strict=True)
    return {value: count for value, count in pairs if value != cover.outside}


def merge(cover: Cover, classes: Any) -> Merged:
    """`classes` is the argument of `read_landscape`."""
    counts = cell_counts(cover)
    with reading(cover.label):
        groups = (
            _each_by_itself(cover, counts) if classes is None else _groups(cover, classes, counts)
        )
    named = [(name, values) for name, values in groups if name is not None]
    check_classes(len(named))
    new = {value: position for position, (_, values) in enumerate(named) for value in values}
    old = np.array(sorted([*counts, *([] if cover.outside is None else [cover.outside])]))
    table = [NODATA if value == cover.outside else new.get(value, MATRIX) for value in old.tolist()]
    cells = np.array(table, np.int16)[np.searchsorted(old, cover.cells)]
    return Merged(cells, tuple(name for name, _ in named), legend_for(cover, groups, counts))


def legend_for(cover: Cover, groups: Groups, counts: Mapping[int, int]) -> Legend:
    """The matrix takes in the values that no group has, the commonest first."""
    listed = {value for _, values in groups for value in values}
    rest = sorted(counts.keys() - listed, key=lambda value: (-counts[value], value))[:MAX_CLASSES]
    matrix = [value for name, values in groups if name is None for value in values] + rest
    named = [(name, values) for name, values in groups if name is not None]
    entries = (
        merged(name, map(cover.entry_of, values)) for name, values in [*named, (None, matrix)]
    )
    return Legend(tuple(entry for entry in entries if entry.codes or entry.colour))


def _each_by_itself(cover: Cover, counts: Mapping[int, int]) -> Groups:
    check_categorical(cover)
    check_variety(len(counts), ", or name the classes to read")
    named = range(len(cover.names))
    values = [*named, *(value for value in counts if value != MATRIX and value not in named)]
    return [(cover.name_of(value), [value]) for value in values]


def _groups(cover: Cover, classes: Any, counts: Mapping[int, int]) -> Groups:
    lookup = merging_lookup(cover)
    given: list[tuple[str, Any]]
    if isinstance(classes, Mapping):
        given = [(checks.name(name, "A class name"), codes) for name, codes in classes.items()]
    else:
        check_classes(len(listed := checks.listed(classes)))
        with collecting():  # that a class is empty is said below
            given = [(lookup.name_of(value), value) for value in lookup.values_of(listed)]
    groups: Groups = []
    owners: dict[int, str] = {}
    for name, codes in given:
        if any(name == (other or "matrix") for other, _ in groups):
            raise InputError(f"Two classes are named {name}. List their codes together.")
        values = [value for value in values_listed(lookup, codes, counts) if value != cover.outside]
        for value in values:
            if owners.setdefault(value, name) != name:
                code = lookup.numbers_of(value)[0]
                raise InputError(f"The code {code} is in both {owners[value]} and {name}.")
        if name != "matrix" and counts.keys().isdisjoint(values):
            warn(
                f"No cell has a code of {name}, so that class is empty. "
                f"The codes are {lookup.listed(counts)}."
            )
        groups.append((None if name == "matrix" else name, values))
    return groups


def merging_lookup(cover: Cover) -> ClassLookup:
    """Classes are merged by their codes, so a class that is named by a number has that code."""
    return replace(cover.lookup, numerals_are_codes=cover.coding is None)


def values_listed(lookup: ClassLookup, codes: Any, present: Collection[int]) -> list[int]:
    """Text such as "311..313", or a long range, stands for those codes in it that the map has."""
    if isinstance(codes, range) and codes[MAX_CLASSES:]:
        low, high = sorted((codes[0], codes[-1]))
        codes = [n for n in lookup.numbers_between(low, high, present) if int(n) in codes]
    listed = []
    for code in checks.listed(sorted(codes) if isinstance(codes, set | frozenset) else codes):
        is_text = isinstance(code, str) and code not in lookup.names
        if is_text and (found := _RANGE.fullmatch(code)):
            listed += lookup.numbers_between(int(found[1]), int(found[2]), present)
        else:
            listed.append(code)
    values = lookup.values_of(listed, may_be_absent=True)
    # A file with codes has no value for a number that it does not use.
    return [v for v in values if lookup.coding is None or lookup.is_by_code or v <= LARGEST_CODE]


def without_classes(cover: Cover, classes: Any) -> Cover:
    """With nodata in place of some of its named classes."""
    is_void = np.isin(
        cover.cells, values_listed(merging_lookup(cover), classes, cell_counts(cover))
    )
    outside = NODATA if cover.outside is None else cover.outside
    cells = np.where(is_void, cover.cells.dtype.type(outside), cover.cells)
    if (cells == outside).all():
        raise InputError("Every cell is nodata, or lies outside the mask.")
    return replace(cover, cells=cells, outside=outside)
