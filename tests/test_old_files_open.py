"""Whatever was stored with release 1 gives the same cells today. Never change these samples.

Commit 3c6e5ab made all of them. `more_recipes.jsonl` has those that notice a changed constant
which the first 240 miss. Where such a landscape would be large, only its patch areas are kept.
"""

import hashlib
import importlib
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from constraint import BacktrackingSolver, Problem
from helpers import thorough

import patchscape as ps

FOLDER = Path(__file__).with_name("samples") / "release_1"
ENTRIES = [
    json.loads(line)
    for name in ("recipes.jsonl", "more_recipes.jsonl")
    for line in (FOLDER / name).read_bytes().splitlines()
]
KINDS = sorted({entry["kind"] for entry in ENTRIES})
ON_TERRAINS = json.loads((FOLDER / "terrains" / "cells.json").read_bytes())

pytestmark = pytest.mark.filterwarnings("ignore:.* came out constant")


def digest(cells):
    return hashlib.sha256(cells.astype("<i2").tobytes()).hexdigest()


def holds(entry, kernel="python"):
    recipe = ps.Recipe.from_dict(entry["recipe"])
    if "cells" in entry:
        return digest(recipe.run(kernel=kernel, time_limit=None).array)[:16] == entry["cells"]
    structure = ps.solve(recipe.targets, rng=recipe.seed, spread=recipe.spread, time_limit=None)
    areas = json.dumps([c.areas for c in structure.classes])
    return hashlib.sha256(areas.encode()).hexdigest()[:16] == entry["areas"]


def of_kind(kind):
    return [entry for entry in ENTRIES if entry["kind"] == kind]


@pytest.mark.parametrize(("kernel", "every"), [("numba", 1), ("python", 5), thorough("python", 1)])
@pytest.mark.parametrize("kind", KINDS)
def test_each_stored_recipe_gives_its_cells(kind, kernel, every):
    assert len(ENTRIES) > 240
    assert [entry["recipe"] for entry in of_kind(kind)[::every] if not holds(entry, kernel)] == []


@pytest.mark.parametrize(
    ("kind", "module", "constant", "value"),
    [
        ("solver", "solver.preferences", "_ROOMY_CLASS", 0.34),
        ("solver", "solver.areas", "_GLANCE", 300),
        ("solver", "solver.search", "_FIRST_EFFORT", 3000),
        ("solver", "growth.python_kernel", "START_DRAWS", 1 << 31),
        ("growth", "growth.ranked_terrain", "MARGIN", 5),
        ("crowded", "mosaic.repair", "_STALLED", 15),
        ("crowded", "mosaic.repair", "_WALLED_IN", 2),
        ("crowded", "mosaic.repair", "_HOPELESS", 30),
        ("spatial", "mosaic.reshape", "_FIRST_PRICE", 500),
        ("spatial", "mosaic.texture", "_RADII", (1, 2, 4)),
        ("spatial", "mosaic.moves", "_LONGEST_WALK", 120),
        ("model", "models._gibbs_mosaic", "_SWEEPS", 2),
        ("model", "models._partition", "_FULL", 2**18),
    ],
)
@pytest.mark.thorough
def test_the_samples_notice_a_changed_constant(monkeypatch, kind, module, constant, value):
    monkeypatch.setattr(importlib.import_module(f"patchscape.{module}"), constant, value)

    def notices(entry):
        try:
            return not holds(entry)
        except ps.PatchscapeError:
            return True

    assert any(map(notices, of_kind(kind)))


def test_the_order_of_python_constraints_solutions_does_not_matter(monkeypatch):
    classes = [ps.ClassTargets(name, NP=(4, 16), PLAND=10) for name in "abc"]
    rules = [(lambda a, b: a == 2 * b, ["a", "b"]), (lambda b, c: b > c, ["b", "c"])]
    for kind in (Problem, BacktrackingSolver):
        usual = kind.getSolutionIter
        monkeypatch.setattr(kind, "getSolutionIter", lambda *a, f=usual: reversed([*f(*a)]))
    structure = ps.solve(ps.Targets((60, 60), classes), constraints=rules, rng=1)
    assert [len(c.areas) for c in structure.classes] == [16, 8, 7]  # as release 1 gave them
    assert all(map(holds, of_kind("solver")[:60]))


@pytest.mark.parametrize("name", ON_TERRAINS)
def test_a_recipe_whose_input_is_now_read_otherwise_gives_its_cells_and_says_so(name):
    with pytest.warns(ps.PatchscapeWarning, match="as it was when|as if it lay|CRS .* left out"):
        landscape = ps.read_recipe(FOLDER.parent / name).run()
    assert digest(landscape.array) == ON_TERRAINS[name]


def test_the_stored_pickle_loads_and_works(tmp_path):
    stored = pickle.loads((FOLDER / "objects.pickle").read_bytes())
    targets, landscape = stored["targets"], stored["landscape"]
    assert ps.solve(targets, rng=stored["structure"].seed) == stored["structure"]
    assert ps.compare(targets, landscape)[:2] == stored["comparison"][:2]
    assert list(ps.measure(landscape)["TE"]) == list(stored["table"]["TE"])
    for key in ("landscape", "own_terrain", "classified"):
        old = stored[key]
        assert np.array_equal(old.recipe.run().array, old.array)
        assert np.array_equal(pickle.loads(pickle.dumps(old)).array, old.array)
        old.save(tmp_path / "a.tif")
        assert ps.read_recipe(tmp_path / "a.tif") == old.recipe
    assert stored["series"].run(tmp_path / "series", workers=1).counts() == {"ok": 2}


@pytest.mark.parametrize("key", ["version", "Version"])
def test_a_newer_format_is_refused_by_name(key):
    for kind, data in ((ps.Recipe, {"new": 1}), (ps.Series, {"new": 1})):
        with pytest.raises(ps.InputError, match=f"has version 7 .* patchscape {ps.__version__}"):
            kind.from_dict({key: 7, **data})
