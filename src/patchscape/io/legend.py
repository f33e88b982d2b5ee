"""The codes and the colours that classes had in the real map that they came from."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..errors import InputError
from ..support import checks
from ..support.palette import Colour, checked_colours, class_colour, hex_colour, to_colour

LARGEST_CODE = 2**53


class Entry(NamedTuple):
    """The matrix has no name. Of several codes, the first stands for them all.

    `by_code` is set for a class that a table has named. A number still means its code.
    """

    name: str | None
    codes: tuple[int, ...]
    colour: str | None = None
    by_code: bool | None = None


@dataclass(frozen=True)
class Legend:
    """Its entries are found by name, so they hold wherever a class stands among the others."""

    entries: tuple[Entry, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.entries)

    def _format_version(self) -> int:
        return 3 if any(entry.by_code for entry in self.entries) else 2 if self else 1

    def find(self, name: str | None) -> Entry:
        return next((each for each in self.entries if each.name == name), Entry(name, ()))

    def joined(self, other: Legend) -> Legend:
        """With the entries of the other for the names that this one lacks."""
        known = {entry.name for entry in self.entries}
        return Legend(self.entries + tuple(e for e in other.entries if e.name not in known))

    def coloured(self, colours: Mapping[str, str]) -> Legend:
        """With other colours for the classes of these names."""
        entries = (self.find(name)._replace(colour=colour) for name, colour in colours.items())
        return Legend(tuple(entries)).joined(self)

    def source_codes(self, names: Sequence[str]) -> list[int | None]:
        """The code of the matrix and then of each class, or None where that is not known.

        A class that is named by a whole number, as unnamed land cover is, has that for its code.
        """
        codes: list[int | None] = []
        for name in names:
            codes.append(next(iter(self.find(name).codes), code_in_name(name)))
        return [next((code for code in self.find(None).codes if code not in codes), None), *codes]

    def colours(self, names: Sequence[str], chosen: Sequence[str] = ()) -> list[Colour]:
        """For each class: the colour that was chosen, or else its own, or else the usual one."""
        own = {entry.name: entry.colour for entry in self.entries}
        texts = [*chosen[: len(names)], *map(own.get, names[len(chosen) :])]
        return [to_colour(text) if text else class_colour(i) for i, text in enumerate(texts)]

    def to_list(self) -> list[dict[str, Any]]:
        listed = (entry._asdict() | {"codes": list(entry.codes)} for entry in self.entries)
        return [{key: value for key, value in each.items() if value is not None} for each in listed]

    @classmethod
    def from_list(cls, data: Any) -> Legend:
        if not checks.is_list(data):
            raise InputError(f"legend must be a list, but is {checks.shown(data)}.")
        return cls(tuple(map(_entry, data)))


NO_LEGEND = Legend()


def code_in_name(name: str) -> int | None:
    """The number that a class is named by, if it is."""
    return int(name) if re.fullmatch("-?[0-9]{1,15}", name) else None


def _entry(data: Any) -> Entry:
    keys = checks.fields(data, "An entry of the legend", Entry._fields)
    codes = checks.listed(keys.get("codes", []))
    return Entry(
        checks.name(keys["name"], "A name in the legend") if "name" in keys else None,
        tuple(checks.whole(c, "A code in the legend", -LARGEST_CODE, LARGEST_CODE) for c in codes),
        checked_colours(keys["colour"])[0] if keys.get("colour") else None,
        checks.flag(keys.get("by_code", False), "by_code") or None,
    )


def merged(name: str | None, parts: Iterable[Entry]) -> Entry:
    """One entry for several. It has the colour of the first that has one."""
    parts = list(parts)
    colour = next((part.colour for part in parts if part.colour), None)
    codes = tuple(code for part in parts for code in part.codes)
    is_same_class = len(parts) == 1 and parts[0].name == name
    return Entry(name, codes, name and colour, parts[0].by_code if is_same_class else None)


def entry_of_code(code: int, palette: Any) -> Entry:
    """For a raster's own value. `palette` is its colour table, as rows of red, green and blue."""
    has_colour = palette is not None and 0 <= code < len(palette)
    return Entry(
        str(code), (code,), hex_colour(tuple(palette[code].tolist())) if has_colour else None
    )
