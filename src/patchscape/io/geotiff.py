"""The module that handles GeoTIFF and CRS: `gdal`, or where there is no rasterio, `tiff`."""

from __future__ import annotations

import importlib.util
from collections.abc import Mapping
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Protocol

from ..georeference import Georeference
from ..support.palette import Colour
from .ground_scale import GroundScale
from .part import Part
from .raster import Raster

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Backend(Protocol):
    def read_file(self, path: Path, part: Part = ...) -> Raster: ...

    def read_tags(self, path: Path) -> dict[str, str]: ...

    def write_geotiff(
        self,
        file: IO[bytes],
        values: NDArray[Any],
        georeference: Georeference,
        nodata: float | None,
        tags: Mapping[str, str],
        palette: Mapping[int, Colour] | None = None,
    ) -> None: ...

    def transform(self, source: str, target: str, xs: Any, ys: Any) -> tuple[Any, Any]: ...

    def tidy_crs(self, text: str) -> str: ...

    def is_geographic(self, text: str) -> bool: ...

    def ground_scales(self, where: Georeference, shape: tuple[int, int]) -> list[GroundScale]: ...

    def esri_wkt(self, text: str) -> str | None: ...

    def same_crs(self, one: str, other: str) -> bool: ...

    def metres_per_unit(self, text: str | None) -> float | None: ...


def backend() -> Backend:
    if importlib.util.find_spec("rasterio") is None:
        from . import tiff

        return tiff
    from . import gdal

    return gdal
