"""Independent values."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..streams import Rng
from ._chance import stream_of, uniforms
from ._declaration import Surface, declared


@declared("Random")
def random(shape: Sequence[int], *, mask: Any = None, rng: Rng = None) -> Surface:
    """Every cell has its own uniform value."""
    return uniforms(stream_of(rng, 0), *shape).astype(np.float32)
