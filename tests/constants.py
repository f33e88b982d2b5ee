"""Double and halve each constant of change and null maps, and see that a stored recipe notices.

`make constants` runs this. It takes about half an hour, so CI does not. A constant is any
number in the source other than 0 and 1, whether it has a name or not.
"""

import ast
import signal
import sys
import warnings
from contextlib import contextmanager, suppress
from importlib.machinery import SourceFileLoader
from itertools import product
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from stored import entries, gives_its_cells
from tqdm import tqdm

import patchscape as ps
from patchscape.sources import all_sources, source_fields

PACKAGES = {"changes": "change", "nulls": "null_model"}
"""Those whose folder `cells` is tried, each with the key of its recipes."""


HARMLESS = {
    **dict.fromkeys(("accounts", "one_step._optimised", "bounds._in_words"), "only what is said"),
    **dict.fromkeys(
        ("optimised_step.best_gain", "optimised_step.worst_loss", "outlines.moved_whole"),
        "only progress",
    ),
    **dict.fromkeys(
        ("optimised_step._ROWS", "outlines._SCATTER", "outlines._PROBES, _MORE_PROBES"),
        "only speed",
    ),
    "one_step._PROVING": "only which error an impossible change gets",
    **dict.fromkeys(("bounds._PIECES", "bounds._SIDES"), "only which changes are refused at once"),
    "guides.exact_prices": "only when a warning is given",
}
"""The files, names and constants that decide no cell, each with what it does decide."""


class Constant(NamedTuple):
    """`owner` is the name that it is given, or that of the function in which it stands."""

    path: Path
    owner: str
    line: int
    column: int
    value: float

    @property
    def name(self):
        return f"{self.path.stem}.{self.owner}"

    def __str__(self):
        return f"{self.name}: {self.value}"

    def others(self):
        """Twice its value, and half of it."""
        half = self.value // 2 if isinstance(self.value, int) else self.value / 2
        return 2 * self.value, half


def _numbers(node, owner=None):
    if isinstance(node, ast.FunctionDef):
        owner = node.name
    elif isinstance(node, ast.Assign) and owner is None:
        owner = ast.unparse(node.targets[0]).strip("()")
    is_number = isinstance(node, ast.Constant) and type(node.value) in (int, float)
    if is_number and node.value not in (0, 1):
        yield owner, node
    for child in ast.iter_child_nodes(node):
        yield from _numbers(child, owner)


def constants():
    return [
        Constant(path, owner, node.lineno, node.col_offset, node.value)
        for package in PACKAGES
        for path in sorted((Path(ps.__file__).parent / package / "cells").glob("*.py"))
        for owner, node in _numbers(ast.parse(path.read_bytes()))
    ]


@contextmanager
def changed(constant, value):
    """Import the code that makes the cells anew, with this value in the constant's place."""
    usual = SourceFileLoader.get_code

    def get_code(loader, name):
        if Path(loader.path) != constant.path:
            return usual(loader, name)
        tree = ast.parse(constant.path.read_bytes())
        for _, node in _numbers(tree):
            if (node.lineno, node.col_offset) == (constant.line, constant.column):
                node.value = value
        return compile(tree, loader.path, "exec")

    package = f"patchscape.{constant.path.parents[1].name}"
    with (
        mock.patch.dict(sys.modules),
        mock.patch.dict(vars(sys.modules[package])),
        mock.patch.object(SourceFileLoader, "get_code", get_code),
    ):
        for name in list(sys.modules):
            if name.startswith((f"{package}.cells", f"{package}.source")):
                del sys.modules[name]
        try:
            _forget_the_sources()
            yield
        finally:
            _forget_the_sources()


def _forget_the_sources():
    all_sources.cache_clear()
    source_fields.cache_clear()


STORED = entries("release_2") + entries("3")
_AT_A_TIME = 10  # recipes, before the other value gets its turn


def is_noticed(constant):
    """Whether some stored recipe gives other cells, or none, once it is doubled or halved."""
    source = PACKAGES[constant.path.parents[1].name]
    stored = [entry for entry in STORED if source in entry["recipe"]]
    for start, value in product(range(0, len(stored), _AT_A_TIME), constant.others()):
        if (entry := _first_to_differ(constant, value, stored[start:][:_AT_A_TIME])) is not None:
            STORED.sort(key=lambda other: other is not entry)  # it may well notice the next one too
            return True
    return False


def _first_to_differ(constant, value, stored):
    entry = stored[0]
    with suppress(Exception), changed(constant, value):  # an error cannot go unnoticed either
        for entry in stored:
            if not gives_its_cells(entry, "auto"):
                return entry
        return None
    return entry


def _give_up(*_):
    raise TimeoutError("With this value, a recipe never ends.")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    tried = [c for c in constants() if not {c.name, str(c), c.path.stem} & HARMLESS.keys()]
    signal.signal(signal.SIGALRM, _give_up)
    missed = []
    for constant in tqdm(tried):
        signal.alarm(90)
        if not is_noticed(constant):
            missed.append(constant)
            tqdm.write(f"Not noticed: {constant}")
    print(f"{len(tried) - len(missed)} of {len(tried)} constants were noticed.")
    sys.exit(bool(missed))
