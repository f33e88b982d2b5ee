"""The file function.json: what a folder knows of the user's function, beside its name."""

from __future__ import annotations

import sys
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import InputError
from ..io.files import naming
from ..io.jsontext import load_json, write_json
from ..support import checks
from .outputs import OwnFunction
from .table_file import TABLE, Row

FILE = "function.json"
_FORMAT, _VERSION = "patchscape-function", 3
_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"


@dataclass
class FunctionFile:
    """`fingerprint` is that of the function which gave the rows, under that version of `python`.

    The `texts` are the columns in which it gave text, which a CSV file cannot tell from numbers.
    """

    folder: Path
    fingerprint: str | None = None
    python: str | None = None
    texts: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, folder: Path) -> FunctionFile:
        if not (path := folder / FILE).is_file():
            return cls(folder)
        with naming(path), open(path, "rb") as file:
            checks.version(data := load_json(file), "file", _VERSION)
            keys = checks.fields(
                data, "It", ("format", "version", "fingerprint", "python", "texts")
            )
        texts = list(map(str, checks.listed(keys.get("texts", []))))
        return cls(folder, keys.get("fingerprint"), keys.get("python"), texts)

    def is_of_another(self, function: OwnFunction) -> bool:
        """As far as that can be told. Another Python compiles the same code otherwise."""
        is_known = self.python == _PYTHON and (self.folder / TABLE).is_file()
        return is_known and self.fingerprint != function.fingerprint

    def note(self, function: OwnFunction, results: Row) -> None:
        """To be called before a row with these results of the function is added to the table."""
        new = [k for k, v in results.items() if isinstance(v, str) and k not in self.texts]
        if new or (self.fingerprint, self.python) != (function.fingerprint, _PYTHON):
            self.fingerprint, self.python = function.fingerprint, _PYTHON
            self.texts += new
            data = {"fingerprint": self.fingerprint, "python": self.python, "texts": self.texts}
            write_json(self.folder / FILE, {"format": _FORMAT, "version": _VERSION, **data})


def check_same_function(folder: Path, function: OwnFunction) -> None:
    """A test must not set one function's value for the real map among another's for the nulls."""
    if FunctionFile.of(folder).is_of_another(function):
        raise InputError(
            f"The null maps in {folder} were measured by another function, or by this one before "
            "its code or its settings changed. Use another folder."
        )
