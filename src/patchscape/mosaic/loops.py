"""The functions of `compiled`, in the form that a kernel runs them."""

from __future__ import annotations

from typing import Any

from ..support import wasm
from ..support.stopwatch import paused


def loops_of(kernel: str) -> Any:
    """For the kernel of this name. The Python kernel has None."""
    if kernel == "numba":
        with paused():
            from . import compiled
        return compiled
    return wasm.new_loops() if kernel == "wasm" else None
