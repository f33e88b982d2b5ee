import base64
import io

import ipywidgets
import numpy as np
import pytest
from cases import USE_CASE_1
from front_end import WHERE, FrontEnd, write_raster
from PIL import Image

import patchscape as ps
from patchscape.widget import Explorer

TARGETS = ps.Targets((40, 50), [ps.ClassTargets("a", NP=4, PLAND=20)])


def front_of(explorer):
    return FrontEnd(explorer._controller, lambda text: explorer.set_state({"_request": text}))


def test_arrays_serve_as_terrain_and_mask():
    terrain, mask = np.random.default_rng(1).random((30, 20)), np.tri(30, 20, 8)
    explorer = Explorer(TARGETS, terrain=terrain, mask=mask, seed=3)
    expected = ps.generate(TARGETS.replace(mask=mask), terrain, rng=3)
    front = front_of(explorer)
    assert front.draw() is None
    assert np.array_equal(front.cells, expected.array)
    assert np.array_equal(explorer.recipe.run().array, expected.array)
    assert explorer.structure == expected.structure


def test_an_explorer_starts_from_any_kind_of_result_or_file(tmp_path):
    landscape = ps.generate(TARGETS, rng=1)
    landscape.save(tmp_path / "a.tif")
    for source in (TARGETS, landscape.structure, landscape.recipe, landscape, tmp_path / "a.tif"):
        assert np.array_equal(Explorer(source).landscape.array, landscape.array)
    assert Explorer(USE_CASE_1).recipe == ps.read_recipe(USE_CASE_1)


def test_a_terrain_alone_gives_the_default_targets_its_grid(tmp_path):
    explorer = Explorer(terrain=write_raster(tmp_path / "a.tif", np.eye(70, 90)))
    assert (explorer.landscape.shape, explorer.landscape.georeference) == ((70, 90), WHERE)


def test_options_follow_the_controls_and_move_them():
    explorer, other, seen = Explorer(TARGETS), Explorer(TARGETS), []
    slider = ipywidgets.FloatSlider(0.25)
    ipywidgets.link((slider, "value"), (explorer, "terrain_dependency"))
    explorer.observe(lambda change: seen.append(change.new), "terrain_dependency")
    assert explorer.recipe.terrain_dependency == 0.25
    front = front_of(explorer)
    front.set(["placement", "terrain_dependency"], 0.9)
    front.set(["targets", "classes", 0, "NP"], [7, 7])
    front.draw()
    assert (seen, slider.value, explorer.targets.classes[0].NP) == ([0.9], 0.9, (7, 7))
    assert (other.terrain_dependency, other.targets) == (0.5, TARGETS)


def test_an_observer_may_set_another_option():
    explorer = Explorer(TARGETS)
    explorer.observe(lambda change: setattr(explorer, "min_distance", change.new), "seed")
    front = front_of(explorer)
    front.set(["seed"], 3)
    front.set(["placement", "connectivity"], 8)
    front.draw()
    assert (explorer.seed, explorer.min_distance, explorer.connectivity) == (3, 3, 8)
    assert explorer.landscape.recipe.min_distance == 3


def test_a_bad_option_is_refused_and_the_old_one_stays():
    explorer = Explorer(TARGETS)
    with pytest.raises(ps.InputError, match="between 0 and 1"):
        explorer.roughness = 2
    with pytest.raises(ps.InputError, match="shows up to"):
        explorer.targets = TARGETS.replace(shape=(9000, 9000))
    assert (explorer.roughness, explorer.targets) == (0.5, TARGETS)
    with pytest.raises(ps.InputError, match="did you mean roughness"):
        Explorer(roughnes=0.1)


def test_in_a_conflict_the_landscape_is_an_error_and_not_the_old_one():
    explorer = Explorer(TARGETS)
    assert explorer.landscape.shape == (40, 50)
    explorer.targets = TARGETS.replace_class("a", LPI=2)
    with pytest.raises(ps.InfeasibleError):
        _ = explorer.landscape


def test_the_output_holds_a_picture_for_where_no_kernel_runs():
    data, _ = Explorer(TARGETS)._repr_mimebundle_()
    assert Image.open(io.BytesIO(base64.b64decode(data["image/png"]))).size == (50, 40)


def test_a_model_is_shown_by_itself():
    model = ps.models.Model("perlin")
    expected = ps.models.classify(model, [3, 4, 3], shape=(256, 256), rng=1)
    assert np.array_equal(Explorer(model).landscape.array, expected.array)
