"""patchscape model NAME: one command for each declared model."""

from __future__ import annotations

import inspect
from pathlib import Path
from typing import Any

import click

from ..errors import InputError
from ..frame import Frame
from ..georeference import Georeference
from ..grid import Grid
from ..io.export import raster_path, save_terrain
from ..io.files import writable
from ..models import NAMES, Model, classify, invert, proportions_of
from ..models._declaration import DECLARATIONS, Choice, Flag, Number, Parameter
from ..streams import to_seed
from . import options
from .paths import announce, protect


@click.group()
def model() -> None:
    """Make a neutral landscape model, as a surface from 0 to 1 or as classes."""


def _option(name: str, parameter: Parameter, default: Any) -> click.Option:
    flag = "--" + name.replace("_", "-")
    if isinstance(parameter, Flag):
        return click.Option([f"{flag}/--no-{flag[2:]}"], default=default, help=parameter.label)
    metavar, about = "MODEL", parameter.label
    if isinstance(parameter, Number):
        metavar = "N[,N...]" if parameter.several else "N"
        about += f", {parameter.low:g} to {parameter.high:,.10g}"
    elif isinstance(parameter, Choice):
        metavar = "|".join(map(str, parameter.options))
    # The tree's height must not take the name of the grid's.
    flag = "--group-height" if name == "height" else flag
    return click.Option([flag, name], type=str, default=default, metavar=metavar, help=f"{about}.")


def _run(name: str, outputs: tuple[str, ...], seed: int | None, **given: Any) -> None:
    declaration, seed = DECLARATIONS[name], to_seed(seed)
    protect([given["mask"], given["like"], given["template"]], outputs)
    values = {key: given[key] for key in declaration.parameters}
    chosen = Model(name, **{k: v.split(",") if "," in str(v) else v for k, v in values.items()})
    sides = given["rows"], given["cols"]
    if given["mask"] is None and None in sides:
        raise InputError("Give the size with -H and -W, or give a --mask.")
    frame = Frame.of(None if sides == (None, None) else sides, given["mask"])
    where = (frame.georeference or Georeference()).replace(**options.take_georeference(given))
    where = where.centred(frame.shape) if given["centre"] else where
    if given["weights"] and given["like"]:
        raise InputError("Give --classify or --like, not both.")
    weights = given["weights"] and given["weights"].split(",")
    proportions = proportions_of(given["like"]) if given["like"] else weights
    classified = bool(proportions or declaration.classes)
    recipes = [path for path in outputs if classified and Path(path).suffix.lower() == ".json"]
    for path in outputs:
        (writable if path in recipes else raster_path)(path)
    if classified:
        landscape = classify(
            chosen, proportions, invert=given["invert"], mask=frame, georeference=where, rng=seed
        )
    else:
        surface = chosen.surface(frame.shape, mask=frame, rng=seed)
        grid = Grid(invert(surface) if given["invert"] else surface)
    for path in outputs:
        if classified:
            (landscape.recipe if path in recipes else landscape).save(path)
        else:
            save_terrain(grid, where, path)
        announce(path, seed)


def _command(name: str) -> click.Command:
    declaration = DECLARATIONS[name]
    about = (
        (inspect.getdoc(declaration.function) or "").partition(">>>")[0].partition("Parameters")[0]
    )

    @click.command(name, help=about.replace("`", ""), short_help=declaration.summary)
    @click.option(
        "-o", "--output", "outputs", multiple=True, required=True, metavar="FILE",
        help="A .tif, .asc, .png or .npy file, or .json for a recipe. May be repeated.",
    )  # fmt: skip
    @click.option("-H", "--height", "rows", type=int, help="The number of rows.")
    @click.option("-W", "--width", "cols", type=int, help="The number of columns.")
    @click.option("--mask", metavar="RASTER", help="Its nodata is outside. It gives the size.")
    @click.option("--invert", is_flag=True, help="Swap high and low.")
    @click.option("--classify", "weights", metavar="W,W...", help="Classes in these proportions.")
    @click.option("--like", metavar="RASTER", help="Classes in this raster's proportions.")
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
