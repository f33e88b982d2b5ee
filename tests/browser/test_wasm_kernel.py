"""The compiled kernel in the site's own Pyodide, beside stored cells and beside the reference.

Pyodide runs under Node here, with the engine that Chromium has.
"""

import json
import math

import numpy as np
import outcomes
import pytest
from cases import ROOT, crowded
from helpers import bound
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from in_pyodide import pyodide
from oracles import edge
from stored import entries
from strategies import jobs, stuck_jobs

import patchscape as ps

SAMPLES = ROOT / "tests" / "samples"
THOROUGH = pytest.mark.thorough

pytestmark = pytest.mark.filterwarnings("ignore::patchscape.PatchscapeWarning")


def stored_recipes():
    """A list for each file or folder, in which each recipe has the start of its digest."""
    for name in ("recipes.jsonl", "more_recipes.jsonl"):
        lines = map(json.loads, (SAMPLES / "release_1" / name).read_bytes().splitlines())
        yield [(entry["recipe"], entry["cells"]) for entry in lines if "cells" in entry]
    first = json.loads((ROOT / "tests" / "stored_recipes.json").read_bytes())
    yield [(entry["recipe"], entry["sha256"]) for entry in first.values()]
    for name in ("spacing", "sampling", "nulls", "changes"):
        listed = json.loads((SAMPLES / "2" / name / "cells.json").read_bytes())
        yield [
            (ps.read_recipe(SAMPLES / "2" / name / file).to_dict(), digest)
            for file, digest in listed.get("recipes", listed).items()
        ]
    real = SAMPLES / "2" / "real_maps"
    digests = json.loads((real / "cells.json").read_bytes())
    yield [
        (ps.read_recipe(real / f"{name}.json").to_dict(), digests[name])
        for name in ("recipe", "crowded", "spaced", "classified")
    ]
    for folder in ("release_2", "3"):
        usable = (each for each in entries(folder) if "raster" not in each["recipe"]["terrain"])
        yield [(entry["recipe"], entry["cells"]) for entry in usable]


@pytest.fixture(params=[pytest.param(0.25, id="some"), pytest.param(1, id="all", marks=THOROUGH)])
def examples(request):
    """Gives the settings for so many times the usual number of examples, or for a part of that."""
    usual = request.param * settings.default.max_examples
    return lambda times: settings(max_examples=math.ceil(times * usual))


@pytest.fixture(scope="module")
def call(tmp_path_factory):
    with pyodide(tmp_path_factory.mktemp("pyodide")) as call:
        yield call


@pytest.mark.parametrize(
    ("kernel", "step"),
    [
        ("auto", 12),
        ("python", 100),
        pytest.param("auto", 1, marks=THOROUGH),
        pytest.param("python", 9, marks=THOROUGH),
    ],
)
def test_the_stored_recipes_give_their_cells(call, kernel, step):
    """The steps are taken within each list, so that every format and source is among them."""
    lists = list(stored_recipes())
    assert sum(map(len, lists)) > 600
    of_maps = set()
    for recipe, expected in (entry for each in lists for entry in each[::step]):
        digest, used = call("of_recipe", recipe, kernel)
        of_maps |= {(key, used) for key in ("change", "null_model") if key in recipe}
        assert digest.startswith(expected), recipe
        keep = recipe.get("null_model", {}).get("keep", "areas")
        is_grown = "proportions" not in recipe and keep in ("areas", "edge")
        # Of a change, only reshaping has a compiled form. A null map's patches may all stay.
        if "change" in recipe or ("null_model" in recipe and used == "python"):
            continue
        assert used == ("wasm" if kernel == "auto" and is_grown else "python")
    assert (of_maps >= {("change", "wasm"), ("null_model", "wasm")}) == (kernel == "auto")


def agreed(call, structure, **options):
    """How the job ends, which must be the same as with the Python kernel outside the browser."""
    outcome = call("of_job", structure, options, "wasm")
    assert outcome == outcomes.of_job(structure, options, "python")
    return outcome[0]


def test_growth_agrees_on_any_job_and_so_do_its_failures(call, examples, request):
    endings = set()

    @examples(2)
    @given(jobs())
    def check(job):
        endings.add((agreed(call, job[0], **job[1]), job[1]["connectivity"], job[1]["solid"]))

    check()
    assert {each[0] for each in endings} == {"grown", "PlacementError"}
    assert len(endings) >= (8 if request.node.get_closest_marker("thorough") else 6)


def test_repair_agrees_whether_or_not_it_succeeds(call, examples):
    endings = set()

    @examples(0.5)
    @given(stuck_jobs())
    def check(job):
        endings.add(agreed(call, job[0], **job[1]))

    check()
    assert endings >= {"repaired", "PlacementError"}


def test_reshaping_agrees(call, examples):
    @examples(0.5)
    @given(
        jobs(longest=28), st.sampled_from([0.6, 0.8, 1.3]), st.sampled_from(["TE", "SHARED_EDGE.b"])
    )
    def check(job, factor, key):
        structure, options = job[0], job[1] | {"max_try": 1}
        try:
            length = edge(ps.generate(structure, **options).array, 0, None if key == "TE" else 1)
            window = int(length * factor), int(length * factor) + 2
            wanted = bound(structure, {key: window})
        except (ps.PlacementError, ps.InputError):
            reject()
        agreed(call, wanted, **options)

    check()


def test_a_giant_patch_agrees(call, examples):
    """Its frontier is cut into many blocks."""

    @examples(0.1)
    @given(jobs(longest=2), st.sampled_from([1, 0.8]), st.integers(40_000, 70_000))
    def check(job, land, area):
        options = job[1] | {"terrain": None, "roughness": 0, "max_try": 1}
        mask = np.random.default_rng(area).random((330, 350)) < land
        structure = ps.Structure(classes=[ps.ClassStructure("a", [area, 50])], mask=mask)
        agreed(call, structure, **options)

    check()


@pytest.mark.parametrize("solid", [False, True])
def test_a_crowded_landscape_of_real_size_agrees(call, solid):
    assert agreed(call, crowded(97, 1), solid=solid, max_try=1, rng=1) == "repaired"


@pytest.mark.parametrize("name", ps.models.NAMES)
def test_every_model_gives_the_surface_and_the_cells_of_cpython(call, name):
    proportions = ps.Proportions((100, 130), {"low": 30, "middle": 40, "high": 30})
    recipe = ps.Recipe(proportions=proportions, terrain=ps.models.Model(name), seed=5)
    code = f"""
import patchscape as ps

landscape = ps.Recipe.from_dict({recipe.to_dict()!r}).run()
result = landscape.array.astype("<i2").tobytes(), landscape.terrain.astype("<f8").tobytes()
"""
    (cells, surface), native = call("run", code), recipe.run()
    assert np.allclose(np.frombuffer(surface, "<f8"), native.terrain.ravel(), rtol=0, atol=1e-7)
    assert np.array_equal(np.frombuffer(cells, "<i2"), native.array.ravel())


def test_kml_is_read_there(call):
    code = """
from patchscape.io.kml import kml_as_geojson

ring = "<outerBoundaryIs><LinearRing><coordinates>1,2 3,4 5,2</coordinates></LinearRing>"
text = f"<kml><Polygon>{ring}</outerBoundaryIs></Polygon></kml>"
result = kml_as_geojson(text.encode())["geometries"][0]["coordinates"]
"""
    assert call("run", code) == [[[1, 2], [3, 4], [5, 2]]]


def test_an_array_of_the_wrong_kind_is_refused(call):
    code = """
import numpy as np
from patchscape.support.wasm import new_loops

result, labels = [], np.array([0, 2, 2, 1, 2], np.int32)
for given in (labels, labels.astype(np.int64), labels[::2]):
    try:
        new_loops().count_areas(given, areas := np.zeros(3, np.int64))
        result.append(areas.tolist())
    except TypeError as error:
        result.append(str(error))
"""
    assert call("run", code) == [
        [1, 1, 3],
        "count_areas was given an array with items of the wrong size.",
        "A compiled loop needs arrays without gaps.",
    ]
