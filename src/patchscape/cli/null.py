"""patchscape null"""

from __future__ import annotations

from contextlib import nullcontext
from typing import Any

import click

from ..errors import InputError
from ..io.csvtext import csv_lines
from ..io.files import writable
from ..nulls import null_landscape, null_test
from ..nulls.measured import USUAL_METRICS
from ..nulls.model import NULL_OPTIONS, RUNGS
from ..nulls.result import FIGURES
from ..output.export import raster_path
from ..series.folder import is_of_series
from ..series.outputs import FORMATS
from ..series.workers import dask_cluster
from ..support.extras import library
from ..support.notices import warn
from . import options
from .functions import named_function
from .paths import announce, check_outside_of, protect

_EXAMPLES = """\b
Examples:
  patchscape null real.tif forest -m ED,ENN_MN --seed 1 --plot test.png > test.csv
  patchscape null nlcd.tif forest --class forest=41,42,43 --class water=11 --folder nulls
  patchscape null real.tif forest --keep shapes --map null.tif
"""
_MAKING = ("background", "terrain", *NULL_OPTIONS, "kernel", "time_limit")
_MEASURING = ("units", "dispersal_distance", "dispersal_probability", "between", "edge_depth")


@click.command(epilog=_EXAMPLES)
@click.argument("raster")
@click.argument("moving", metavar="[CLASS]...", nargs=-1)
@options.reading_cover
@click.option("--keep", metavar="MODEL,MODEL...", default=",".join(RUNGS), help="The null models.")
@click.option("--background", metavar="CLASS", help="What they move over.  [default: the matrix]")
@click.option("-n", "--replicates", "n", default=99, help="Null maps for each null model.")
@options.seed
@click.option(
    "-m",
    "--metrics",
    multiple=True,
    metavar="KEY,KEY...",
    help="ED is of each CLASS, water.ED of that class, and landscape.ED of the landscape.  "
    f"[default: {','.join(USUAL_METRICS)}]",
)
@options.measuring
@click.option("--function", metavar="FILE.py:NAME", help="Also test what this gives for a map.")
@click.option("-o", "--output", metavar="FILE", help="Write the CSV here instead.")
@click.option("--plot", metavar="FILE", help="Also draw the test, as .png, .svg or .pdf.")
@click.option("--folder", metavar="DIR", help="Keep the work here, so that it can be resumed.")
@click.option(
    "--formats",
    metavar="FORMAT,FORMAT...",
    help=f"The rasters to write there for each null map: {', '.join(FORMATS)}.",
)
@click.option("--map", "one_map", metavar="RASTER", help="Test nothing, and write one null map.")
@options.codes
@options.working
@options.together(*map(options.declared, NULL_OPTIONS))
@options.terrain
@options.kernel
@options.time_limit
def null(raster: str, moving: tuple[str, ...], **given: Any) -> None:
    """Test a real map against null maps, and print the result as CSV.

    Each CLASS is placed by chance, and the other classes stay. The null models keep ever more: its
    amount, its patch areas, its edge too, or the shape of each patch. If the map has one class,
    you need not name it.
    """
    inputs, outputs = (raster, given["mask"], given["terrain"]), ("output", "plot", "one_map")
    written = [given[name] for name in outputs]
    protect(inputs, written)
    check_outside_of(given["folder"], is_of_series, written)
    real = options.given_landscape(raster, given)
    if not moving and len(real.names) != 1:
        raise InputError(f"Name the classes that move, among {', '.join(real.names[:20])}.")
    classes = [w for text in moving for w in ([text] if text in real.names else text.split(","))]
    making = {name: given[name] for name in _MAKING} | {"rng": given["seed"]}
    if given["one_map"]:
        _write_one_map(real, classes or real.names, making, given)
    else:
        _test(real, classes or real.names, making, given)


def _write_one_map(real: Any, classes: Any, making: dict[str, Any], given: dict[str, Any]) -> None:
    if len(rungs := options.split([given["keep"]])) != 1:
        raise InputError("--map writes one null map, so give --keep one null model.")
    raster_path(given["one_map"])
    for_tests = ("n", "metrics", *_MEASURING, "function", "output", "plot", "folder", "formats")
    if options.typed(dict.fromkeys((*for_tests, "workers", "scheduler"))):
        warn("The options of the test have no effect, since --map writes only one null map.")
    landscape = null_landscape(real, classes, rungs[0], **making)
    landscape.save(given["one_map"], codes=given["codes"])
    click.echo("\n".join(landscape.notes))
    announce(given["one_map"], landscape.seed)


def _test(real: Any, classes: Any, making: dict[str, Any], given: dict[str, Any]) -> None:
    output, plot, scheduler = given["output"], given["plot"], given["scheduler"]
    function = given["function"] and named_function(given["function"])
    if output not in (None, "-"):
        writable(output)
    if plot:
        if writable(plot).suffix.lower() not in FIGURES:
            raise InputError(f"--plot must end in {', '.join(FIGURES)}, unlike {plot}.")
        library("matplotlib", "--plot")
    if given["codes"] is not None:
        warn("--codes has no effect without --map.")
    with dask_cluster(scheduler) if scheduler else nullcontext() as executor:
        test = null_test(
            real,
            classes,
            options.split(given["metrics"]) or None,
            keep=options.split([given["keep"]]),
            function=function,
            formats=options.split([given["formats"]]) if given["formats"] else (),
            executor=executor,
            **{name: given[name] for name in ("n", "folder", "workers", *_MEASURING)},
            **making,
        )
    table = test.table()
    if output in (None, "-"):
        click.echo(csv_lines([table, *(row.values() for row in table.rows())]), nl=False)
        click.echo(f"The seed was {test.series.seed}.", err=True)
    else:
        table.save(output)
        announce(output, test.series.seed)
    if plot:
        test.save(plot)
        announce(plot)
    if not table["n"].any():
        raise click.exceptions.Exit(1)
