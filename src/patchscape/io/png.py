"""Palette PNG, written directly: an imaging library would be a large download for a browser."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..landscape import MATRIX
from ..palette import MATRIX_COLOUR, Colour

if TYPE_CHECKING:
    from numpy.typing import NDArray

_SIGNATURE = b"\x89PNG\r\n\x1a\n"


def _chunk(kind: bytes, content: bytes) -> bytes:
    body = kind + content
    return struct.pack(">I", len(content)) + body + struct.pack(">I", zlib.crc32(body))


def _png(
    pixels: NDArray[Any], palette: Sequence[tuple[int, ...]], texts: Mapping[str, str]
) -> bytes:
    """`pixels` index a palette of RGBA colours."""
    rows, cols = pixels.shape
    colours = np.array(palette, np.uint8)
    indexed = len(palette) <= 256
    lines = np.zeros((rows, 1 + cols * (1 if indexed else 4)), np.uint8)
    lines[:, 1:] = pixels if indexed else colours[pixels].reshape(rows, -1)
    chunks = [(b"IHDR", struct.pack(">IIBBBBB", cols, rows, 8, 3 if indexed else 6, 0, 0, 0))]
    if indexed:
        chunks += (b"PLTE", colours[:, :3].tobytes()), (b"tRNS", colours[:, 3].tobytes())
    for key, text in texts.items():
        chunks.append((b"tEXt", f"{key}\0{text}".encode("latin-1")))
    chunks += (b"IDAT", zlib.compress(lines.data)), (b"IEND", b"")
    return _SIGNATURE + b"".join(_chunk(*chunk) for chunk in chunks)


def landscape_png(
    array: NDArray[np.int16], colours: Sequence[Colour], texts: Mapping[str, str] | None = None
) -> bytes:
    """One pixel a cell. Masked cells are transparent."""
    palette = [(255, 255, 255, 0), *((*colour, 255) for colour in (MATRIX_COLOUR, *colours))]
    return _png(np.maximum(array - (MATRIX - 1), 0), palette, texts or {})


def surface_png(values: NDArray[Any]) -> bytes:
    """Grey, from black at the lowest value to white at the highest. NaN is transparent."""
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    greys = np.nan_to_num(1.5 + (values - low) * (254 / ((high - low) or 1)))
    return _png(greys.astype(np.uint8), [(g, g, g, 255 * (g > 0)) for g in range(256)], {})


def png_texts(content: bytes) -> dict[str, str]:
    texts, at = {}, len(_SIGNATURE)
    while content.startswith(_SIGNATURE) and at + 8 <= len(content):
        size, kind = struct.unpack_from(">I4s", content, at)
        if kind == b"tEXt":
            key, _, text = content[at + 8 : at + 8 + size].decode("latin-1").partition("\0")
            texts[key] = text
        at += size + 12
    return texts
