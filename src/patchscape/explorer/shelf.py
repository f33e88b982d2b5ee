"""The presets and lessons that an explorer offers, those that a page adds, and their links."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..io.files import naming
from ..io.jsontext import json_bytes, parse_json
from . import links
from .catalogue import described_preset
from .lessons import lesson_from_page, stored_lesson
from .presets import Preset
from .state import State
from .thumbnails import Thumbnails

Reply = dict[str, Any]


class Shelf:
    """A lesson that a page has added goes before a preset of the same name."""

    def __init__(self, presets: Sequence[Preset]) -> None:
        self._presets, self._added = presets, dict[str, Preset]()
        self.thumbnails = Thumbnails(presets)

    def add(self, lesson: Preset) -> Reply:
        self._added[lesson.name] = lesson
        return {"preset": described_preset(lesson)}

    def add_file(self, name: str, content: bytes) -> Reply:
        with naming(name):
            return self.add(lesson_from_page(parse_json(content)))

    def add_written(self, data: Any) -> Reply:
        """A lesson from the editor, with its link and its file."""
        lesson = lesson_from_page(data)
        stored = {"link": links.encode(None, lesson), "body": json_bytes(stored_lesson(lesson))}
        return self.add(lesson) | stored

    def link(self, state: State) -> Reply:
        """A state that is no recipe yet can be shared too."""
        return {"link": links.encode(state, self._added.get(state.get("preset", "")))}

    def follow(self, link: str) -> Reply:
        lesson = links.lesson_in(link)
        state = links.decode(link, self._presets, lesson)
        return {"state": state} | (self.add(lesson) if lesson else {})
