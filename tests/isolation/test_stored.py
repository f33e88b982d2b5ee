"""Stored recipes with targets on isolation give their cells. Never change these samples."""

import hashlib
import json
from pathlib import Path

import pytest

import patchscape as ps

FOLDER = Path(__file__).parents[1] / "samples" / "2" / "spacing"
CELLS = json.loads((FOLDER / "cells.json").read_bytes())


def digest(name, kernel="python"):
    cells = ps.read_recipe(FOLDER / name).run(kernel=kernel, time_limit=None).array
    return hashlib.sha256(cells.astype("<i2").tobytes()).hexdigest()[:16]


@pytest.mark.parametrize("kernel", ["python", "numba"])
@pytest.mark.parametrize("name", CELLS)
def test_a_stored_recipe_gives_its_cells(name, kernel):
    assert digest(name, kernel) == CELLS[name]


@pytest.mark.parametrize(
    ("constant", "value"),
    [
        ("spacing._SHORTEST_ROUND", 11),
        ("spacing._SLOW", 0.1),
        ("spacing._FULL_PRESSURE", 9),
        ("spacing._LAST_RESORT", 20),
        ("spacing._LEAST_DEPENDENCY", 0.55),
        ("spacing._JUMPS", 15),
        ("spacing._SHIFTS", 5),
        ("nearest._AMPLE", 1.25),
        ("nursery._SPRAWL", 6),
    ],
)
@pytest.mark.thorough
def test_the_samples_notice_a_changed_constant(monkeypatch, constant, value):
    monkeypatch.setattr(f"patchscape.isolation.{constant}", value)
    assert any(digest(name) != cells for name, cells in CELLS.items())
