"""The explorer as a Panel component, and the builder of the static site."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._explorer import Explorer

__all__ = ["Explorer"]


def __getattr__(name: str) -> Any:
    """Import Panel only when it is used, so that the command can say if it is missing."""
    if name != "Explorer":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from ._explorer import Explorer

    return Explorer
