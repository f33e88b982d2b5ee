"""The values of a varied target that come with a unit, as plain numbers and that one unit."""

from __future__ import annotations

import re
from typing import Any

from ..errors import InputError
from ..support import checks
from ..support.notices import warn
from ..support.units import has_unit, spelling_in, split_unit, times, unit_named, units_of

_SEPARATORS = re.compile(r"(,|:|\.\.)")
_THOUSANDS = re.compile(
    r"(?<![0-9])(?<![0-9]\.)([0-9]{1,3}(?:,[0-9]{3})+)(?![0-9])((?:\.[0-9]+)?[^,:.]*)"
)


def _words(values: Any) -> list[Any]:
    """Every single value, wherever it stands in lists, in ranges or in text."""
    if isinstance(values, str):
        return [word for word in _SEPARATORS.split(values)[::2] if word.strip()]
    if checks.is_list(values) and not isinstance(values, range):
        return [word for value in values for word in _words(value)]
    return [values]


def in_unit(value: Any, spelling: str, key: str, name: str) -> Any:
    """One value that may have a unit of its own, as a number in the unit of the axis."""
    if not has_unit(value):
        return value
    if (text := str(value).strip()).startswith("-"):  # as the step of a falling series is
        return -in_unit(text[1:], spelling, key, name)
    number, own = split_unit(value, key, name)
    assert own is not None
    if not spelling or not own.is_like(unit := unit_named(spelling, key, name)):
        other = spelling or "plain numbers"
        raise InputError(f"{name} has values in both {other} and {own.name}. Use one unit.")
    return times(number, unit.size / own.size)


def without_unit(values: Any, key: str, name: str) -> tuple[Any, str]:
    """The values in the first unit that occurs, and its spelling. That is "" if there is none.

    In text, a unit at the very end holds for all the numbers, as in "100:500:100 ha".
    """
    words = _words(values)
    if not (marked := [word for word in words if has_unit(word)]):
        return values, ""
    spelling = spelling_in(marked[0])
    ends_the_text = isinstance(values, str) and marked == words[-1:]
    for word in words:
        is_neutral = str(word).strip().lower() in ("none", "inf", "0", "0.0")
        if not (has_unit(word) or is_neutral or ends_the_text):
            raise InputError(
                f"{name} has values in {spelling}, but {word} has no unit, and so would count "
                "cells. Give every value its unit."
            )

    def plain(value: Any) -> Any:
        if checks.is_list(value):
            return (tuple if isinstance(value, tuple) else list)(map(plain, value))
        if not isinstance(value, str):
            return value
        return "".join(str(in_unit(word, spelling, key, name)) for word in _SEPARATORS.split(value))

    return plain(values), spelling


def without_thousands(text: str, key: str, name: str) -> str:
    """Commas part the values, but the one in "1,020 ha" cannot: no value is written as 020.

    "1,200 ha" may be one value or two. As two it would leap over tenfold, so it is refused.
    """

    def joined(found: re.Match[str]) -> str:
        first, *groups = found[1].split(",")
        if first != "0" and any(group.startswith("0") for group in groups):
            return found[0].replace(",", "")
        if len(first) < 3 and first != "0" and found[0].strip() == text.strip() and units_of(key):
            one, parted = found[0].replace(",", "").strip(), found[0].replace(",", ", ").strip()
            doubt = f"{name}: {text.strip()} could be one value, {one}, or several, {parted}."
            if found[2].strip() and int(groups[0]) >= 10 * int(first):
                raise InputError(f"{doubt} Write it in one of those two ways.")
            if found[2].strip() or len(first) == 1:
                warn(f"{doubt} It is taken as several.")
        return found[0]

    return _THOUSANDS.sub(joined, text)
