"""Python's part in drawing, in the replay of growth, and in the gallery."""

import base64
import io
import json

import numpy as np
import pytest
from front_end import FrontEnd
from oracles import label
from PIL import Image
from scipy import ndimage

from patchscape.explorer import Controller
from patchscape.explorer.exercises import preset_named


def front_on(name):
    front = FrontEnd(Controller(preset_named(name).recipe, "numba"))
    front.draw()
    return front


def test_a_stroke_keeps_the_mask_the_colours_and_the_place():
    front = front_on("Island")
    before, frame, expected = front.cells, front.frame, front.cells
    expected[128][expected[128] != -9999] = 1
    front.state = front.ask("paint", cells=list(range(128 * 256, 129 * 256)), value=1)["state"]
    assert front.draw() is None
    assert np.array_equal(front.cells, expected)
    assert (before[128] == -9999).any()
    for key in ("georeference", "inside", "notes"):
        assert front.frame[key] == frame[key]
    assert [c["colour"] for c in front.frame["classes"]] == [c["colour"] for c in frame["classes"]]
    assert "another map" in front.ask("paint", cells=[10**6], value=0)["error"]
    assert "not grown" in front.ask("growth")["error"]


@pytest.mark.parametrize("name", ["Three habitats", "Island", "Use case 1"])
def test_the_replay_is_the_growth_of_the_map_on_show(name):
    front = front_on(name)
    cells, values = np.frombuffer(front.ask("growth")["body"], "<u4").reshape(-1, 2).T
    assert sorted(cells) == np.flatnonzero(front.cells >= 0).tolist()
    assert np.array_equal(front.cells.flat[cells], values)
    so_far = np.zeros(front.cells.shape, bool)
    so_far.flat[cells[:150]] = True
    assert label(so_far, 4)[1] == 1
    assert ndimage.binary_erosion(so_far).any()


def test_every_preset_and_model_has_a_picture_and_a_line():
    front = front_on("Exercise 1")
    setup = json.loads(front.controller.values["setup"])
    offers = {f"preset {each['name']}": each["about"] for each in setup["presets"]}
    offers |= {f"model {each['name']}": each["summary"] for each in setup["models"]}
    for key, line in offers.items():
        content = base64.b64decode(front.ask("thumbnail", key=key)["picture"])
        assert line
        assert len(np.unique(Image.open(io.BytesIO(content)))) > 1, key
    for row in front.ask("metrics", units="cells")["metrics"]:
        assert setup["readings"][row["key"]]["meaning"]
