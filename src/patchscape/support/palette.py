"""The colours of the classes."""

from __future__ import annotations

import colorsys
import re
from collections.abc import Sequence
from typing import Any

from ..errors import InputError
from . import checks

Colour = tuple[int, int, int]

MATRIX_COLOUR: Colour = (240, 236, 226)
LOST_COLOUR: Colour = (232, 46, 130)
GAINED_COLOUR: Colour = (48, 63, 235)

# Okabe and Ito's (2008) set, which people with colour blindness can tell apart, then three of
# Paul Tol's muted set.
_SAFE = (
    "009e73", "e69f00", "0072b2", "cc79a7", "56b4e9", "d55e00", "f0e442", "332288", "882255",
    "999933",
)  # fmt: skip


COVER_COLOURS = {
    **dict.fromkeys(("forest", "wood", "woodland", "trees"), "#009e73"),
    **dict.fromkeys(("water", "lake", "lakes", "river", "sea"), "#0072b2"),
    **dict.fromkeys(("town", "towns", "urban", "city", "developed", "built"), "#882255"),
    **dict.fromkeys(("wetland", "marsh"), "#56b4e9"),
    **dict.fromkeys(("grassland", "farmland"), "#e69f00"),
    **dict.fromkeys(("road", "roads"), "#444444"),
}
"""For the classes of a real map that has no colours of its own, once the user names them."""


def class_colour(position: int) -> Colour:
    if position < len(_SAFE):
        red, green, blue = bytes.fromhex(_SAFE[position])
        return red, green, blue
    shades = colorsys.hls_to_rgb(position * 0.618034 % 1, 0.3 + position % 3 * 0.15, 0.55)
    red, green, blue = (round(255 * shade) for shade in shades)
    return red, green, blue


def class_colours(count: int, chosen: Sequence[str] = ()) -> list[Colour]:
    """The chosen colours, and the usual ones for the classes after them."""
    own = list(map(to_colour, chosen))
    return own[:count] + [class_colour(position) for position in range(len(own), count)]


def checked_colours(value: Any) -> tuple[str, ...]:
    colours = checks.listed(value)
    for colour in colours:
        if not isinstance(colour, str) or not re.fullmatch("#[0-9A-Fa-f]{6}", colour):
            raise InputError(f'A colour must be like "#009e73", but one is {checks.shown(colour)}.')
    return tuple(colour.lower() for colour in colours)


def hex_colour(colour: Colour) -> str:
    return "#" + bytes(colour).hex()


def to_colour(text: str) -> Colour:
    red, green, blue = bytes.fromhex(text[1:])
    return red, green, blue
