"""Which class a user means by a name or by a number. Every function asks here.

On a map whose classes are its codes, a number is a code. On any other, it is the value that the
class has in the raster, or else a code that the class had in the real map that it came from.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..errors import InputError
from ..io.coding import Coding
from ..io.legend import LARGEST_CODE, NO_LEGEND, Legend, code_in_name
from ..support import checks
from ..support.nodata import MATRIX
from ..support.notices import warn

_ABSENT = 4 * LARGEST_CODE  # added to a code that no class has, so that it is no class's value
_MOST_LISTED = 50


class Position(int):
    """A class's value among a landscape's cells. patchscape's own code gives this, never a code."""


def positions(values: Iterable[int]) -> list[Position]:
    return list(map(Position, values))


@dataclass(frozen=True)
class ClassLookup:
    """`names` are those of the values 0, 1, ..., and `coding` has what a file holds for them."""

    names: Sequence[str]
    legend: Legend = NO_LEGEND
    coding: Coding | None = None
    numerals_are_codes: bool = False  # even those of a generated map, where they are only names
    is_strict: bool = False  # a number that could mean two classes is an error, not a warning

    @cached_property
    def _codes(self) -> list[tuple[int, ...]]:
        """Those of each class in the real map. One that is named by a number has that."""
        known = {entry.name: entry.codes for entry in reversed(self.legend.entries)}
        numerals = map(code_in_name, self.names)
        return [
            known.get(name, ()) if numeral is None else (numeral,)
            for name, numeral in zip(self.names, numerals, strict=True)
        ]

    @cached_property
    def _owners(self) -> dict[int, int]:
        return {code: value for value, codes in enumerate(self._codes) for code in codes}

    @cached_property
    def is_by_code(self) -> bool:
        """Whether the classes are the codes of a real map, though a table may have named them."""
        of_table = {entry.name for entry in self.legend.entries if entry.by_code}
        with_codes = {entry.name for entry in self.legend.entries if entry.codes}
        if any(name not in of_table and code_in_name(name) is None for name in self.names):
            return False
        return bool(self.names) and (self.numerals_are_codes or with_codes.issuperset(self.names))

    def name_of(self, value: int) -> str:
        if value == MATRIX and self.names:
            return "matrix"
        return self.names[value] if 0 <= value < len(self.names) else str(_plain(value))

    def stored_value(self, value: int) -> float:
        """What the raster itself holds in the cells of this value."""
        is_coded = self.coding is not None and MATRIX <= value < len(self.names)
        return self.coding.codes[value - MATRIX] if self.coding and is_coded else _plain(value)

    def numbers_of(self, value: int) -> tuple[float, ...]:
        """Those by which a user knows the cells of this value."""
        if self.is_by_code and MATRIX <= value < len(self.names):
            return (MATRIX,) if value == MATRIX else self._codes[value]
        return (self.stored_value(value),)

    def numbers_between(self, low: int, high: int, present: Iterable[int]) -> list[float]:
        """Those in a range that mean something, on a map in which these values are present."""
        known = [number for value in present for number in self.numbers_of(value)]
        if self.coding is None and not self.is_by_code:
            known += self._owners
        return [number for number in dict.fromkeys(known) if low <= number <= high]

    def values_of(self, classes: Any, may_be_absent: bool = False) -> list[Position]:
        """The values of the classes that a user lists. An absent one has a value that no cell has.

        Unless any `may_be_absent`, as among the codes that are merged, a class is listed only once.
        """
        listed = [checks.unboxed(each) for each in checks.listed(classes)]
        numbers = {float(each) for each in listed if _is_number(each)}
        values: dict[int, Any] = {}
        for given in listed:
            value = self._value_of(given, numbers)
            if not may_be_absent:
                self._check(given, value, values)
            values[value] = given
        return positions(values)

    def position_named(self, name: str) -> int:
        """Of the class that targets name. Where the classes are codes, its code will do too."""
        if list(self.names).count(name) > 1:
            raise InputError(f"Several classes are named {name}. Give each its own name first.")
        if name in self.names:
            return self.names.index(name)
        if self.is_by_code and (code := code_in_name(name)) in self._owners:
            return self._by_code(code, {code})
        raise InputError(f"No class is named {name}: {checks.suggestion(name, self.names)}")

    def _check(self, given: Any, value: int, earlier: dict[int, Any]) -> None:
        is_merged = 0 <= value < len(self.names) and len(self._codes[value]) > 1
        if value in earlier and not (is_merged and _is_number(given) and given != earlier[value]):
            raise InputError(f"The class {given} is listed twice.")
        if value <= LARGEST_CODE:
            return
        if not self.is_by_code:
            raise InputError(f"No class has the code {given}. The codes are {self.listed()}.")
        if 0 <= _plain(value) < len(self.names):
            warn(
                f"No class has the code {given}. On this map a number is a code, and not a "
                f"position among the classes. The codes are {self.listed()}."
            )

    def listed(self, present: Iterable[int] | None = None) -> str:
        """For a message: the numbers of these values, or of all the classes."""
        every = range(MATRIX if self.coding and not self.is_by_code else 0, len(self.names))
        numbers = [n for v in (every if present is None else present) for n in self.numbers_of(v)]
        more = ", ..." if len(numbers) > _MOST_LISTED else ""
        return ", ".join(map(str, numbers[:_MOST_LISTED])) + more

    def _value_of(self, given: Any, numbers: set[float]) -> int:
        if isinstance(given, Position):
            return given
        if isinstance(given, str):
            name = checks.name(given, "Each class")
            if list(self.names).count(name) == 1:
                return self.names.index(name)
            if name == "matrix":
                return MATRIX
            if self.names and not checks.is_numeric(name):
                hint = checks.suggestion(name, self.names)
                hint = "give its value instead." if name in self.names else hint
                raise InputError(f"No single class is named {name[:80]}: {hint}")
        if self.coding is not None and not self.is_by_code:
            code = checks.number(given, "Each class")
            return self.coding.codes.index(code) + MATRIX if code in self.coding.codes else _ABSENT
        number = checks.whole(given, "Each class", -LARGEST_CODE, LARGEST_CODE)
        is_value = 0 <= number < len(self.names)
        if number not in self._owners:
            return number + _ABSENT if is_value and self.is_by_code else number
        if is_value and not self.is_by_code:
            return self._in_doubt(number)
        return self._by_code(number, numbers)

    def _by_code(self, code: int, numbers: set[float]) -> int:
        value = self._owners[code]
        if others := [other for other in self._codes[value] if other not in numbers]:
            raise InputError(
                f"The code {code} is merged with {', '.join(map(str, others[:20]))} into "
                f"{self.names[value]}. Give that class by its name, or read the source again."
            )
        return value

    def _in_doubt(self, number: int) -> int:
        """For a number that is both the value of a class and the code of one."""
        owner = self._owners[number]
        doubt = (
            f"{number} is the value of {self.names[number]}, but the code of {self.names[owner]}."
        )
        if owner == number or (self.is_strict and code_in_name(self.names[owner]) is not None):
            return owner
        if self.is_strict:
            raise InputError(f"{doubt} Give the class by its name.")
        warn(f"{doubt} It is taken as the value. To be sure, give the class by its name, as text.")
        return number


def _plain(value: int) -> int:
    return value - _ABSENT if value > LARGEST_CODE else value


def _is_number(given: Any) -> bool:
    return checks.is_numeric(str(given))
