"""Values pickle through their stored form, and the names of each release stay where they were."""

import copy
import importlib
import pickle
import pickletools
from pathlib import Path

import numpy as np
import pytest

import patchscape as ps

SAMPLES = Path(__file__).parent / "samples"


def values():
    mask = np.tri(30, 40, 15, dtype=bool)
    wood = ps.ClassTargets("forêt", NP=3, PLAND=(10, 20), TE=(0, 900), SHARED_EDGE={"pond": 0})
    pond = ps.ClassTargets("pond", NP=1, AREA=(9, None), CA=(9, 30), IS_SQUARE=True)
    targets = ps.Targets(classes=[wood, pond], mask=mask, NON_FOCAL_PLAND=(50, 95))
    structure = ps.solve(targets, spread="power_law", rng=2)
    where = ps.Georeference(x=5e5, y=4e6, resolution=30, crs="EPSG:32631")
    slope = np.ma.masked_array(np.add.outer(np.arange(30), np.arange(40) % 7), ~mask)
    landscape = ps.generate(structure, slope, min_distance=1, georeference=where, rng=3)
    model = ps.models.Model("spectral", hurst=0.7)
    classified = ps.models.classify(model, {"wet": 1, "dry": 2}, shape=(9, 9), rng=4)
    series = ps.Series(targets, {"pond.CA": [9, (16, 25)]}, tolerance={"pond.CA": "5%"}, rng=5)
    return {
        "class targets": wood,
        "targets": targets,
        "class structure": structure["forêt"],
        "structure": structure,
        "georeference": where,
        "model": model,
        "proportions": classified.recipe.proportions,
        "recipe": landscape.recipe,
        "landscape": landscape,
        "classified": classified,
        "series": series,
    }


def assert_same(new, old):
    assert type(new) is type(old)
    if isinstance(old, ps.Landscape):
        assert np.array_equal(new.array, old.array)
        assert np.array_equal(new.recipe.run().array, old.array)
        assert np.ma.allequal(new.terrain, old.terrain)
        assert (new.recipe, new.structure) == (old.recipe, old.structure)
    elif isinstance(old, ps.Series):
        assert (new.to_dict(), new.recipe(2)) == (old.to_dict(), old.recipe(2))
    else:
        assert new == old
    if isinstance(old, ps.Structure):
        assert (new.to_dict(), new.targets) == (old.to_dict(), old.targets)
        assert ps.Recipe(targets=new.targets, structure=new).spread == "power_law"


@pytest.mark.parametrize("copied", [lambda v: pickle.loads(pickle.dumps(v)), copy.deepcopy])
def test_each_value_comes_back_whole(copied):
    for value in values().values():
        assert_same(copied(value), value)


def test_a_pickle_names_one_function_and_nothing_private():
    texts = {arg for _, arg, _ in pickletools.genops(pickle.dumps(values())) if type(arg) is str}
    assert {text for text in texts if text.startswith("patchscape.")} == {"patchscape.pickles"}
    assert {text for text in texts if text.startswith("_")} <= {"_reconstruct", "_frombuffer"}


def test_the_stored_pickle_of_the_stored_forms_loads():
    stored = pickle.loads((SAMPLES / "stored_forms.pickle").read_bytes())
    assert len(stored) == 11
    for key, value in values().items():
        assert_same(stored[key], value)


def test_a_mask_travels_without_its_file(tmp_path):
    path = tmp_path / "mask.npy"
    np.save(path, np.tri(5, dtype=bool))
    data = pickle.dumps(ps.Targets(classes=[ps.ClassTargets("a", NP=1)], mask=path))
    path.unlink()
    targets = pickle.loads(data)
    assert (targets.cells, Path(targets.to_dict()["maskRasterPath"]).name) == (15, "mask.npy")


def test_a_pickle_of_a_newer_version_is_refused_by_name():
    with pytest.raises(ps.InputError, match="pickle has version 9"):
        ps.pickles.restore("targets", 9, {})


@pytest.mark.parametrize("release", ["release_1", "release_2"])
def test_each_public_name_is_importable_from_the_module_that_held_it(release):
    homes = (SAMPLES / release / "homes.txt").read_text("utf-8").split()
    assert len(homes) > 70
    for home in homes:
        module, _, name = home.rpartition(".")
        public = ps.models if name in ps.models.__all__ else ps
        assert getattr(importlib.import_module(module), name) is getattr(public, name)
