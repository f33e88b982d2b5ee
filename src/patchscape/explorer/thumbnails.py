"""Small pictures of the presets and the models. The site's builder makes them beforehand."""

from __future__ import annotations

import base64
import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from ..errors import PatchscapeError
from ..io.png import landscape_png
from ..landscape import colours_of
from ..models import NAMES, Model
from ..support.notices import collecting
from ..support.palette import to_colour
from .presets import Preset

STORED = Path(__file__).with_name("thumbnails.json")
HEIGHT_COLOURS = ("#1f4560", "#3d7471", "#879a69", "#d0bd86", "#f8f2e4")
"""From low ground to high. Lightness rises throughout, so it reads without colour vision."""
_SIDE, _LEVELS = 128, 32


def _of_preset(preset: Preset) -> bytes:
    landscape = preset.recipe.run(kernel="auto", time_limit=10, progress=False)
    step = -(-max(landscape.shape) // _SIDE)
    return landscape_png(landscape.array[::step, ::step], colours_of(landscape))


def _of_model(name: str) -> bytes:
    surface = np.nan_to_num(Model(name).surface((_SIDE, _SIDE), rng=1))
    levels = (surface - surface.min()) / (np.ptp(surface) or 1) * (_LEVELS - 1)
    stops = np.linspace(0, _LEVELS - 1, len(HEIGHT_COLOURS))
    channels = (
        np.interp(range(_LEVELS), stops, c)
        for c in zip(*map(to_colour, HEIGHT_COLOURS), strict=True)
    )
    ramp = [(int(r), int(g), int(b)) for r, g, b in zip(*channels, strict=True)]
    return landscape_png(levels.astype(np.int16), ramp)


class Thumbnails:
    """Each is a PNG in base64, under "preset NAME" or "model NAME". It is "" if there is no map."""

    def __init__(self, presets: Sequence[Preset]) -> None:
        self._presets = {f"preset {preset.name}": preset for preset in presets}
        self._known: dict[str, str] = {}

    def of(self, key: str) -> str:
        if not self._known and STORED.is_file():
            self._known = json.loads(STORED.read_bytes())
        if key not in self._known:
            picture = b""
            with suppress(PatchscapeError), collecting():
                if key.startswith("model "):
                    picture = _of_model(key.removeprefix("model "))
                elif key in self._presets:
                    picture = _of_preset(self._presets[key])
            self._known[key] = base64.b64encode(picture).decode()
        return self._known[key]

    def to_json(self) -> bytes:
        keys = [*self._presets, *(f"model {name}" for name in NAMES)]
        return json.dumps({key: self.of(key) for key in keys}).encode()
