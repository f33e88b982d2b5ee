"""The version of patchscape. Rasters record it; the formats have versions of their own."""

__version__ = "0.3.0"
