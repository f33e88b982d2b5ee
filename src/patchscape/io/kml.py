"""The polygons of Google Earth's KML, as GeoJSON. Links to other files are never followed."""

from __future__ import annotations

import re
from typing import Any

from ..errors import InputError
from .xmltext import parse_xml


def kml_as_geojson(content: bytes) -> dict[str, Any]:
    """KML is always in degrees. Points and lines are listed only by their kind."""
    root = parse_xml(content)
    shapes: list[dict[str, Any]] = [
        {"type": kind} for kind in ("Point", "LineString") for _ in root.iterfind(f".//{{*}}{kind}")
    ]
    for polygon in root.iterfind(".//{*}Polygon"):
        rings = [
            _points(element.text or "")
            for side in ("outer", "inner")
            for element in polygon.iterfind(f"{{*}}{side}BoundaryIs//{{*}}coordinates")
        ]
        shapes.append({"type": "Polygon", "coordinates": rings})
    return {"type": "GeometryCollection", "geometries": shapes}


def _points(text: str) -> list[list[float]]:
    words = re.sub(r"\s*,\s*", ",", text).split()
    try:
        return [[float(number) for number in word.split(",")] for word in words]
    except ValueError:
        raise InputError("A polygon is damaged: its coordinates are not numbers.") from None
