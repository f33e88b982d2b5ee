"""What can be told of a CRS from its text alone."""

from __future__ import annotations

import re

_TOKEN = re.compile(r'"[^"]*"|[\[\]]')
_COMPOUND = re.compile(r'\s*(?:COMPD_CS|COMPOUNDCRS)\[\s*"[^"]*"\s*,\s*', re.IGNORECASE)
_UNIT = re.compile(r'UNIT\[\s*"([^"]*)"\s*,\s*([0-9]+\.?[0-9]*)')


_ABOUT_A_CENTRE = (
    "albers",
    "lambert_azimuthal_equal_area",
    "azimuthal_equidistant",
    "equidistant_conic",
)


def is_wkt(text: str) -> bool:
    return re.match(r"[A-Z_]+\[", text) is not None


def horizontal(text: str) -> str:
    """The CRS without its vertical part, which says nothing of where a cell lies."""
    if codes := re.fullmatch(r"(EPSG:[0-9]+)\+[0-9]+", text, re.IGNORECASE):
        return codes[1]
    if compound := _COMPOUND.match(text):
        text = text[compound.end() :]
    if not is_wkt(text):
        return text
    depth = 0
    for token in _TOKEN.finditer(text):  # up to the end of the first node
        depth += {"[": 1, "]": -1}.get(token[0], 0)
        if depth == 0:
            return text[: token.end()]
    return text


def is_geographic(wkt: str) -> bool:
    return horizontal(wkt).startswith("GEOG")


def metres_per_unit(wkt: str) -> float | None:
    """Of a projected or a local CRS. None for any other, and where the unit is not known."""
    wkt = horizontal(wkt)
    units = _UNIT.findall(wkt)
    if not wkt.startswith(("PROJ", "BOUNDCRS", "LOCAL_CS", "ENGCRS")) or not units:
        return None
    name, metres = units[-1]
    return None if name.lower() == "unknown" and float(metres) == 1 else float(metres)


def projection(wkt: str) -> str:
    """The name of the projection's method, in lower case; "" if there is none."""
    found = re.search(r'(?:PROJECTION|METHOD)\[\s*"([^"]*)"', wkt)
    return found[1].lower().replace(" ", "_") if found else ""


def parameter(wkt: str, name: str, default: float = 0) -> float:
    pattern = rf'PARAMETER\[\s*"{name}"\s*,\s*(-?[0-9]+\.?[0-9]*)'
    found = re.search(pattern, wkt, re.IGNORECASE)
    return float(found[1]) if found else default


def with_ogc_names(esri: str) -> str:
    """Esri's WKT, with the standard's names for projections that NetLogo knows only by those."""
    method = projection(esri)
    if method in _ABOUT_A_CENTRE:
        esri = esri.replace('"Central_Meridian"', '"longitude_of_center"')
        esri = esri.replace('"Latitude_Of_Origin"', '"latitude_of_center"')
    if method == "albers":
        return esri.replace('PROJECTION["Albers"]', 'PROJECTION["Albers_Conic_Equal_Area"]')
    if method == "lambert_conformal_conic" and '"Standard_Parallel_2"' in esri:
        return esri.replace('"Lambert_Conformal_Conic"]', '"Lambert_Conformal_Conic_2SP"]')
    return esri
