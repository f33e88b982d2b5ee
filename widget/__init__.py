"""The explorer as a Jupyter widget."""

from ._explorer import Explorer

__all__ = ["Explorer"]
