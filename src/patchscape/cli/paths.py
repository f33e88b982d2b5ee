"""The inputs and outputs of the commands, where "-" is a standard stream."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from .. import documents
from ..errors import InputError
from ..io.files import naming
from ..io.jsontext import format_json, load_json, write_json

T = TypeVar("T")


def read_input(name: str, parse: Callable[..., T]) -> T:
    if name != "-":
        return documents.read(name, parse)
    with naming("Standard input"):
        return parse(load_json(click.open_file("-", "rb")))


def output_names(prefix: str, inputs: Sequence[str], count: int, suffix: str) -> list[list[str]]:
    """For each input, flsgen's names: PREFIX_<stem>, numbered from 1 if there are several."""
    stems = ["stdin" if name == "-" else Path(name).stem for name in inputs]
    numbers = [f"_{k + 1}" for k in range(count)] if count > 1 else [""]
    if prefix == "-":
        return [["-"] * count for _ in stems]
    if len({stem.casefold() for stem in stems}) < len(stems):
        raise InputError("Two inputs have one name, so their outputs would too. Run them apart.")
    return [[f"{prefix}_{stem}{number}{suffix}" for number in numbers] for stem in stems]


def protect(inputs: Iterable[str | Path | None], outputs: Iterable[str | None]) -> None:
    """Refuse to write over a file that is read, or to write one file twice."""
    read = {os.path.realpath(path) for path in inputs if path and path != "-"}
    written = set()
    for output in filter(None, outputs):
        if (real := os.path.realpath(output)) in read:
            raise InputError(f"{output} is an input, and would be lost. Choose another name.")
        if real in written and output != "-":
            raise InputError(f"{output} would be written twice. Choose another name.")
        written.add(real)


def write_data(name: str, data: Any) -> None:
    if name == "-":
        click.echo(format_json(data))
    else:
        write_json(name, data)
        announce(name)


def announce(name: str, seed: int | None = None) -> None:
    click.echo(f"Wrote {name}" + ("" if seed is None else f" (seed {seed})"), err=True)
