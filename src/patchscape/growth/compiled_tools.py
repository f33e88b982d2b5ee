"""What all the compiled functions share. `wasm/support.hpp` has the same for a browser.

numba's cache notices changes only to the file of the function that is called from Python. So touch
`compiled.py`, or the files of `mosaic` whose names begin so, after changing what they import.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from ..support import stopwatch
from ..support.streams import GAMMA, MIX_1, MIX_2

if TYPE_CHECKING:
    from numpy.typing import NDArray

Array: TypeAlias = "NDArray[Any]"
Function = TypeVar("Function", bound=Callable[..., Any])

U = np.uint64  # an unsigned index spares numba its test for a negative one


class _Compiling(event.Listener):  # type: ignore[misc]
    """numba holds one lock while it compiles a function, or loads one from its cache."""

    def on_start(self, _: object) -> None:
        stopwatch.pause()

    def on_end(self, _: object) -> None:
        stopwatch.resume()


event.register("numba:compiler_lock", _Compiling())


def compiled(function: Function, **options: bool) -> Function:
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **options)(function))
    except RuntimeError:  # no folder can hold the cache
        return cast(Function, numba.njit(nogil=True, **options)(function))


def lean(function: Function) -> Function:
    """For a function that makes no array: counting references would take most of its time."""
    return compiled(function, _nrt=False)


def inlined(function: Function) -> Function:
    """For a lean function that is called for every cell."""
    return compiled(function, _nrt=False, forceinline=True)


@compiled
def draw(stream: np.uint64, i: int) -> np.uint64:
    z = stream + U(i + 1) * U(GAMMA)
    z = (z ^ (z >> U(30))) * U(MIX_1)
    z = (z ^ (z >> U(27))) * U(MIX_2)
    return z ^ (z >> U(31))


@compiled
def below(stream: np.uint64, i: int, n: int) -> int:
    return int((draw(stream, i) >> U(11)) / 9007199254740992.0 * n)


@inlined
def chance(stream: np.uint64, i: int) -> int:
    """Number i of `Mosaic.chances`."""
    return int(np.int64(draw(stream, i >> 2) >> U(16 * (i & 3)) & U(65535)))
