"""The recipes that each version of the format has stored, with the digests of their cells."""

import hashlib
import json
from pathlib import Path

import patchscape as ps

SAMPLES = Path(__file__).with_name("samples")


def digest(cells):
    return hashlib.sha256(cells.astype("<i2").tobytes()).hexdigest()[:16]


def entries(folder):
    """Each has a kind, a recipe and its cells. `more_recipes.jsonl` holds the rarer constants."""
    return [
        json.loads(line) | {"folder": SAMPLES / folder}
        for path in sorted((SAMPLES / folder).glob("*recipes.jsonl"), reverse=True)
        for line in path.read_bytes().splitlines()
    ]


def gives_its_cells(entry, kernel="python"):
    recipe = ps.Recipe.from_dict(entry["recipe"], folder=entry["folder"])
    return digest(recipe.run(kernel=kernel, time_limit=None).array) == entry["cells"]
