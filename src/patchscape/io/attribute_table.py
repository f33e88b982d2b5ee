"""The names that a GIS keeps for the codes of a raster, in its file or beside it."""

from __future__ import annotations

import importlib.util
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from .archives import unpacked
from .class_table import Rows, TableRow, classes_in, rows_of_dbf
from .files import reading
from .gis_legend import side_file
from .xmltext import parse_xml

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element


def read_attribute_table(
    raster: Path | None, band: int, present: Collection[float], column: str | None
) -> list[TableRow]:
    """From ArcGIS's .vat.dbf, GDAL's .aux.xml, or a file that holds its own, as Erdas's do."""
    if raster is None:
        raise InputError("Only a file can have an attribute table. Give the names as classes.")
    with reading(f"The attribute table of {raster.name}"), unpacked(raster) as plain:
        if (dbf := plain.with_name(f"{plain.name}.vat.dbf")).is_file():
            return classes_in(rows_of_dbf(dbf), present, column)
        if rows := _rows_in_xml(_description(plain), band):
            return classes_in(rows, present, column)
    raise InputError(
        f"{raster.name} has no attribute table, and no .aux.xml or .vat.dbf file with one lies "
        "beside it. Give the names as classes, such as a CSV file of codes and names."
    )


def _description(raster: Path) -> bytes:
    if side_file(raster).is_file() and b"</Row>" in (content := side_file(raster).read_bytes()):
        return content
    if importlib.util.find_spec("rasterio") is None or raster.suffix.lower() in (".asc", ".npy"):
        return side_file(raster).read_bytes() if side_file(raster).is_file() else b"<none/>"
    from .gdal import read_description

    return read_description(raster)


def _rows_in_xml(content: bytes, band: int) -> Rows:
    element = parse_xml(content).find(f"*[@band='{band}']")
    if element is None:
        return []
    if (table := element.find("GDALRasterAttributeTable")) is not None:
        return _rows_of_table(table)
    names = [each.text or "" for each in element.iterfind("CategoryNames/Category")]
    return [["Value", "Name"], *([str(i), name] for i, name in enumerate(names))] if names else []


def _rows_of_table(table: Element) -> Rows:
    """A table without a column of values has a row for each value in turn."""
    fields = table.findall("FieldDefn")
    heading = [field.findtext("Name", "") for field in fields]
    rows = [[each.text or "" for each in row.iterfind("F")] for row in table.iterfind("Row")]
    if any(field.findtext("Usage") == "5" for field in fields) or "value" in map(
        str.lower, heading
    ):
        return [heading, *rows]
    try:
        first, step = float(table.get("Row0Min", 0)), float(table.get("BinSize", 1))
    except ValueError:
        raise InputError("It is damaged.") from None
    return [["Value", *heading], *([repr(first + i * step), *row] for i, row in enumerate(rows))]
