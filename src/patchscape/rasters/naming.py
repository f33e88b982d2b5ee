"""Land cover whose classes are named by a table of codes and names."""

from __future__ import annotations

from typing import Any

from ..errors import InputError
from ..io.attribute_table import read_attribute_table
from ..io.class_table import TableRow, is_table, read_class_table
from ..io.legend import Legend
from ..support import checks
from ..support.nodata import MATRIX
from ..support.notices import collecting, warn
from ..support.palette import COVER_COLOURS
from .land_cover import Cover
from .merging import Merged, cell_counts, merge, merging_lookup, values_listed


def named_classes(cover: Cover, classes: Any, class_names: Any, band: int | None) -> Merged:
    """For those arguments of `read_landscape`."""
    has_table = is_table(classes) and not (isinstance(classes, str) and classes in cover.names)
    if not has_table and class_names in (False, None):
        return merge(cover, classes)
    column = (
        None if isinstance(class_names, bool | None) else checks.name(class_names, "class_names")
    )
    lookup, counts = merging_lookup(cover), cell_counts(cover)
    present = [number for value in counts for number in lookup.numbers_of(value)]
    if has_table:
        return _by_table(cover, read_class_table(classes, present, column))
    if classes is not None:
        raise InputError("Give the classes, or take them from the attribute table: not both.")
    rows = {
        row.code: row for row in read_attribute_table(cover.grid.path, band or 1, present, column)
    }
    unnamed = (TableRow(int(code), "", None) for code in present if code != MATRIX)
    return _by_table(cover, [rows.get(row.code, row) for row in unnamed])


def _by_table(cover: Cover, rows: list[TableRow]) -> Merged:
    """Rows of one name are one class. A code without a name is named by its number."""
    classes: dict[str, list[int | str]] = {}
    colours: dict[str, str] = {}
    for code, given, colour in rows:
        name = checks.name(given or str(code), "A class name")
        classes.setdefault(name, []).append(code)
        if colour and name != "matrix":
            colours.setdefault(name, colour)
    with collecting():  # a table is often that of a whole continent, and so has many empty classes
        cells, names, legend = merge(cover, classes)
    _warn_of_mismatch(cover, classes)
    entries = tuple(entry._replace(by_code=bool(entry.name) or None) for entry in legend.entries)
    plain = [name for name in names if name not in colours and not legend.find(name).colour]
    if all(name.lower() in COVER_COLOURS for name in plain):  # else two classes might share one
        suited = {name: COVER_COLOURS[name.lower()] for name in plain}
        colours |= suited if len(set(suited.values())) == len(suited) else {}
    return Merged(cells, names, Legend(entries).coloured(colours))


def _warn_of_mismatch(cover: Cover, classes: dict[str, list[int | str]]) -> None:
    """A class without cells, beside cells without a class, suggests a table for another map."""
    lookup, counts = merging_lookup(cover), cell_counts(cover)
    values = {name: values_listed(lookup, codes, counts) for name, codes in classes.items()}
    empty = [name for name, own in values.items() if counts.keys().isdisjoint(own)]
    unlisted = sorted(counts.keys() - {MATRIX}.union(*values.values()))
    if empty and unlisted:
        warn(
            f"The table lacks the codes {lookup.listed(unlisted)}, which become the matrix, and no "
            f"cell has a code of {', '.join(empty[:20])}. Check that it is the table of this map."
        )
