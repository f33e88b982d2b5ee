"""Change through time: `change`, and `trajectory` with its lineage, its files and its animation."""

from .functions import change, trajectory
from .result import Trajectory

__all__ = ["Trajectory", "change", "trajectory"]
