"""The inputs and outputs of the commands, where "-" is a standard stream."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from .. import documents
from ..errors import InputError
from ..io.files import naming
from ..io.guard import check_not_an_input, identities, note_input
from ..io.jsontext import format_json, load_json, write_json
from ..output.export import write_raster_bytes
from ..recipe import Recipe
from ..recipe.parts import own_terrain, recipe_extent

T = TypeVar("T")


def read_input(name: str, parse: Callable[..., T]) -> T:
    if name != "-":
        return documents.read(name, parse)
    with naming("Standard input"):
        return parse(load_json(click.open_file("-", "rb")))


def output_names(prefix: str, inputs: Sequence[str], count: int, suffix: str) -> list[list[str]]:
    """For each input, flsgen's names: PREFIX_<stem>, numbered from 1 if there are several."""
    stems = ["STDIN" if name == "-" else Path(name).stem for name in inputs]
    numbers = [f"_{k + 1}" for k in range(count)] if count > 1 else [""]
    if prefix == "-":
        return [["-"] * count for _ in stems]
    if len({stem.casefold() for stem in stems}) < len(stems):
        raise InputError("Two inputs have one name, so their outputs would too. Run them apart.")
    return [[f"{prefix}_{stem}{number}{suffix}" for number in numbers] for stem in stems]


def former_name(prefix: str, name: str) -> str:
    """What release 1 called an output of standard input, where flsgen has STDIN."""
    return f"{prefix}_stdin{name.removeprefix(f'{prefix}_STDIN')}"


def copy_to_former_name(prefix: str, name: str) -> None:
    """Scripts of either origin then find their file."""
    former = Path(former_name(prefix, name))
    if not (former.exists() and former.samefile(name)):
        write_raster_bytes(former, Path(name).read_bytes())


def protect(inputs: Iterable[str | Path | None], outputs: Iterable[str | Path | None]) -> None:
    """Refuse now, before any work, to write over an input or to write one file twice.

    A file that has been read already is known as an input, and need not be listed.
    """
    for path in inputs:
        if path and path != "-":
            note_input(path)
    written: set[object] = set()
    for output in outputs:
        if not output or output == "-":
            continue
        check_not_an_input(output)
        if written & identities(output):
            raise InputError(f"{output} would be written twice. Choose another name.")
        written |= identities(output)


def check_outside_of(
    folder: str | None, is_its_own: Callable[[str], object], outputs: Iterable[str | None]
) -> None:
    """Refuse an output that would take the place of one of a folder's own files."""
    for output in filter(None, outputs):
        path = Path(output)
        if (
            folder
            and identities(path.parent) & identities(folder)
            and is_its_own(path.name.lower())
        ):
            raise InputError(f"{output} belongs to the folder {folder}. Choose another name.")


def files_of(recipe: Recipe) -> list[Path | None]:
    """Those that it names, which may not be read until it is run."""
    own = own_terrain(recipe)
    return [*recipe_extent(recipe).sources, own.path if own else None]


def write_data(name: str, data: Any) -> None:
    if name == "-":
        click.echo(format_json(data))
    else:
        write_json(name, data)
        announce(name)


def announce(name: str, seed: int | None = None) -> None:
    click.echo(f"Wrote {name}" + ("" if seed is None else f" (seed {seed})"), err=True)
