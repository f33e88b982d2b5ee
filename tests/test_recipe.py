import hashlib
import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

import patchscape as ps

TARGETS = ps.Targets((40, 50), [ps.ClassTargets("a", NP=(3, 9), PLAND=20)])
TERRAIN = ps.models.diamond_square((40, 50), rng=7)
STORED = json.loads(Path(__file__).with_name("stored_recipes.json").read_bytes())


@pytest.mark.parametrize("kernel", ["python", "numba"])
@pytest.mark.parametrize("name", STORED)
def test_a_stored_recipe_gives_the_cells_that_it_always_gave(name, kernel):
    """Users keep recipes in place of rasters. Never change an entry: add a format version."""
    cells = ps.Recipe.from_dict(STORED[name]["recipe"]).run(kernel=kernel).array
    assert hashlib.sha256(cells.astype("<i2").tobytes()).hexdigest() == STORED[name]["sha256"]


def test_every_option_survives_a_file_and_a_pickle(tmp_path):
    recipe = ps.Recipe(
        targets=TARGETS.replace(mask=np.tri(40, 50, 20)), spread="power_law", roughness=0.1,
        invert_terrain=True, terrain_seed=4, terrain_dependency=0.7, min_distance=3, max_distance=5,
        connectivity=8, max_try=7, max_try_patch=9, georeference=ps.Georeference(crs=None), seed=2,
        colours=["#123abc"],
    )  # fmt: skip
    recipe.save(tmp_path / "r.json")
    for copy in (ps.read_recipe(tmp_path / "r.json"), pickle.loads(pickle.dumps(recipe))):
        assert vars(copy) == vars(recipe)
        assert np.array_equal(copy.run().array, recipe.run().array)


def test_a_result_records_the_structure_whatever_seed_solved_it():
    landscape = ps.generate(ps.solve(TARGETS, rng=5, spread="equal"), rng=6)
    again = ps.Recipe.from_dict(landscape.recipe.to_dict())
    assert again.targets == TARGETS
    assert np.array_equal(again.run().array, landscape.array)


def test_new_targets_or_a_new_seed_solve_again_and_other_changes_do_not():
    recipe = ps.generate(TARGETS, rng=1).recipe
    assert recipe.replace(terrain_dependency=1, seed=1).structure == recipe.structure
    assert recipe.replace(seed=2).run().structure == ps.solve(TARGETS, rng=2)
    assert recipe.replace(targets=TARGETS.replace_class("a", NP=2)).structure is None
    assert recipe.replace(structure=ps.solve(TARGETS.replace_class("a", NP=2))).targets is None
    with pytest.raises(ps.InputError, match="did you mean roughness"):
        recipe.replace(roughnes=1)


def test_an_edited_target_is_not_silently_ignored():
    data = ps.generate(TARGETS, rng=1).recipe.to_dict()
    data["targets"]["classes"][0]["PLAND"] = 30
    with pytest.raises(ps.InputError, match="does not meet the target a: PLAND 30"):
        ps.Recipe.from_dict(data)


def test_a_terrain_file_is_found_after_the_folder_moves_and_is_checked(tmp_path):
    (tmp_path / "old").mkdir()
    np.save(tmp_path / "old/t.npy", TERRAIN)
    landscape = ps.generate(TARGETS, tmp_path / "old/t.npy", rng=1)
    landscape.save(tmp_path / "old/a.tif")
    shutil.move(tmp_path / "old", tmp_path / "new")
    assert np.array_equal(ps.read_recipe(tmp_path / "new/a.tif").run().array, landscape.array)
    np.save(tmp_path / "new/t.npy", TERRAIN[::-1])
    with pytest.raises(ps.InputError, match="not the terrain that this recipe was made with"):
        ps.read_recipe(tmp_path / "new/a.tif").run()


def test_a_terrain_array_is_asked_for_and_checked():
    terrain = TERRAIN.copy()
    landscape = ps.generate(TARGETS, terrain, rng=1)
    terrain[:] = 0  # the recipe must describe the array as it was
    recipe = ps.Recipe.from_dict(landscape.recipe.to_dict())
    with pytest.raises(ps.InputError, match="needs a terrain array"):
        recipe.run()
    with pytest.raises(ps.InputError, match="not the terrain"):
        recipe.run(terrain=terrain)
    assert np.array_equal(recipe.run(terrain=TERRAIN.astype(float)).array, landscape.array)


def test_a_later_format_asks_for_an_upgrade():
    with pytest.raises(ps.InputError, match="Upgrade patchscape"):
        ps.Recipe.from_dict({"format": "patchscape-recipe", "version": 999, "new": 1})


def test_results_show_class_names_as_text():
    landscape = ps.generate(TARGETS.replace_class(0, name="<b>x</b>"), rng=1)
    for html in (landscape._repr_html_(), landscape.structure._repr_html_()):
        assert "&lt;b&gt;x&lt;/b&gt;" in html
        assert "<b>" not in html
