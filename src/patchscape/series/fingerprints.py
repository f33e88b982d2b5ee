"""A fingerprint of a function, which tells two lambdas apart, or two versions of one function.

It covers the code, the plain values that the code refers to, and the functions of the same script
that it calls. What may change as the function runs, such as a list or a counter, is left out.
"""

from __future__ import annotations

import dis
import hashlib
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from types import CodeType, FunctionType, MethodType
from typing import Any

import numpy as np


def fingerprint(function: Any) -> str:
    parts = "\0".join(_described(function, set()))
    return hashlib.sha256(parts.encode(errors="backslashreplace")).hexdigest()[:32]


def _described(value: Any, seen: set[int]) -> Iterator[str]:
    if isinstance(value, str | bytes | int | float | np.generic | None):
        yield repr(value)
    elif isinstance(value, tuple):
        yield from (part for each in value for part in _described(each, seen))
    elif isinstance(value, frozenset):
        yield from sorted(map(repr, value))
    elif isinstance(value, CodeType):
        yield from _described((value.co_code, value.co_names, value.co_consts), seen)
    elif isinstance(value, partial):
        yield from _described((value.func, value.args, *value.keywords.items()), seen)
    elif isinstance(value, MethodType):
        yield from _described(value.__func__, seen)
    elif isinstance(value, FunctionType) and id(value) not in seen:
        seen.add(id(value))
        keywords = tuple((value.__kwdefaults__ or {}).items())
        yield from _described((value.__code__, value.__defaults__, keywords, *_used(value)), seen)
    else:
        yield str(getattr(value, "__qualname__", type(value).__qualname__))


def _used(function: FunctionType) -> Iterator[Any]:
    """The values from around the function that it reads, but does not set."""
    code, around = function.__code__, {}
    steps = list(_instructions(code))
    for name in (step.argval for step in steps if step.opname == "LOAD_GLOBAL"):
        value = function.__globals__.get(name)
        if not isinstance(value, FunctionType) or value.__globals__ is function.__globals__:
            around[name] = value
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # it has no value yet
            around[name] = cell.cell_contents
    changing = {step.argval for step in steps if step.opname in ("STORE_GLOBAL", "STORE_DEREF")}
    return (value for name, value in around.items() if name not in changing)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _instructions(inner)
