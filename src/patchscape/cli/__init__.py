"""The command line: flsgen's four commands, and ours."""

from __future__ import annotations

import io
import sys
import warnings
from typing import Any

import click

from .. import __version__
from ..errors import InfeasibleError, PatchscapeError, PlacementError, TimeLimitError
from .extract_structure import extract_structure
from .generate import generate
from .make import make
from .metrics import metrics
from .model import model
from .series import series
from .structure import structure
from .terrain import terrain

SETTINGS = {"help_option_names": ["-h", "--help"], "show_default": True, "max_content_width": 100}
_EXIT_CODES = {InfeasibleError: 3, TimeLimitError: 4, PlacementError: 5}


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    click.echo(f"Warning: {message}", err=True)


class Commands(click.Group):
    """Shows errors and warnings as plain sentences."""

    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):  # a class name may not fit the encoding
                stream.reconfigure(errors="backslashreplace")
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            try:
                return super().invoke(ctx)
            except MemoryError:
                click.echo("Error: Memory ran out. Use a smaller landscape.", err=True)
                ctx.exit(1)
            except KeyboardInterrupt:
                click.echo("\nStopped.", err=True)
                ctx.exit(130)
            except PatchscapeError as error:
                click.echo(f"Error: {error}", err=True)
                ctx.exit(next((n for kind, n in _EXIT_CODES.items() if isinstance(error, kind)), 1))


@click.group(cls=Commands, context_settings=SETTINGS)
def main() -> None:
    """Generate artificial landscapes that meet targets exactly.

    Start with `patchscape make targets.json -o landscape.tif`. `model` makes neutral
    landscape models, and the other commands are flsgen's.
    """


for _command in (make, series, metrics, model, structure, generate, terrain, extract_structure):
    main.add_command(_command)
for _command in (main, *main.commands.values()):
    click.version_option(__version__, "-V", "--version", prog_name="patchscape")(_command)
