"""Land that stays where it is, such as lakes and towns. Patches grow around it."""

from __future__ import annotations

import base64
import zlib
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..support import checks
from ..support.limits import check_classes
from ..support.nodata import MATRIX

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class FixedLand:
    """`classes` has the position of each cell's class among the `names`, and -1 elsewhere."""

    names: tuple[str, ...]
    classes: NDArray[np.int16]

    def __post_init__(self) -> None:
        self.classes.flags.writeable = False

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FixedLand) or self.names != other.names:
            return False
        return self.classes is other.classes or bool(np.array_equal(self.classes, other.classes))

    def __hash__(self) -> int:
        return hash(self.names)

    @cached_property
    def taken(self) -> NDArray[np.bool_]:
        return np.asarray(self.classes != MATRIX)

    @cached_property
    def cells(self) -> int:
        return int(np.count_nonzero(self.taken))

    def paint(self, cells: NDArray[Any], first: int) -> None:
        """Put the classes on a landscape's cells, with values that count on from `first`."""
        np.add(self.classes, cells.dtype.type(first), out=cells, where=self.taken)

    @cached_property
    def _packed(self) -> str:
        return base64.b64encode(zlib.compress(self.classes.astype("<i2").tobytes())).decode()

    def to_dict(self) -> dict[str, Any]:
        return {"names": list(self.names), "cells": self._packed}

    @classmethod
    def from_dict(cls, data: Any, shape: tuple[int, int], what: str = "fixed") -> FixedLand:
        """`what` is its name in a message."""
        keys = checks.fields(data, "fixed", ("names", "cells"))
        names = [checks.name(name, "A class name") for name in checks.listed(keys.get("names"))]
        check_classes(len(names))
        land = _unpacked(tuple(names), checks.text(keys.get("cells"), "cells"), shape)
        if land is None:
            raise InputError(f"{what} is damaged, or is not for {shape[0]} x {shape[1]} cells.")
        return land


@lru_cache(maxsize=1)  # the explorer reads the same again for each step of a drag
def _unpacked(names: tuple[str, ...], packed: str, shape: tuple[int, int]) -> FixedLand | None:
    size, inflater = 2 * shape[0] * shape[1], zlib.decompressobj()
    try:
        plain = inflater.decompress(base64.b64decode(packed), size + 1)
    except (ValueError, zlib.error):
        plain = b""
    if len(plain) == size and inflater.eof:
        classes = np.frombuffer(plain, "<i2").astype(np.int16).reshape(shape)
        if classes.min() >= MATRIX and classes.max() < len(names):
            return FixedLand(names, classes)
    return None
