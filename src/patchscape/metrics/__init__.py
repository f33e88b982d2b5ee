"""What is measured on a raster."""

from .catalogue import METRICS, Metric
from .extract import extract_structure
from .measuring import measure

__all__ = ["METRICS", "Metric", "extract_structure", "measure"]
