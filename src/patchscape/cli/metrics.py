"""patchscape metrics"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import click

from ..io.csvtext import csv_lines, marked
from ..io.files import existing, writable, write_bytes
from ..metrics import measure
from ..metrics.catalogue import LEVELS
from ..progress import progress_bar
from . import options
from .paths import announce, protect


@click.command()
@click.argument("rasters", metavar="RASTER...", nargs=-1, required=True)
@click.option("--level", type=click.Choice(LEVELS, case_sensitive=False), default="class")
@click.option(
    "-m", "--metrics", "names", multiple=True, metavar="KEY,KEY...",
    help='Only these, or "all".  [default: all but PC and IIC]',
)  # fmt: skip
@click.option("--classes", metavar="N,N...", help="Report on these cell values only.")
@click.option(
    "-c", "--connectivity", type=int,
    help="4 or 8 neighbours.  [default: what the raster was grown with, or 4]",
)  # fmt: skip
@click.option("--cell-size", type=options.Resolution(), help="In metres, for --fragstats.")
@options.measuring
@click.option("-o", "--output", metavar="FILE", help="Write the CSV here instead.")
def metrics(
    rasters: tuple[str, ...],
    names: tuple[str, ...],
    classes: str | None,
    output: str | None,
    **settings: Any,
) -> None:
    """Measure landscape metrics, and print them as CSV.

    Areas and lengths are in cells, as in targets, unless --fragstats is given. A value that is
    not defined is left empty.
    """
    protect(rasters, [output])
    for raster in rasters:
        existing(raster, "The raster")
    chosen = options.split(names)
    settings["metrics"] = chosen[0] if len(chosen) == 1 else chosen or None
    settings["classes"] = None if classes is None else options.split([classes])
    if output in (None, "-"):
        for part in _parts(rasters, settings):
            click.echo(part, nl=False)
    else:
        write_bytes(writable(output), marked(b"".join(_parts(rasters, settings))))
        announce(str(output))


def _parts(rasters: tuple[str, ...], settings: dict[str, Any]) -> Iterator[bytes]:
    with progress_bar("Rasters", len(rasters), len(rasters) > 1) as report:
        for position, raster in enumerate(rasters):
            table = measure(raster, **settings)
            if position == 0:
                yield csv_lines([["raster" if settings["units"] == "cells" else "LID", *table]])
            yield csv_lines([raster, *row.values()] for row in table.rows())
            report(position + 1, "")
