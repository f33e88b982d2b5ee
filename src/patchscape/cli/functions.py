"""--function: the user's own function, from a script or from a module."""

from __future__ import annotations

import importlib
import runpy
from typing import Any

from ..errors import InputError
from ..io.files import existing
from ..io.guard import note_input
from ..support import checks


def named_function(text: str) -> Any:
    """For "script.py:name" or "module:name"."""
    source, colon, name = text.rpartition(":")
    if not colon or not name.isidentifier():
        raise InputError(f"--function needs FILE.py:NAME or MODULE:NAME, not {text}.")
    script = existing(source, "The script") if source.lower().endswith(".py") else None
    try:
        names = runpy.run_path(str(script)) if script else vars(importlib.import_module(source))
    except Exception as error:  # it is the user's code
        raise InputError(f"{source} cannot be loaded: {error!r}") from None
    if names.get("__file__"):
        note_input(names["__file__"])
    functions = [key for key, value in names.items() if callable(value) and key[0] != "_"]
    if not callable(names.get(name)):
        hint = checks.suggestion(name, functions) if functions else "it has none."
        raise InputError(f"{source} has no function {name}: {hint}")
    return names[name]
