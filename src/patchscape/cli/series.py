"""patchscape series"""

from __future__ import annotations

from contextlib import nullcontext
from typing import Any

import click

from ..errors import InputError
from ..series import Series
from ..series.outputs import FORMATS, USUAL_FORMATS
from ..series.readings import USUAL
from ..series.table_file import TABLE
from ..series.work import OK
from ..series.workers import dask_cluster
from ..support.notices import warn
from . import options
from .functions import named_function
from .recipes import given_recipe

_EXAMPLES = """\b
Values for --vary:
  terrain_dependency=0:1:0.01        from 0 to 1, with both ends
  connectivity=4,8                   a list
  forest.MESH=1000:60000:250+-1%     a target, to within 1%
  "forest.CA=100:500:100 ha"         a target in a unit
  forest.NP=1..10,11..50             a target as ranges
  terrain.hurst=0.2,0.8              a parameter of the terrain's model
  forest.PLAND=10..50                with --latin-hypercube: any value from 10 to 50
"""
_MEASURING = ("units", "dispersal_distance", "dispersal_probability", "between", "edge_depth")


@click.command(epilog=_EXAMPLES)
@click.argument("source", metavar="TARGETS_OR_RECIPE")
@click.option("-o", "--output", "folder", required=True, metavar="DIR", help="The series' folder.")
@click.option(
    "--vary", multiple=True, metavar="NAME=VALUES", help="Repeat it to get every combination."
)
@click.option(
    "--latin-hypercube",
    type=int,
    metavar="N",
    help="In place of every combination, take N that are spread evenly over each --vary.",
)
@click.option("--replicates", default=1, help="Landscapes for each combination.")
@options.seed
@click.option("--fixed-structure", is_flag=True, help="The same targets get the same patch areas.")
@click.option("--independent", is_flag=True, help="A seed for each landscape, not each replicate.")
@click.option(
    "--metrics",
    multiple=True,
    metavar="KEY,KEY...",
    default=[",".join(USUAL)],
    help='For the table: ED is of the landscape, forest.ED of a class, *.ED of each. Or "none".',
)
@options.measuring
@click.option(
    "--formats",
    metavar="FORMAT,FORMAT...",
    default=",".join(USUAL_FORMATS),
    help=f'The rasters of each landscape: {", ".join(FORMATS)}. Or "none".',
)
@options.codes
@click.option(
    "--function",
    metavar="FILE.py:NAME",
    help="Call this on each landscape. The dict that it returns gives more columns.",
)
@options.working
@options.solving
@options.placing
@options.georeferencing
def series(
    source: str,
    folder: str,
    vary: tuple[str, ...],
    latin_hypercube: int | None,
    replicates: int,
    seed: int | None,
    fixed_structure: bool,
    independent: bool,
    metrics: tuple[str, ...],
    formats: str,
    codes: Any,
    function: str | None,
    workers: int | None,
    scheduler: str | None,
    kernel: str,
    time_limit: float,
    **fields: Any,
) -> None:
    """Make many landscapes, and a table of their metrics.

    DIR gets a GeoTIFF for each landscape, and table.csv. A landscape that fails is a row with its
    reason. If the work is cut off, the same command resumes it.
    """
    measuring = {key: fields.pop(key) for key in _MEASURING}
    axes = _axes(vary)
    for name in options.typed(fields).keys() & {name.lower().replace("-", "_") for name in axes}:
        warn(f"The option for {name} has no effect, since {name} is varied.")
    plan = Series(
        given_recipe(source, fields),
        axes,
        latin_hypercube=latin_hypercube,
        replicates=replicates,
        rng=seed,
        fixed_structure=fixed_structure,
        independent=independent,
        metrics=[name for name in options.split(metrics) if name.lower() != "none"],
        formats=[name for name in options.split([formats]) if name.lower() != "none"],
        codes=codes,
        **measuring,
    )
    own = None if function is None else named_function(function)
    with dask_cluster(scheduler) if scheduler else nullcontext() as executor:
        result = plan.run(
            folder,
            workers=workers,
            executor=executor,
            kernel=kernel,
            time_limit=time_limit,
            function=own,
        )
    made, table = result.counts().get(OK, 0), result.path / TABLE
    click.echo(f"{folder} holds {made:,} landscapes (seed {result.series.seed}).", err=True)
    if made < len(plan):
        click.echo(f"Warning: {len(plan) - made:,} failed. {table} gives the reasons.", err=True)
    if not made:
        raise click.exceptions.Exit(1)


def _axes(texts: tuple[str, ...]) -> dict[str, str]:
    axes = {}
    for text in texts:
        name, equals, values = text.rpartition("=")
        if not equals:
            raise InputError(f"--vary needs NAME=VALUES, such as roughness=0:1:0.1, not {text}.")
        if name in axes:
            raise InputError(f"{name} is varied twice. Give its values as one list.")
        axes[name] = values
    return axes
