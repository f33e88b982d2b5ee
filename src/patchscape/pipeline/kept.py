"""The last result of a stage, which is kept until what it depends on changes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from ..support.notices import collecting

T = TypeVar("T")


class Kept(Generic[T]):
    """The last result of a stage, with what it was made from."""

    def __init__(self) -> None:
        self._last: tuple[Any, T] | None = None
        self.notes: list[str] = []  # the warnings that `get` gave when it was made

    def find(self, key: Any) -> T | None:
        return self._last[1] if self._last is not None and self._last[0] == key else None

    def keep(self, key: Any, result: T) -> T:
        self._last = key, result
        return result

    def get(self, key: Any, make: Callable[[], T]) -> T:
        found = self.find(key)
        if found is None:
            with collecting() as notes:
                found = self.keep(key, make())
            self.notes = notes
        return found

    def notes_on(self, result: T) -> list[str]:
        """Its warnings, provided that this is the result that is kept."""
        return self.notes if self._last is not None and self._last[1] is result else []
