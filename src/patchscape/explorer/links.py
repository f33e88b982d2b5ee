"""Share links. The URL's fragment is "recipe=DATA", "preset=NAME", "lesson=DATA", or several of
those joined by "&".

DATA is the JSON of a recipe or a lesson, compressed by zlib, in URL-safe base64 without padding.
"""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode

from ..errors import InputError
from ..io.jsontext import parse_json
from ..options import SOLVING_OPTIONS
from ..recipe.stored import is_recipe
from ..support.limits import MAX_JSON_BYTES
from .catalogue import preset_state
from .lessons import lesson_from_page, stored_lesson
from .loading import adopted
from .presets import Preset, by_name
from .state import State, in_oldest_version, without_preset


def _in_its_version(state: State) -> State:
    """A control sets its key without a thought for the format, even when it is set back."""
    later = {name: option.default for name, option in SOLVING_OPTIONS.items() if option.since > 1}
    used = {key: value for key, value in state.items() if key not in later or value != later[key]}
    return in_oldest_version(used)


def _packed(data: Any) -> str:
    packed = zlib.compress(json.dumps(data, separators=(",", ":")).encode(), 9)
    return base64.urlsafe_b64encode(packed).decode().rstrip("=")


def encode(state: State | None, lesson: Preset | None = None) -> str:
    """`lesson` is one that the site does not have. Without a state, the link opens its start."""
    parts = {} if lesson is None else {"lesson": _packed(stored_lesson(lesson))}
    if state is not None:
        parts |= {"preset": state["preset"]} if "preset" in state and lesson is None else {}
        parts["recipe"] = _packed(_in_its_version(without_preset(state)))
    return urlencode(parts, quote_via=quote)


def _parts(fragment: str) -> dict[str, str]:
    return dict(parse_qsl(fragment.removeprefix("#"), keep_blank_values=True))


@contextmanager
def _opening() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"This link cannot be opened. {error}") from None


def lesson_in(fragment: str) -> Preset | None:
    """The lesson that the link itself holds."""
    if (packed := _parts(fragment).get("lesson")) is None:
        return None
    with _opening():
        return lesson_from_page(_unpacked(packed))


def decode(fragment: str, presets: Sequence[Preset], lesson: Preset | None = None) -> State:
    """`lesson` is the one in the link."""
    parts = _parts(fragment)
    preset = lesson or by_name(presets).get(parts.get("preset", ""))
    if "recipe" not in parts:
        if preset is None:
            raise InputError("This link names a preset that this site does not have.")
        return preset_state(preset)
    with _opening():
        if not is_recipe(data := _unpacked(parts["recipe"])):
            raise InputError("It does not hold a recipe.")
        state = adopted({}, data)
    return state if preset is None else {**state, "preset": preset.name}


def _unpacked(text: str) -> Any:
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.urlsafe_b64decode(text + "=="), MAX_JSON_BYTES + 1)
    except (ValueError, zlib.error):
        content = b""
    if not inflater.eof and len(content) <= MAX_JSON_BYTES:
        raise InputError("It is damaged: perhaps it was cut short when it was copied.")
    return parse_json(content)
