"""The one guard against a command that would write over a file that it reads.

While it is on, every file that is opened for reading is noted, whichever option or recipe named it.
"""

from __future__ import annotations

import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from ..errors import InputError

_inputs: ContextVar[set[object] | None] = ContextVar("inputs", default=None)


def identities(path: str | Path) -> set[object]:
    """Two names are of one file if they share any of these."""
    name = os.path.realpath(path)
    if sys.platform in ("darwin", "win32"):  # as a rule, their disks ignore the case of letters
        name = unicodedata.normalize("NFC", name).casefold()
    with suppress(OSError):
        if (status := os.stat(path)).st_ino:
            return {name, (status.st_dev, status.st_ino)}
    return {name}


@contextmanager
def guarding(is_on: bool = True) -> Iterator[None]:
    token = _inputs.set(set() if is_on else None)
    try:
        yield
    finally:
        _inputs.reset(token)


def note_input(path: str | Path) -> None:
    if (inputs := _inputs.get()) is not None:
        inputs |= identities(path)


def check_not_an_input(path: str | Path) -> None:
    if (inputs := _inputs.get()) and inputs & identities(path):
        raise InputError(f"{path} is an input, and would be lost. Choose another name.")
