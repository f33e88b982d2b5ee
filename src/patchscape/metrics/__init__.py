"""What is measured on a raster."""

from .extract import extract_structure

__all__ = ["extract_structure"]
