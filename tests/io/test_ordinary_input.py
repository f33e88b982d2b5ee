"""Ordinary input is not refused."""

import gzip
import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest
import rasterio.shutil
from constraint import ExactSumConstraint, InSetConstraint
from front_end import FrontEnd
from helpers import UTM, WOOD, command, raster, shares, told
from oracles import assert_exact, meets

import patchscape as ps
from patchscape import models
from patchscape.explorer import Controller

pytestmark = pytest.mark.usefixtures("in_scratch_folder")

CELLS = np.array([[1, 1, 2], [1, 2, 2]], "uint8")
FULL = ps.Targets(
    (60, 60),
    [ps.ClassTargets("crop", NP=(1, 10), PLAND=75), ps.ClassTargets("wood", NP=(1, 5), PLAND=25)],
)


def test_one_bad_raster_does_not_lose_the_batch():
    for name, value in (("a", 1), ("sea", 0), ("c", 1)):
        raster(f"{name}.tif", np.full((4, 4), value, "uint8"), nodata=0)
    said = command(
        "metrics --level landscape -m NP sea.tif a.tif gone.tif c.tif -o out.csv", 1
    ).stderr
    assert ("sea.tif" in said, "gone.tif" in said) == (True, True)
    rows = [line.split(",")[:2] for line in Path("out.csv").read_text().splitlines()]
    assert rows == [["raster", "NP"], ["a.tif", "1"], ["c.tif", "1"]]


def test_one_bad_file_of_targets_or_structure_does_not_lose_the_batch():
    WOOD.save("good.json")
    WOOD.replace_class(0, MESH=1).save("conflict.json")
    Path("broken.json").write_text("{")
    assert command("structure s conflict.json broken.json good.json", 1).stderr.count("Error") == 2
    ps.Structure((3, 3), [ps.ClassStructure("a", [1] * 8)]).save("tight.json")
    said = command("generate -m 1 g tight.json s_good.json", 5).stderr
    assert ("tight.json: a: patch" in said, shares("g_s_good.tif")[0]) == (True, 25)


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize(
    ("name", "driver"),
    [
        ("landis.gis", "LAN"),
        ("a.grd", "GSAG"),
        ("a.nc", "netCDF"),
        ("a.xyz", "XYZ"),
        ("a.bmp", "BMP"),
    ],
)
def test_the_rasters_of_other_programs_are_read(name, driver):
    rasterio.shutil.copy(raster("plain.tif", CELLS), name, driver=driver)
    assert shares(name) == {1: 50, 2: 50}


def test_packed_rasters_are_read(host):
    landscape = ps.generate(WOOD, georeference=UTM, rng=1)
    for name in ("a.tif", "a.asc"):
        landscape.save(name)
        Path(f"{name}.gz").write_bytes(gzip.compress(Path(name).read_bytes()))
        assert ps.generate(WOOD.replace(mask=f"{name}.gz")).georeference == UTM
    assert ps.read_recipe("a.tif.gz") == landscape.recipe
    with zipfile.ZipFile("two.zip", "w") as archive:
        archive.write("a.tif")
        archive.write("a.asc")
    Path("cut.gz").write_bytes(Path("a.tif.gz").read_bytes()[:99])
    for name, words in (("two.zip", "holds 2 rasters"), ("cut.gz", "cannot be unpacked")):
        with pytest.raises(ps.InputError, match=words):
            ps.measure(name)


@pytest.mark.parametrize(
    "text",
    [
        "1 1 2\n1 2 2\n",
        "1,1,2\r\n1,2,2",
        "1, 1, 2\n1, 2, 2\n\n",
        "1,0;1;2\n1;2;2",
        "1,0\t1\t2\n1\t2\t2",
    ],
)
def test_a_grid_without_a_header_is_read_with_a_word(text):
    Path("bare.asc").write_text(text)
    found, said = told(lambda: shares("bare.asc"))
    assert (found, "read as 2 rows of 3 cells" in said) == ({1: 50, 2: 50}, True)


@pytest.mark.parametrize(
    ("text", "words"), [("1,,2\n1,,2", "are empty"), ("1 2\n3", "line 2 has 1")]
)
def test_a_grid_without_a_header_may_have_no_gaps(text, words):
    Path("bare.csv").write_text(text)
    with pytest.raises(ps.InputError, match=words):
        shares("bare.csv")


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_two_classes_that_cover_the_map(seed):
    landscape = ps.generate(FULL, rng=seed)
    assert shares(landscape) == {0: 75, 1: 25}
    assert meets(FULL, landscape.structure)
    assert_exact(landscape.array, landscape.structure)
    assert "chosen again" in landscape.structure.notes[0]
    assert np.array_equal(
        ps.Recipe.from_dict(landscape.recipe.to_dict()).run().array, landscape.array
    )


def test_the_explorer_and_a_series_choose_the_counts_again_too(tmp_path):
    recipe = ps.Recipe(targets=FULL, seed=1, max_try=5)
    front = FrontEnd(Controller(recipe, "python"))
    assert front.draw() is None
    exec(front.export("Copy as Python", tmp_path).read_text("utf-8"), names := {})
    assert np.array_equal(front.cells, recipe.run().array)
    assert np.array_equal(front.cells, names["landscape"].array)
    assert ps.Series(recipe).run("s").counts() == {"ok": 1}


def test_more_patches_are_chosen_where_the_mask_is_in_pieces():
    islands = np.kron(np.ones((6, 6), bool), np.pad(np.ones((7, 7), bool), 2))
    targets = ps.Targets(classes=[ps.ClassTargets("a", PLAND=20)], mask=islands)
    assert ps.solve(targets, rng=1)["a"].areas[-1] > 49
    assert shares(ps.generate(targets, rng=1))[0] == pytest.approx(20, abs=0.05)


def test_a_structure_that_was_given_is_never_changed():
    with pytest.raises(ps.PlacementError):
        ps.generate(ps.solve(FULL, rng=1), max_try=1, rng=1)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("-T=0.9 -D=3 -mt=7", {"terrain_dependency": 0.9, "min_distance": 3, "max_try": 7}),
        ("-M -1", {"max_distance": None}), ("-M=0 -l= -t= -e=", {"max_distance": None}),
    ],
)  # fmt: skip
def test_flags_as_flsgen_takes_them(flags, expected):
    ps.solve(WOOD, rng=1).save("s.json")
    command(f"generate {flags} out s.json")
    assert {key: getattr(ps.read_recipe("out_s.tif"), key) for key in expected} == expected
    command("model perlin -H=4 -W=5 -o=p.npy")
    assert np.load("p.npy").shape == (4, 5)


def test_standard_input_has_flsgens_name_and_that_of_release_1():
    command("structure -n 2 s -", stdin=json.dumps(WOOD.to_dict()))
    command("generate g -", stdin=Path("s_STDIN_2.json").read_text())
    for name in ("s_STDIN_1.json", "s_STDIN_2.json", "g_STDIN.tif"):
        assert Path(name).read_bytes() == Path(name.lower()).read_bytes()


@pytest.mark.parametrize("path", ["", [""], [], {}])
def test_an_empty_mask_path_as_flsgen_and_r_write_it(path, tmp_path):
    classes = [{"name": "a", "AREA": [5, 9, 30]}]
    data = {"nbRows": 20, "nbCols": 20, "maskRasterPath": path, "classes": classes}
    Path("s.json").write_text(json.dumps(data))
    assert ps.read_structure("s.json").shape == (20, 20)
    front = FrontEnd(Controller(ps.Recipe(targets=WOOD)))
    front.load("document", tmp_path / "s.json")
    assert front.draw() is None


def test_a_model_that_comes_out_constant_says_so():
    empty = models.Model("seed_expansion")
    for work in (
        lambda: models.seed_expansion((9, 9), rng=1),
        lambda: models.habitat(empty, 0.5, shape=(9, 9), rng=1),
        lambda: ps.generate(WOOD, models.Model("binary_space_partition", patches=1)),
    ):
        assert "came out constant" in told(work)[1]
    assert "constant" in command("model voronoi --elements 1 -H 9 -W 9 -o a.tif").stderr
    front = FrontEnd(
        Controller(ps.Recipe(targets=WOOD, terrain=models.Model("voronoi", elements=1)))
    )
    assert front.draw() is None
    assert "constant" in front.frame["notes"][0]


def test_a_model_takes_a_raster_path():
    roads = np.zeros((5, 5), "uint8")
    roads[:, 0] = 1
    expected = np.tile(np.float32([0, 0.25, 0.5, 0.75, 1]), (5, 1))
    assert np.array_equal(models.distance_gradient((5, 5), raster("roads.tif", roads)), expected)
    command("model distance_gradient --sources roads.tif -o a.tif")
    assert np.array_equal(models.rescale("a.tif"), expected)
    assert ps.generate(WOOD.replace(mask="a.tif")).georeference == UTM
    command("model binary_space_partition --patches 3 --probability a.tif --classify 1,4 -o b.tif")
    assert shares("b.tif") == {0: 20, 1: 80}
    assert "is an input" in command("model distance_gradient --sources a.tif -o a.tif", 1).stderr


def test_keys_in_any_case_can_be_replaced():
    assert WOOD.replace(non_focal_pland=70).NON_FOCAL_PLAND == (70, 70)
    assert WOOD.replace(Shape=(9, 9)).shape == (9, 9)
    assert UTM.replace(X=5, CRS=None) == ps.Georeference(x=5, y=5e6, resolution=30, crs=None)
    assert models.Model("planar_gradient", Direction=None).parameters == {"direction": None}


def test_the_tables_of_indices_and_metrics_can_be_pickled():
    for table in (ps.INDICES, ps.METRICS):
        assert pickle.loads(pickle.dumps(table)) == table == table.copy() == table | {}
        with pytest.raises(TypeError):
            table["X"] = None


@pytest.mark.parametrize("percent", [10, 30, 70, 90])
def test_habitat_and_classify_round_alike(percent):
    surface = np.arange(25).reshape(5, 5)
    classified = models.classify(surface, {"habitat": percent}, matrix=100 - percent, invert=True)
    assert np.array_equal(models.habitat(surface, percent / 100).array, classified.array)
    assert (classified.array == 0).sum() == (percent + 2) // 4


def test_a_constraint_may_strike_out_every_first_candidate():
    targets = ps.Targets((60, 60), [ps.ClassTargets(name, NP=(1, 40)) for name in "ab"])
    rules = [(InSetConstraint({39}), ["a"]), (ExactSumConstraint(41), ["a", "b"])]
    assert [len(c.areas) for c in ps.solve(targets, constraints=rules, rng=1).classes] == [39, 2]
