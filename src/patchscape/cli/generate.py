"""patchscape generate"""

from __future__ import annotations

from functools import partial
from typing import Any

import click

from ..errors import InputError
from ..landscape import Landscape, terrain_raster
from ..options import DISTANCE_OPTIONS
from ..output.export import geotiff_bytes, raster_path, save_terrain
from ..rasters.extent import extent_of
from ..rasters.own_terrain import OwnTerrain
from ..recipe import Recipe
from ..structure import Structure
from ..support.progress import progress_bar
from ..support.streams import replicate_seed, to_seed
from . import options
from .failures import Batch
from .paths import announce, copy_to_former_name, output_names, protect, read_input
from .recipes import placed_by_options, relocated


@click.command()
@click.argument("prefix")
@click.argument("structures", nargs=-1, required=True)
@click.option(
    "-n",
    "--nb-landscapes",
    type=click.IntRange(1, 1_000_000),
    default=1,
    help="How many landscapes to grow from each structure, all on one terrain.",
)
@options.placing
@options.export_terrain
@options.codes
@options.time_limit
@options.seed
@options.georeferencing
def generate(
    prefix: str,
    structures: tuple[str, ...],
    nb_landscapes: int,
    terrain: str | None,
    export_terrain: str | None,
    codes: Any,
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
    outputs = dict(
        zip(structures, output_names(prefix, structures, nb_landscapes, ".tif"), strict=True)
    )
    batch, given = Batch(), dict[str, Structure]()
    for source in structures:
        with batch.item():
            given[source] = read_input(
                source, partial(placed_by_options, Structure.from_dict, changes)
            )
    names = [name for source in given for name in outputs[source]]
    masks = [path for structure in given.values() for path in extent_of(structure).sources]
    protect([terrain, template, *masks], [*names, export_terrain])
    if prefix == "-" and len(structures) * nb_landscapes > 1:
        raise InputError("Standard output can take only one GeoTIFF. Give a prefix.")
    for name in filter(None, [*names[:1], export_terrain]):
        if name != "-":
            raster_path(name)
    if export_terrain and len({structure.shape for structure in given.values()}) > 1:
        raise InputError("The structures differ in size, so they have no one terrain to export.")
    # All the landscapes of a structure grow on one terrain.
    if terrain is None:
        fields["terrain_seed"] = seed
    else:  # of one that is resampled, each structure may need another part
        fields["terrain"] = terrain if fields["resample_terrain"] else OwnTerrain.of(terrain)
    lengths = {key: fields.pop(key) for key in DISTANCE_OPTIONS}  # which may need the cell size
    done = 0
    with progress_bar("Landscapes", len(names), len(names) > 1) as report:
        for source, structure in given.items():
            recipe = Recipe(structure=structure, seed=seed, **fields)
            for k, name in enumerate(outputs[source]):
                with batch.item(source if nb_landscapes == 1 else f"{source}, landscape {k + 1}"):
                    replicate = relocated(recipe, changes).replace(
                        seed=replicate_seed(seed, k), **lengths
                    )
                    landscape = replicate.run(kernel=kernel, time_limit=time_limit)
                    _write(landscape, name, codes)
                    if source == "-" and prefix != "-":
                        copy_to_former_name(prefix, name)
                    if export_terrain:
                        save_terrain(
                            terrain_raster(landscape), landscape.georeference, export_terrain
                        )
                        announce(export_terrain)
                        export_terrain = None
                report(done := done + 1, "")
    batch.finish()


def _write(landscape: Landscape, name: str, codes: Any) -> None:
    if name == "-":
        click.echo(geotiff_bytes(landscape, None, codes), nl=False)
    else:
        landscape.save(name, codes=codes)
    announce("standard output" if name == "-" else name, landscape.seed)
