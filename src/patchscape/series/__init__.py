"""Many landscapes from one recipe, in a folder that can be resumed."""

from .folder import SeriesFolder, read_series
from .plan import Series

__all__ = ["Series", "SeriesFolder", "read_series"]
