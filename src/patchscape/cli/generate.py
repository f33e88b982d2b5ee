"""patchscape generate"""

from __future__ import annotations

from typing import Any

import click

from ..errors import InfeasibleError, InputError, PlacementError, TimeLimitError
from ..io.export import geotiff_bytes, raster_path, save_terrain
from ..landscape import Landscape
from ..progress import progress_bar
from ..recipe import Recipe
from ..streams import replicate_seed, to_seed
from ..structure import Structure
from ..terrain import OwnTerrain
from . import options
from .paths import announce, output_names, protect, read_input


@click.command()
@click.argument("prefix")
@click.argument("structures", nargs=-1, required=True)
@click.option(
    "-n", "--nb-landscapes", type=click.IntRange(1, 1_000_000), default=1,
    help="How many landscapes to grow from each structure, all on one terrain.",
)  # fmt: skip
@options.placing
@options.export_terrain
@options.time_limit
@options.seed
@options.georeferencing
def generate(
    prefix: str,
    structures: tuple[str, ...],
    nb_landscapes: int,
    terrain: str | None,
    export_terrain: str | None,
    kernel: str,
    time_limit: float,
    seed: int | None,
    **fields: Any,
) -> None:
    """Grow landscapes from structures.

    Writes PREFIX_<name>.tif for each file of STRUCTURES, or PREFIX_<name>_<k>.tif with -n.
    "-" is standard input as STRUCTURES, and standard output as PREFIX.
    """
    template, seed = fields["template"], to_seed(seed)
    changes = options.take_georeference(fields)
    given = [read_input(name, Structure.from_dict) for name in structures]
    outputs = output_names(prefix, structures, nb_landscapes, ".tif")
    names = [name for each in outputs for name in each]
    protect([terrain, template, *(each._frame.path for each in given)], [*names, export_terrain])
    if prefix == "-" and len(names) > 1:
        raise InputError("Standard output can take only one GeoTIFF. Give a prefix.")
    for name in filter(None, [None if prefix == "-" else names[0], export_terrain]):
        raster_path(name)
    if export_terrain and len({each.shape for each in given}) > 1:
        raise InputError("The structures differ in size, so they have no one terrain to export.")
    own = None if terrain is None else OwnTerrain.of(terrain)
    with progress_bar("Landscapes", len(names), len(names) > 1) as report:
        for position, (source, each) in enumerate(zip(structures, given, strict=True)):
            recipe = Recipe(structure=each, terrain=own, terrain_seed=seed, seed=seed, **fields)
            where = recipe._where(surface := recipe._surface()).replace(**changes)
            for k, name in enumerate(outputs[position]):
                replicate = recipe.replace(seed=replicate_seed(seed, k), georeference=where)
                try:
                    _write(replicate.run(kernel=kernel, time_limit=time_limit), name)
                except (InfeasibleError, PlacementError, TimeLimitError) as error:
                    raise type(error)(f"{source}: {error}") from None
                report(position * nb_landscapes + k + 1, "")
            if export_terrain and position == 0:
                save_terrain(surface, where, export_terrain)
                announce(export_terrain)


def _write(landscape: Landscape, name: str) -> None:
    if name == "-":
        click.echo(geotiff_bytes(landscape, None), nl=False)
    else:
        landscape.save(name)
    announce("standard output" if name == "-" else name, landscape.seed)
