"""patchscape model NAME: one command for each declared model."""

from __future__ import annotations

import inspect
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..errors import InputError
from ..georeference import Georeference, known_place
from ..io.files import writable
from ..io.raster import Raster
from ..io.reading import read_raster
from ..landscape import recipe_of
from ..models import NAMES, Model, classify, invert, proportions_of
from ..output.export import raster_path, save_terrain
from ..output.surface import stretched_to
from ..rasters.extent import Extent
from ..rasters.given_extent import given_extent
from ..support.notices import warn
from ..support.parameters import Choice, Flag, Number, is_raster
from ..support.streams import to_seed
from ..surfaces.declaration import DECLARATIONS, Parameter, takes_raster
from . import options
from .paths import announce, protect
from .spelling import Spelling


@click.group(cls=Spelling)
def model() -> None:
    """Make a neutral landscape model, as a surface from 0 to 1 or as classes."""


def _option(name: str, parameter: Parameter, default: Any) -> click.Option:
    flag = "--" + name.replace("_", "-")
    if isinstance(parameter, Flag):
        return click.Option([f"{flag}/--no-{flag[2:]}"], default=default, help=parameter.label)
    metavar, about = "MODEL|RASTER", parameter.label
    if isinstance(parameter, Number):
        metavar = "N|RASTER" if parameter.or_raster else "N"
        if parameter.several:
            metavar = "N[,N...]"
        about += f", {parameter.low:g} to {parameter.high:,.10g}"
    elif isinstance(parameter, Choice):
        metavar = "|".join(map(str, parameter.options))
    # The tree's height must not take the name of the grid's.
    flag = "--group-height" if name == "height" else flag
    return click.Option([flag, name], type=str, default=default, metavar=metavar, help=f"{about}.")


def _run(name: str, outputs: tuple[str, ...], seed: int | None, **given: Any) -> None:
    declaration, seed = DECLARATIONS[name], to_seed(seed)
    values = {key: given[key] for key in declaration.parameters}
    paths = {
        key: values.pop(key)
        for key, parameter in declaration.parameters.items()
        if takes_raster(parameter) and is_raster(given[key]) and given[key] not in NAMES
    }
    protect(
        [given["mask"], given["like"], given["fixed"], given["template"], *paths.values()], outputs
    )
    chosen = Model(name, **{k: v.split(",") if "," in str(v) else v for k, v in values.items()})
    rasters = {key: read_raster(path, f"--{key}") for key, path in paths.items()}
    extent = _extent(given, next(iter(rasters.values()), None))
    where = _place(given, extent)
    if given["weights"] and given["like"]:
        raise InputError("Give --classify or --like, not both.")
    weights = given["weights"] and given["weights"].split(",")
    proportions = proportions_of(given["like"]) if given["like"] else weights
    classified = bool(proportions or declaration.classes)
    _check_suits(given, classified)
    recipes = [path for path in outputs if classified and Path(path).suffix.lower() == ".json"]
    for path in outputs:
        (writable if path in recipes else raster_path)(path)
    source: Any = chosen
    if rasters or not classified:  # a Model cannot hold a raster, so its surface is made here
        arguments = chosen.parameters | rasters
        source = (
            np.asarray(declaration.function(extent.shape, **arguments, mask=extent, rng=seed))
            if rasters
            else chosen.surface(extent.shape, mask=extent, rng=seed)
        )
    if classified:
        landscape = classify(
            source, proportions, invert=given["invert"], mask=extent, georeference=where, rng=seed
        )
    else:
        grid = stretched_to(Raster(invert(source) if given["invert"] else source), given["stretch"])
    for path in outputs:
        if path in recipes:
            recipe_of(landscape).save(path)
        elif classified:
            landscape.save(path, codes=given["codes"])
        else:
            save_terrain(grid, where, path)
        announce(path, seed)


def _check_suits(given: dict[str, Any], classified: bool) -> None:
    if classified and given["stretch"] is not None:
        raise InputError("--stretch is for a surface, but this has classes. Use --codes.")
    for key in ("codes", "fixed"):
        if not classified and given[key] is not None:
            raise InputError(f"--{key} is for classes, but this is a surface. Use --classify too.")


def _extent(given: dict[str, Any], raster: Raster | None) -> Extent:
    """The grid of the mask, or of the size that was typed, or of a raster among the parameters."""
    sides = given["rows"], given["cols"]
    if given["fixed"] is not None:
        return given_extent(
            None if sides == (None, None) else sides, given["mask"], None, given["fixed"]
        )
    if given["mask"] is None and raster is not None:
        lent = Extent(raster.shape, georeference=raster.georeference)
        return Extent.of(None if sides == (None, None) else sides, lent)
    if given["mask"] is None and None in sides:
        raise InputError("Give the size with -H and -W, or give a --mask.")
    return Extent.of(None if sides == (None, None) else sides, given["mask"])


def _place(given: dict[str, Any], extent: Extent) -> Georeference:
    is_lent = given["template"] is not None or known_place(extent.georeference) is not None
    names_a_point = given["x"] is not None and given["y"] is not None
    changes = options.take_georeference(given)
    where = options.changed_place(extent.georeference or Georeference(), changes, extent.shape)
    if given["centre"] and is_lent and not names_a_point:
        warn("--centre has no effect without -x and -y, since a raster gives the map's place.")
        return where
    return where.centred(extent.shape) if given["centre"] else where


def _command(name: str) -> click.Command:
    declaration = DECLARATIONS[name]
    about = (
        (inspect.getdoc(declaration.function) or "").partition(">>>")[0].partition("Parameters")[0]
    )

    @click.command(name, help=about.replace("`", ""), short_help=declaration.summary)
    @click.option(
        "-o",
        "--output",
        "outputs",
        multiple=True,
        required=True,
        metavar="FILE",
        help="A .tif, .asc, .png or .npy file, or .json for a recipe. May be repeated.",
    )
    @click.option("-H", "--height", "rows", type=int, help="The number of rows.")
    @click.option("-W", "--width", "cols", type=int, help="The number of columns.")
    @click.option("--mask", metavar="RASTER", help="Its nodata is outside. It gives the size.")
    @click.option("--invert", is_flag=True, help="Swap high and low.")
    @click.option("--classify", "weights", metavar="W,W...", help="Classes in these proportions.")
    @click.option("--like", metavar="RASTER", help="Classes in this raster's proportions.")
    @click.option("--fixed", metavar="RASTER", help="Its classes stay. It gives the size.")
    @options.codes
    @options.stretch
    @options.seed
    @options.georeferencing
    @click.option("--centre", is_flag=True, help="Put -x and -y at the centre of the map.")
    def command(**given: Any) -> None:
        _run(name, **given)

    defaults = declaration.defaults
    command.params[3:3] = [_option(k, p, defaults[k]) for k, p in declaration.parameters.items()]
    return command


for _name in NAMES:
    model.add_command(_command(_name))
