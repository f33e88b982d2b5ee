"""Validation of arguments and of values read from files."""

from __future__ import annotations

import difflib
import math
import numbers
import re
import reprlib
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, cast

import numpy as np

from ..errors import InputError
from ..version import __version__
from .limits import check_cells

_WHOLE = re.compile(r"[+-]?[0-9]{1,30}")
_DECIMAL = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_HUGE = 10**300
_LONGEST_RANGE = 2_000_000
_PLAIN = {list, tuple, int, float, bool, str, type(None)}


def shown(value: object) -> str:
    """A value as an error message quotes it: short, whatever its size."""
    if isinstance(value, int) and abs(value) > _HUGE:
        return "a number of over 300 digits"
    short = reprlib.Repr()
    short.maxstring = short.maxother = 80
    return short.repr(value)


def is_list(value: object) -> bool:
    if type(value) in _PLAIN:  # which is much quicker to tell than a Sequence
        return type(value) in (list, tuple)
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def listed(value: Any) -> list[Any]:
    """A list, or one value that stands for a list of one."""
    if isinstance(value, range) and value[_LONGEST_RANGE:]:
        raise InputError(f"{value} lists too many values: the limit is {_LONGEST_RANGE:,}.")
    return list(value) if is_list(value) else [value]


def unboxed(value: Any) -> Any:
    """R writes every single value as a list of one."""
    return value[0] if is_list(value) and len(value) == 1 else value


def is_numeric(text: str) -> bool:
    return _DECIMAL.fullmatch(text.strip()) is not None


def number(value: Any, what: str, low: float = -math.inf, high: float = math.inf) -> int | float:
    """A finite number within closed bounds, as an int if it is whole."""
    is_in_usual_form = type(value) is int or (type(value) is float and not value.is_integer())
    if is_in_usual_form and low <= value <= high and -_HUGE < value < _HUGE:
        return cast(float, value)  # most are, and a landscape checks dozens
    found = unboxed(value)
    if isinstance(found, np.floating | Decimal):
        found = str(found)  # float32(0.1) means 0.1
    if isinstance(found, str) and _DECIMAL.fullmatch(text := found.strip()):
        found = int(text) if _WHOLE.fullmatch(text) else float(text)
    if isinstance(found, bool) or not isinstance(found, int | float | numbers.Real):
        raise InputError(f"{what} must be a number, but is {shown(value)}.")
    if not -_HUGE < cast(float, found) < _HUGE:
        raise InputError(f"{what} must be a finite number, but is {shown(value)}.")
    result = int(found) if isinstance(found, numbers.Integral) else float(found)
    if isinstance(result, float) and result.is_integer():
        result = int(Decimal(repr(result)))
    if not low <= result <= high:
        rule = f"at least {low:,}" if high == math.inf else f"between {low:,} and {high:,}"
        raise InputError(f"{what} must be {rule}, but is {shown(value)}.")
    return result


def whole(value: Any, what: str, low: float = -math.inf, high: float = math.inf) -> int:
    result = number(value, what, low, high)
    if not isinstance(result, int):
        raise InputError(f"{what} must be a whole number, but is {shown(value)}.")
    return result


def flag(value: Any, what: str) -> bool:
    found = unboxed(value)
    if isinstance(found, str) and found.lower() in ("true", "false"):
        return found.lower() == "true"
    if isinstance(found, bool | np.bool_):
        return bool(found)
    raise InputError(f"{what} must be true or false, but is {shown(value)}.")


def text(value: Any, what: str) -> str:
    found = unboxed(value)
    if isinstance(found, numbers.Integral) and not isinstance(found, bool):
        return str(whole(found, what))
    if not isinstance(found, str) or not found.strip():
        raise InputError(f"{what} must be some text, but is {shown(value)}.")
    if re.search("[\0\ud800-\udfff]", found):
        raise InputError(f"{what} holds a character that is not text: {shown(value)}.")
    return str(found)


def name(value: Any, what: str) -> str:
    """Text without the spaces around it, and with its accents composed, as macOS may not."""
    return unicodedata.normalize("NFC", text(value, what).strip())


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word."""
    by_lower = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word[:100].lower(), by_lower, n=1)
    if close:
        return f"did you mean {by_lower[close[0]]}?"
    return f"use one of {', '.join(by_lower.values())}."


def choice(value: Any, what: str, known: Sequence[str]) -> str:
    found = text(value, what)
    if found.lower() not in known:
        raise InputError(f"{what} cannot be {shown(found)}: {suggestion(found, known)}")
    return found.lower()


def fields(value: Any, what: str, known: Iterable[str], keep_nulls: bool = False) -> dict[str, Any]:
    """A JSON object with its keys in their proper case, and as a rule without its nulls."""
    if not isinstance(value, Mapping):
        raise InputError(f"{what} must be an object with keys, but is {shown(value)}.")
    by_lower = {name.lower(): name for name in known}
    result: dict[str, Any] = {}
    for given, item in value.items():
        key = by_lower.get(str(given).strip().lower())
        if key is None:
            hint = suggestion(str(given), by_lower.values())
            raise InputError(f"{what} has the unknown key {str(given)[:80]}: {hint}")
        if key in result:
            raise InputError(f"{what} has the key {key} twice. Remove one.")
        result[key] = item
    return {key: item for key, item in result.items() if keep_nulls or item is not None}


def shape(value: Any) -> tuple[int, int]:
    if not is_list(value) or len(value) != 2:
        raise InputError(f"shape must be (rows, cols), but is {shown(value)}.")
    rows = whole(value[0], "The number of rows", 1)
    cols = whole(value[1], "The number of columns", 1)
    check_cells(rows, cols)
    return rows, cols


def connectivity(value: Any) -> int:
    found = number(value, "connectivity")
    if found not in (4, 8):
        raise InputError(f"connectivity must be 4 or 8, but is {shown(value)}.")
    return int(found)


def sides(value: Any) -> tuple[int, ...]:
    """A shape of any number of axes."""
    if not is_list(value) or not 1 <= len(value) <= 16:
        raise InputError(f"shape must list 1 to 16 sides, but is {shown(value)}.")
    result = tuple(whole(side, "Each side", 1) for side in value)
    check_cells(math.prod(result[:-1]), result[-1])
    return result


def weights(value: Any, what: str) -> list[int | float]:
    if not is_list(value):
        raise InputError(f"{what} must be a list of numbers, but is {shown(value)}.")
    result = [number(each, f"Each of the {what}", 0) for each in value]
    if not any(result):
        raise InputError(f"At least one of the {what} must be above 0.")
    return result


def seconds(time_limit: Any) -> float:
    if time_limit is None or time_limit == math.inf:
        return math.inf
    return number(time_limit, "time_limit", 0)


def version(data: Any, what: str, newest: int) -> int:
    """The version of the format that the data state, or else 1.

    This comes before other checks, since a later version may have keys that are not known here.
    """
    found = 1
    for key, value in data.items() if isinstance(data, Mapping) else ():
        if str(key).strip().lower() != "version" or value is None:
            continue
        if (found := whole(value, "version", 1)) > newest:
            raise InputError(
                f"This {what} has version {found} of the format, but patchscape {__version__} "
                f"reads up to version {newest}. Upgrade patchscape."
            )
    return found
