"""What the browser must know of each EPSG code, since it has no PROJ."""

from __future__ import annotations

import json
from collections.abc import Iterable
from contextlib import suppress

import rasterio
from rasterio.crs import CRS
from rasterio.errors import CRSError

from patchscape.io.files import write_bytes

from ._runtime import Say, cache_folder


def units(codes: Iterable[int]) -> dict[str, float]:
    """Metres per unit of each projected CRS, and 0 for each geographic one."""
    table = {}
    with rasterio.Env():
        for code in codes:
            with suppress(CRSError):
                crs = CRS.from_epsg(code)
                if not crs.to_wkt().startswith("COMP") and (crs.is_projected or crs.is_geographic):
                    table[str(code)] = crs.linear_units_factor[1] if crs.is_projected else 0
    return table


def epsg_table(say: Say) -> bytes:
    cached = cache_folder() / f"epsg-{rasterio.__proj_version__}.json"
    if not cached.exists():
        say("Listing the EPSG codes")
        write_bytes(cached, json.dumps(units(range(2000, 32767))).encode())
    return cached.read_bytes()
