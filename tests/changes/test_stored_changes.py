"""The stored forms that came with change. Never change these samples."""

import hashlib
import json
import pickle
import shutil

import pytest
from cases import ROOT
from front_end import FrontEnd

import patchscape as ps
from patchscape.explorer import Controller, links

SAMPLES = ROOT / "tests" / "samples" / "2" / "changes"
CELLS = json.loads((SAMPLES / "cells.json").read_bytes())


def digest(landscape):
    return hashlib.sha256(landscape.array.astype("<i2").tobytes()).hexdigest()


@pytest.mark.parametrize("kernel", ["python", "numba"])
@pytest.mark.parametrize("name", CELLS)
def test_a_recipe_gives_its_cells(name, kernel):
    landscape = ps.read_recipe(SAMPLES / name).run(kernel=kernel)
    assert digest(landscape) == CELLS[name]
    assert landscape.kernel == (kernel if name == "edge.json" else "python")


def test_every_form_of_a_change_opens_whole(tmp_path):
    values = pickle.loads((SAMPLES / "values.pickle").read_bytes())
    front = FrontEnd(Controller(ps.read_recipe(SAMPLES / "gains.json"), "python"))
    front.draw()
    exec(front.export("Copy as Python", tmp_path).read_text("utf-8"), script := {})
    made = [
        values["landscape"],
        ps.Recipe(change=values["change"], seed=2).run(),
        ps.read_recipe(SAMPLES / "landscape.tif").run(),
        ps.Recipe.from_dict(links.decode((SAMPLES / "link.txt").read_text().strip(), [])).run(),
        script["landscape"],
    ]
    found = [(digest(each), each.source_codes["forest"], each.georeference.x) for each in made]
    assert found == [(CELLS["gains.json"], 41, 500_000)] * 5
    assert values["step"].replaces == ("matrix", "water")
    trajectory = values["trajectory"]
    assert trajectory[0].improvement == trajectory.recipe.run().improvement != {}


def test_the_start_is_named_by_its_recipe():
    plan = ps.read_recipe(SAMPLES / "generated.json").change
    assert digest(ps.Recipe.from_dict(plan.start_recipe).run()) == digest(plan.start)


def test_a_series_is_resumed(tmp_path):
    folder = shutil.copytree(SAMPLES / "series", tmp_path / "series")
    whole = (folder / "table.csv").read_bytes()
    (folder / "table.csv").write_bytes(b"".join(whole.splitlines(keepends=True)[:2]))
    ps.read_series(folder).series.run(folder, workers=1)
    assert (folder / "table.csv").read_bytes() == whole


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"start": {"sha256": "0" * 64}}, "not those that its sha256 names"),
        ({"start": {"recipe": 3}}, "must be an object"),
        ({"protected": "AAAA"}, "protected is damaged"),
        ({"step": 9}, "step must be"),
        ({"steps": [{}]}, "Class 1"),
        ({"steps": [{"targets": {"name": "bog", "CA": 3}}]}, "No class is named bog"),
    ],
)
def test_a_damaged_change_is_refused(change, message):
    data = json.loads((SAMPLES / "gains.json").read_bytes())
    with pytest.raises(ps.InputError, match=message):
        ps.Recipe.from_dict({**data, "change": data["change"] | change})


def test_the_explorer_goes_from_a_change_to_other_sources_and_back(tmp_path):
    front = FrontEnd(Controller(ps.read_recipe(SAMPLES / "steered_loss.json"), "python"))
    front.set(["change", "steps", 0, "targets", "MESH"], [5000, None])
    assert "none can raise MESH" in front.draw()["reason"]
    front.set(["change", "step"], 0)
    assert front.draw() is None
    for kind in ("chance", "change"):
        front.state = (reply := front.ask(kind))["state"]
        assert (front.draw(), reply["notes"], front.frame["notes"]) == (None, [], [])
    assert front.load("document", ROOT / "examples" / "use_case_1.json")["notes"] == []
    assert front.state["terrain"]["model"] == "diamond_square"
