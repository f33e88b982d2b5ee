"""A trajectory as a GIF, in which each frame marks what its step lost and gained."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..landscape import Landscape, colours_of
from ..support.nodata import MATRIX
from ..support.palette import GAINED_COLOUR, LOST_COLOUR, MATRIX_COLOUR

if TYPE_CHECKING:
    from numpy.typing import NDArray

_SIDE = 600  # pixels. A small map is enlarged towards this, and one of twice the size is thinned.
_CAPTION, _LEAST_WIDTH = 30, 360
_FRAME, _REST = 700, 1800  # milliseconds, for a step and for the two ends
_UNLIKE = 110  # the distance between two colours, in red, green and blue from 0 to 255
_WHITE, _INK = (255, 255, 255), (40, 40, 40)


def animation(maps: Sequence[Landscape], values: Sequence[int]) -> bytes:
    """`values` has the class that changes in each step, and that of the first for the start."""
    frames = [
        _frame(before, after, value, number)
        for number, (before, after, value) in enumerate(
            zip([maps[0], *maps], maps, values, strict=False)
        )
    ]
    file, times = io.BytesIO(), [_REST, *[_FRAME] * (len(frames) - 2), _REST]
    frames[0].save(file, "GIF", save_all=True, append_images=frames[1:], duration=times, loop=0)
    return file.getvalue()


def _pixels(before: Landscape, after: Landscape, value: int) -> NDArray[np.uint8]:
    longest = max(after.shape)
    some = np.s_[:: -(-longest // (2 * _SIDE))]
    was, now = before.array[some, some], after.array[some, some]
    palette = np.array([_WHITE, MATRIX_COLOUR, *colours_of(after)], np.uint8)
    for mark in (LOST_COLOUR, GAINED_COLOUR):  # a class of a like colour is paled, or it would hide
        is_alike = np.linalg.norm(palette - np.array(mark), axis=1) < _UNLIKE
        palette[is_alike] = palette[is_alike] // 3 + 170
    pixels = palette[np.maximum(now - MATRIX + 1, 0)]
    pixels[(was == value) & (now != value)] = LOST_COLOUR
    pixels[(was != value) & (now == value)] = GAINED_COLOUR
    zoom = max(_SIDE // longest, 1)
    return np.asarray(pixels.repeat(zoom, axis=0).repeat(zoom, axis=1))


def _frame(before: Landscape, after: Landscape, value: int, number: int) -> Any:
    from PIL import Image, ImageDraw, ImageFont

    picture = Image.fromarray(_pixels(before, after, value))
    width = max(picture.width, _LEAST_WIDTH)
    frame = Image.new("RGB", (width, picture.height + _CAPTION), _WHITE)
    frame.paste(picture, ((width - picture.width) // 2, 0))
    pen, font, middle = (
        ImageDraw.Draw(frame),
        ImageFont.load_default(15),
        frame.height - _CAPTION // 2,
    )
    was, now = (int(np.count_nonzero(each.array == value)) for each in (before, after))
    share = 100 * now / np.count_nonzero(after.array != after.nodata)
    name = after.names[value]  # the font has few letters beyond these
    name = name[:20] if name.isascii() and name.isprintable() else "habitat"
    title = f"Step {number}" if number else "Start"
    pen.text((4, middle), f"{title}: {share:.3g}% {name}", _INK, font, "lm")
    if now != was:
        colour, word = (LOST_COLOUR, "lost") if now < was else (GAINED_COLOUR, "gained")
        left = width - 4 - pen.textlength(word, font)
        pen.rectangle((left - 18, middle - 6, left - 6, middle + 6), colour)
        pen.text((left, middle), word, _INK, font, "lm")
    return frame.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
