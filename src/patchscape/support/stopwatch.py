"""The time that counts against a time limit. That of loading and compiling a kernel does not."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class _Pauses(threading.local):
    """They can lie within each other. Each thread has its own."""

    depth, began, total = 0, 0.0, 0.0


_pauses = _Pauses()


def working_time() -> float:
    """Seconds from some moment on, without the pauses."""
    return time.monotonic() - _pauses.total


def pause() -> None:
    if not _pauses.depth:
        _pauses.began = time.monotonic()
    _pauses.depth += 1


def resume() -> None:
    if _pauses.depth == 1:
        _pauses.total += time.monotonic() - _pauses.began
    _pauses.depth = max(_pauses.depth - 1, 0)


@contextmanager
def paused() -> Iterator[None]:
    pause()
    try:
        yield
    finally:
        resume()
