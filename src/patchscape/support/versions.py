"""Each part of a recipe says which version of the stored formats it needs."""

from __future__ import annotations


def format_version(part: object) -> int:
    """The oldest version that can hold this value.

    A value that may need more than version 1 has the method `_format_version`.
    """
    declared = getattr(part, "_format_version", None)
    return 1 if declared is None else int(declared())
