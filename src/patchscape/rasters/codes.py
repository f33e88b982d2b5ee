"""The argument `codes`: which value each class gets in a file or a table."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..io.coding import LARGEST, Coding
from ..io.legend import Legend
from ..support import checks
from ..support.nodata import MATRIX, NODATA
from ..support.notices import warn
from .class_lookup import ClassLookup, Position

CHOICES = ("source", "positive")
HELP = """codes : "source", "positive" or dict, optional
    The values that take the place of -1 for the matrix and 0, 1, ... for the classes.
    "source" gives the codes of the real map that the classes came from. "positive" gives 1 for the
    matrix and 2, 3, ... for the classes. A dict gives a number for each class's name, and for
    "matrix". That may be any number, such as a resistance or a quality."""


def checked_codes(codes: Any) -> str | dict[str | int, float] | None:
    """As far as it can be checked without the classes. A whole number as a key is a cell value."""
    if codes is None:
        return None
    if not isinstance(codes, Mapping):
        if not isinstance(checks.unboxed(codes), str):
            raise InputError(
                'codes must be "source", "positive", or a dict such as {"forest": 2, "matrix": 1}, '
                f"but is {checks.shown(codes)}. In R, that is list(forest = 2, matrix = 1)."
            )
        return checks.choice(codes, "codes", CHOICES)
    checked: dict[str | int, float] = {}
    for given, value in codes.items():
        what = "Each key of codes"
        key = checks.name(given, what) if isinstance(given, str) else checks.whole(given, what)
        key = given if isinstance(given, Position) else key
        if key in checked:
            raise InputError(f"codes has the key {key} twice. Remove one.")
        checked[key] = checks.number(value, f"The code of {key}", -LARGEST, LARGEST)
    return checked


def coding_for(codes: Any, names: Sequence[str], legend: Legend, has_matrix: bool) -> Coding | None:
    """A matrix that has no cell needs no code from the user."""
    codes = checked_codes(codes)
    if codes is None:
        return None
    found: list[Any]
    if codes == "positive":
        found = list(range(1, len(names) + 2))
    elif isinstance(codes, str):
        found = _of_source(names, legend, has_matrix)
    else:
        found = _of_mapping(_by_value(codes, names, legend), names, has_matrix)
    used = {*found, *(code for entry in legend.entries for code in entry.codes)}
    unused = (code for code in itertools.count(1) if code not in used)
    coding = Coding(tuple(names), tuple(next(unused) if code is None else code for code in found))
    if not coding.is_whole and len(set(map(np.float32, coding.codes))) < len(set(coding.codes)):
        raise InputError("Two of the codes differ too little for a file, which keeps 7 digits.")
    if NODATA in coding.codes:
        raise InputError(f"{NODATA} stands for nodata, so it cannot be the code of a class.")
    return coding


def _of_source(names: Sequence[str], legend: Legend, has_matrix: bool) -> list[int | None]:
    codes = legend.source_codes(names)
    if all(code is None for code in codes[1:]):
        raise InputError(
            'These classes did not come from a real map, so codes="source" has nothing to go by. '
            "Read that map with read_landscape and give the result as the mask, or give a dict."
        )
    if max(abs(code or 0) for code in codes) > LARGEST:
        raise InputError(f"A code of the source is above {LARGEST:,}. Give other codes, as a dict.")
    lacking = [name for name, code in zip(names, codes[1:], strict=True) if code is None]
    if lacking := lacking + ["the matrix"] * (has_matrix and codes[0] is None):
        warn(
            f"The source has no code for {', '.join(lacking)}, so the lowest unused codes from 1 "
            "are taken. To choose them, give codes as a dict."
        )
    return codes


def _by_value(
    codes: Mapping[Any, float], names: Sequence[str], legend: Legend
) -> Mapping[Any, float]:
    """On a map whose classes are its codes, the keys are codes, and may include absent ones.

    But keys that list exactly the positions of the classes can only be meant as those.
    """
    lookup = ClassLookup(names, legend)
    if not lookup.is_by_code or codes.keys() - {MATRIX, "matrix"} == set(range(len(names))):
        return codes
    numbers = {key: code for key, code in codes.items() if checks.is_numeric(str(key))}
    found = {key: code for key, code in codes.items() if key not in numbers}
    by_number = {float(key): code for key, code in numbers.items()}
    for value in range(MATRIX, len(names)):
        given = {by_number[number] for number in lookup.numbers_of(value) if number in by_number}
        if len(given) > 1:
            raise InputError(f"codes gives two values to the class {names[value]}. Remove one.")
        found |= dict.fromkeys([value], *given) if given else {}
    return found


def _of_mapping(codes: Mapping[Any, float], names: Sequence[str], has_matrix: bool) -> list[Any]:
    found: dict[int, float] = {}
    for key, code in codes.items():
        if isinstance(key, int) and MATRIX <= key < len(names):
            values = [key]
        else:
            values = [value for value, name in enumerate(names) if name == str(key)]
        if not values and key != "matrix":
            hint = checks.suggestion(str(key), [*names, "matrix"])
            raise InputError(f"codes names the class {key}, which the landscape lacks: {hint}")
        for value in values or [MATRIX]:
            if found.setdefault(value, code) != code:
                raise InputError(f"codes gives two values to the class {key}. Remove one.")
    lacking = [name for value, name in enumerate(names) if value not in found]
    if has_matrix and MATRIX not in found:
        lacking.append("the matrix, as -1" if "matrix" in names else "matrix")
    if lacking:
        raise InputError(f"codes must give every class a value, but lacks {', '.join(lacking)}.")
    return [found.get(value) for value in range(MATRIX, len(names))]
