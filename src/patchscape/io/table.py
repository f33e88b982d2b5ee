"""Tables as CSV."""

from __future__ import annotations

import csv
import io

from ..indices import CLASS_INDICES
from ..structure import Structure


def _as_text(name: str) -> str:
    """A spreadsheet runs a cell that starts like a formula. An apostrophe keeps it text."""
    formula = name.lstrip()[:1] in "=+-@" and not name.removeprefix("-").isdigit()
    return f"'{name}" if formula else name


def indices_csv(structure: Structure) -> bytes:
    """A row for each class, in cells. Where it matters, a byte-order mark tells Excel of UTF-8."""
    keys = [key for key in CLASS_INDICES if key != "AREA"]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["class", "value", *keys])
    for position, name in enumerate(structure.names):
        indices = structure.indices(position)
        writer.writerow([_as_text(name), position, *(indices[key] for key in keys)])
    content = text.getvalue()
    return content.encode("utf-8" if content.isascii() else "utf-8-sig")
