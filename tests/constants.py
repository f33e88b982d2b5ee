"""Double and halve each constant of change and null maps, and see that a stored recipe notices.

`make constants` runs this. It takes some minutes, so CI tries only a few of them. A constant is any
number in the source other than 0 and 1, whether it has a name or not.
"""

import ast
import importlib
import sys
from contextlib import contextmanager
from importlib.machinery import SourceFileLoader
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import patchscape as ps

PIPELINE = Path(ps.__file__).with_name("pipeline")
PACKAGES = ("changing", "null_maps")


class Constant(NamedTuple):
    """`owner` is the name that it is given, or that of the function in which it stands."""

    path: Path
    owner: str
    line: int
    column: int
    value: float

    def __str__(self):
        return f"{self.path.stem}.{self.owner}: {self.value}"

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
        for path in sorted((PIPELINE / package).glob("*.py"))
        for owner, node in _numbers(ast.parse(path.read_bytes()))
    ]


@contextmanager
def changed(constant, value):
    """Import the pipeline anew, with this value in the constant's place."""
    usual = SourceFileLoader.get_code

    def get_code(loader, name):
        if Path(loader.path) != constant.path:
            return usual(loader, name)
        tree = ast.parse(constant.path.read_bytes())
        for _, node in _numbers(tree):
            if (node.lineno, node.col_offset) == (constant.line, constant.column):
                node.value = value
        return compile(tree, loader.path, "exec")

    with (
        mock.patch.dict(sys.modules),
        mock.patch.object(ps, "pipeline"),
        mock.patch.object(SourceFileLoader, "get_code", get_code),
    ):
        for name in [name for name in sys.modules if name.startswith("patchscape.pipeline")]:
            del sys.modules[name]
        importlib.import_module("patchscape.pipeline")
        yield
