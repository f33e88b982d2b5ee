"""The stored forms that came with null models. Never change these samples."""

import hashlib
import json
import pickle
import shutil

import pytest
from cases import ROOT
from click.testing import CliRunner
from front_end import FrontEnd

import patchscape as ps
from patchscape.cli import main
from patchscape.explorer import Controller, links

SAMPLES = ROOT / "tests" / "samples" / "2" / "nulls"
CELLS = json.loads((SAMPLES / "cells.json").read_bytes())


def digest(landscape):
    return hashlib.sha256(landscape.array.astype("<i2").tobytes()).hexdigest()


@pytest.mark.parametrize("kernel", ["python", "numba"])
@pytest.mark.parametrize("name", CELLS)
def test_a_recipe_gives_its_cells(name, kernel):
    assert digest(ps.read_recipe(SAMPLES / name).run(kernel=kernel)) == CELLS[name]


def test_every_form_of_a_null_map_opens_whole(tmp_path):
    values = pickle.loads((SAMPLES / "values.pickle").read_bytes())
    front = FrontEnd(Controller(ps.read_recipe(SAMPLES / "shapes.json"), "python"))
    front.draw()
    exec(front.export("Copy as Python", tmp_path).read_text("utf-8"), script := {})
    made = CliRunner().invoke(main, ["make", str(SAMPLES / "null.tif"), "-o", f"{tmp_path}/a.tif"])
    assert "Kept of forest: the outline of every patch." in made.stdout
    nulls = [
        values["landscape"],
        values["test"].landscape("shapes"),
        ps.Recipe(null_model=values["model"], seed=1).run(),
        ps.read_recipe(SAMPLES / "null.tif").run(),
        ps.Recipe.from_dict(links.decode((SAMPLES / "link.txt").read_text().strip(), [])).run(),
        script["landscape"],
        ps.read_landscape(tmp_path / "a.tif"),
    ]
    found = [(digest(each), each.source_codes["forest"], each.georeference.x) for each in nulls]
    assert found == [(CELLS["shapes.json"], 41, 500_000)] * 7
    assert values["test"].table()["n"].tolist() == [2]


def test_a_series_is_resumed(tmp_path):
    folder = shutil.copytree(SAMPLES / "series", tmp_path / "series")
    whole = (folder / "table.csv").read_bytes()
    (folder / "table.csv").write_bytes(b"".join(whole.splitlines(keepends=True)[:2]))
    ps.read_series(folder).series.run(folder, workers=1)
    assert (folder / "table.csv").read_bytes() == whole


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cells": "AAAA"}, "stored map is damaged"),
        ({"nbRows": 7}, "damaged"),
        ({"classes": [{"name": "a", "role": "moves"}]}, "damaged"),
        ({"classes": [{"name": name, "role": "background"} for name in "abc"]}, "Only one class"),
        ({"keep": "all"}, "keep cannot be"),
        ({"maskRasterPath": "a.tif"}, "maskRasterPath"),
    ],
)
def test_a_damaged_null_model_is_refused(change, message):
    data = json.loads((SAMPLES / "shapes.json").read_bytes())
    with pytest.raises(ps.InputError, match=message):
        ps.Recipe.from_dict({**data, "null_model": data["null_model"] | change})
